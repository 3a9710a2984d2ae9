test_that("the classical F is that of aov at each point", {
  study <- curve_anova(
    curves ~ group * speed + Error(id / speed), trials,
    equal_var = TRUE, sphericity = TRUE
  )
  tables <- summary(aov(curves[, 9] ~ group * speed + Error(factor(id) / speed), trials))
  in_aov <- unlist(lapply(tables, function(table) na.omit(table[[1]][["F value"]])))
  expect_identical(study$names, c("group", "speed", "group:speed"))
  expect_equal(unname(sapply(study$effects, function(it) it$statistic[9])), unname(in_aov))
})

test_that("factors keep their order, without unused levels, and text is sorted", {
  levels(trials$speed)[4] <- "never"
  study <- curve_anova(curves ~ group * speed + Error(id / speed), trials)
  pairs <- c("slow - fast", "slow - medium", "fast - medium")
  expect_identical(pairwise(study, "speed")$labels, pairs)
  expect_named(pairwise(study, "group")$bands, "control - patient")
  expect_named(pairwise(study, "group", against = "control")$bands, "patient - control")
  expect_refusal(pairwise(study, "speed", against = "never"), "must be a level of speed")
})

test_that("a number is a covariate, unless it is made a factor", {
  study <- curve_anova(curves ~ group + age + Error(id), trials)
  expect_identical(study$n_subjects, 16L)
  expect_identical(slopes(study)$labels, "slope of age")
  trials$dose <- as.integer(trials$speed)
  as_factor <- curve_anova(curves ~ factor(dose) + Error(id / dose), trials)
  expect_identical(as_factor$effects$dose$df[1], 2)
  expect_refusal(curve_anova(curves ~ dose * age, trials), "write factor\\(dose\\)")
})

test_that("a covariate that is crossed with the factors has the separate slopes of lm", {
  people <- trials[trials$speed == "slow", ]
  study <- curve_anova(curves ~ group * age, people, equal_var = TRUE)
  expect_identical(study$names, c("group", "age", "group:age"))
  by_name <- curve_anova(curves ~ group + age, people, equal_var = TRUE, slopes = "separate")
  expect_identical(by_name, study)

  fit <- lm(curves[, 9] ~ group * age, people)
  sums <- anova(fit)[c("group:age", "Residuals"), ]
  expect_equal(study$effects$`group:age`$statistic[9], sums$`F value`[1])
  expect_equal(as.data.frame(study$effects$`group:age`)$eta_squared[9], prop.table(sums[, 2])[1])
  expect_identical(as.data.frame(study)$eta_squared[3], max(study$effects$`group:age`$eta_squared))
  expect_equal(slopes(study, "group")$bands[[1]]$estimate[9], coef(fit)[["age"]])
  difference <- pairwise(study, "group:age", against = "control")$bands[[1]]
  expect_equal(difference$estimate[9], coef(fit)[["grouppatient:age"]])

  mixed <- curve_anova(curves ~ group * speed * age + Error(id / speed), trials)
  expect_length(mixed$names, 7)
  expect_refusal(curve_anova(curves ~ group * age, people, slopes = "common"), "group \\+ age")
})

test_that("pairs of levels come as a list, as rows, or as one pair", {
  study <- curve_anova(curves ~ group * speed + Error(id / speed), trials)
  labels_of <- function(pairs, of = "speed") pairwise(study, of, pairs = pairs)$labels
  rows <- rbind(c("medium", "slow"), c("slow", "fast"))
  listed <- list(first = rows[1, ], second = list("slow", "fast"))
  for (pairs in list(rows, listed, as.data.frame(rows, stringsAsFactors = TRUE))) {
    expect_identical(labels_of(pairs), c("medium - slow", "slow - fast"))
  }
  expect_identical(labels_of("consecutive"), c("fast - slow", "medium - fast"))
  expect_identical(labels_of(rows[2, ], "group:speed"), "(control - patient) x (slow - fast)")
  expect_refusal(labels_of(cbind(rows, "fast")), "3 labels in place of a pair")
  expect_refusal(labels_of("adjacent"), "must be 'all', 'consecutive'")
  expect_refusal(labels_of(list()), "lists no pair")
  expect_refusal(labels_of(c("slow", "never")), "each name in pairs must be a level of speed")
  expect_refusal(pairwise(study, "speed", against = "slow", pairs = rows), "make one choice")

  dose <- rep(c(0, 2.5, 10), 16)
  is_old <- trials$age > 25
  other <- curve_anova(trials$curves ~ factor(dose) * is_old)
  expect_named(pairwise(other, "dose", pairs = cbind(c(10, 2.5), 0))$bands, c("10 - 0", "2.5 - 0"))
  expect_named(pairwise(other, "is_old", pairs = c(TRUE, FALSE))$bands, "TRUE - FALSE")
})

test_that("a smoothness stands in for a pilot, on the grid of the effect", {
  planned <- function(...) power(..., n = 10, fwhm = 0.3, n_samples = 100, workers = 1)
  expect_length(planned(1)$grid, 101)
  expect_length(planned(c(0, 1), design = "anova")$grid, 101)
  expect_length(planned(rbind(0, grid / 100), design = "anova")$grid, 21)
  expect_identical(planned(c("0" = 0, "0.5" = 1, "0.7" = 1))$grid, c(0, 0.5, 0.7))
  expect_refusal(planned(1, like = y), "one of like")
  expect_refusal(planned(1, grid = grid), "fwhm must be in the units of grid")
  expect_refusal(planned(1, residuals = "resampled"), "a smoothness gives Gaussian curves only")
})

test_that("variables may live outside the data, and have any name", {
  walkers <- trials$curves
  named <- data.frame("walking speed" = trials$speed, check.names = FALSE)
  expect_named(curve_anova(walkers ~ `walking speed`, named)$effects, "walking speed")
  expect_named(curve_anova(walkers ~ ., named)$effects, "walking speed")
  expect_named(curve_anova(walkers ~ 1)$effects, "intercept")
})

test_that("a formula that says something else than what is tested is refused", {
  refused <- function(formula, pattern) expect_refusal(curve_anova(formula, trials), pattern)
  refused(curves ~ group + speed, "write group \\* speed")
  refused(curves ~ group / speed, "write group \\* speed")
  refused(curves ~ group * speed + group:age, "or group \\* speed \\* age")
  refused(curves ~ group * age + id, "or group \\* \\(age \\+ id\\)")
  refused(curves ~ 0 + group, "intercept")
  refused(curves ~ group + Error(id / speed), "speed is only inside Error")
  refused(curves ~ speed * Error(id), "one Error")
  refused(curves ~ speed + Error(group / id / speed), "names one subject")
  refused(curves ~ speed + Error(id), "move it to Error\\(subject / factor\\)")
  refused(curves ~ group + Error(id / group), "move it to the part of the formula outside")
  refused(curves ~ factor(id > 8) + speed, "write factor\\(id > 8\\) \\* speed")
  refused(curves ~ speed + (1 | id), "not with \\|")
  refused(curves ~ age + Error(id / factor(age)), "write factor\\(age\\) before")
  refused(~group, "curves on its left")
  trials$group[5] <- NA
  refused(curves ~ group, "group is missing or blank at position 5")
})

test_that("subjects that are left out go by their ids", {
  trials$id <- paste0("s", trials$id)
  expect_warning(
    study <- curve_anova(curves ~ speed + Error(id / speed), trials[-7, ]),
    class = "fairband_left_out_subjects"
  )
  expect_identical(study$effects$speed$left_out, "s3")
  expect_identical(study_effect(study, "speed"), study$effects$speed)
})

test_that("the cells of a planned experiment may come in any order", {
  cells <- expand.grid(speed = c("slow", "fast"), group = c("a", "b"))
  planned <- function(rows) {
    power(c(0, 0.2, 0.5, 2)[rows], 8,
      like = y, design = "anova", cells = cells[rows, ], between = "group", within = "speed",
      correlation = 0.5, n_samples = 100, rng = 1, workers = 1
    )
  }
  expect_identical(planned(c(1, 3, 2, 4)), planned(1:4))
  expect_identical(planned(1:4)$effect[, 1], c(0, 0.2, 0.5, 2))
  expect_refusal(planned(c(1, 2, 3, 3)), "exactly once")
  expect_refusal(
    power(1:4, 5:8, like = y, design = "anova", cells = cells, between = c("speed", "group")),
    "sort cells by speed first"
  )
})

test_that("the names of planned groups and conditions must be in the order of the cells", {
  planned <- function(effect = 0:1, n = 8, like = y, cells = list(g = c("b", "a")), ...) {
    power(effect, n, like = like, design = "anova", cells = cells, n_samples = 100, ...)
  }
  expect_refusal(planned(like = list(a = x, b = y), between = "g"), "like and cells name the same")
  expect_refusal(planned(n = c(a = 8, b = 9), between = "g"), "n and cells name the same")
  expect_refusal(planned(effect = c(a = 0, b = 1), between = "g"), "effect and cells name the same")
  expect_refusal(planned(c(b = 0, a = 1), like = list(a = x, b = y), cells = NULL), "orders")
  expect_identical(planned(like = list(b = x, a = y), between = "g")$pilot_sizes, c(16L, 16L))

  pilot <- aperm(array(c(x, y), c(16, 21, 2), list(NULL, grid, c("a", "b"))), c(1, 3, 2))
  expect_refusal(planned(like = pilot, within = "g"), "like and cells name the same")
  expect_identical(planned(like = pilot[, 2:1, ], within = "g")$grid, grid)
})

test_that("components go by their names, and a logical level by R's word for it", {
  both <- array(c(x, y), c(16, 21, 2), list(NULL, NULL, c("hip", "knee")))
  is_old <- 1:16 > 8
  pairs <- pairwise(curve_anova(both ~ is_old), "is_old", against = FALSE)
  expect_identical(pairs$labels, c("TRUE - FALSE, hip", "TRUE - FALSE, knee"))
})

test_that("a pilot of pairs is their differences, and one of conditions keeps their correlation", {
  planned <- function(...) power(..., n_samples = 200, rng = 1, workers = 1)$power
  expect_identical(
    planned(1, 8, like = list(x, y), design = "paired"),
    planned(1, 8, like = x - y, design = "paired")
  )
  within <- function(second) {
    pilot <- aperm(array(c(y, second), c(16, 21, 2)), c(1, 3, 2))
    planned(c(0, 0.3), 8, like = pilot, design = "anova", cells = list(time = 1:2), within = "time")
  }
  expect_gt(within(y + 0.05 * noise(16)), 0.95)
  expect_lt(within(noise(16)), 0.3)
})
