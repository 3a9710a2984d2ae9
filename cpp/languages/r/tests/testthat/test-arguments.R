test_that("data frames and integers are read as the matrix is", {
  expect_identical(mean_band(as.data.frame(x), grid), mean_band(x, grid))
  counts <- round(100 * x)
  counts[1, 2] <- NA
  integers <- counts
  storage.mode(integers) <- "integer"
  expect_equal(mean_band(integers), mean_band(counts))
  expect_equal(mean_band(integers)$estimate, colMeans(counts, na.rm = TRUE))
})

test_that("a column without any value, which R reads as logical, is missing", {
  frame <- as.data.frame(x)
  frame[[3]] <- NA
  expect_warning(band <- mean_band(frame, grid), class = "fairband_unusable_points")
  expect_identical(which(!band$usable), 3L)
})

test_that("column names that are numbers give the grid, and others never do", {
  colnames(x) <- grid^2 - 100
  expect_identical(mean_band(x)$grid, grid^2 - 100)
  expect_identical(mean_band(x, grid)$grid, grid)
  colnames(x) <- paste0("X", grid)
  expect_equal(expect_silent(mean_band(x))$grid, grid / 100)
  colnames(x) <- paste0("X", grid^2)
  expect_warning(mean_band(x), "give grid =", class = "fairband_uneven_labels")
})

test_that("an id column is not taken for a point", {
  expect_refusal(mean_band(data.frame(id = 1:16, x)), "one is called 'id'")
  expect_refusal(mean_band(data.frame(id = letters[1:16], x)), "column 'id' is 16 labels")
})

test_that("the same names in another order are refused", {
  dimnames(x) <- dimnames(y) <- list(letters[1:16], grid)
  expect_refusal(paired_band(x, y[16:1, ]), "same curves in different orders")
  expect_refusal(difference_band(x, y[, 21:1]), "same points in different orders")
  expect_equal(difference_band(x, y[16:1, ])$lower, difference_band(x, y)$lower)
  colnames(y) <- grid + 1
  expect_refusal(difference_band(x, y), "different grids")
})

test_that("the row numbers of a sorted data frame count as names", {
  frame <- as.data.frame(x)
  expect_refusal(paired_band(frame, frame[16:1, ] + y), "same curves in different orders")
  unsorted <- as.data.frame(trials$curves)
  expect_refusal(curve_anova(unsorted ~ speed, trials[order(trials$speed), ]), "different orders")
})

test_that("a matrix inside a data frame is read alone, and a row of one is a curve", {
  colnames(x) <- grid
  band <- mean_band(x)
  expect_identical(mean_band(data.frame(knee = I(x))), band)
  expect_refusal(mean_band(data.frame(id = 1:16, knee = I(x))), "matrix 'knee' beside other")
  expect_true(band_contains(band, as.data.frame(t(band$estimate))))
})

test_that("a contrast and a new curve's covariates are matched by name", {
  design <- model.matrix(~dose, data.frame(dose = 1:16))
  slope <- regression_band(x, design, c(0, 1))
  expect_equal(slope$estimate, unname(coef(lm(x ~ design[, 2]))[2, ]))
  expect_identical(regression_band(x, design, "dose"), slope)
  expect_identical(regression_band(x, as.data.frame(design), c(dose = 1)), slope)
  expect_refusal(regression_band(x, design, "age"), "names 'age'")

  by_position <- prediction_band(x, design = design, at = c(1, 4))
  by_name <- prediction_band(x, design = design, at = c(dose = 4, "(Intercept)" = 1))
  expect_identical(by_name, by_position)
  expect_refusal(prediction_band(x, design = design, at = c(dose = 4)), "a value for each")
})

test_that("a bias is subtracted, and a given df silences the warning that asks for one", {
  band <- estimate_band(colMeans(x), replicates = y, bias = 2, df = Inf)
  expect_equal(band$estimate, colMeans(x) - 2)
  expect_silent(estimate_band(colMeans(x), replicates = y, df = Inf))
})

test_that("the first level of the visits' groups comes first in the difference", {
  id <- rep(1:80, each = 3)
  age <- runif(240, 10, 20)
  sex <- factor(ifelse(id <= 40, "girls", "boys"), c("girls", "boys"))
  height <- 9 * (sex == "girls") + rnorm(240)
  band <- visits_band(paste0("s", id), age, height, 12:18, groups = sex)
  expect_identical(band$groups, c("girls", "boys"))
  expect_true(all(band$lower > 0))
  expect_refusal(visits_band(paste0("s", id %% 40), age, height, groups = sex), "subject 's1'")
  expect_refusal(visits_band(id, Sys.Date() + age, height), "class Date; convert it")
})

test_that("bad arguments are named, with positions from 1", {
  expect_refusal(mean_band(x[1, ]), "a curve in each row, but is a vector of 21 values")
  expect_refusal(mean_band(NULL), "needs x")
  expect_refusal(mean_band(x[0, ]), "is empty")
  expect_refusal(mean_band(x + 0i), "of type complex")
  expect_refusal(mean_band(t(x), grid), "transpose")
  expect_refusal(mean_band(x, grid, 0.9), "one argument too many")
  expect_refusal(mean_band(x, alpha = 0.1), "no option 'alpha'; it takes .*confidence_level")
  expect_refusal(mean_band(x, intervals = 2, intervals = 3), "given twice")
  expect_refusal(mean_band(x, intervals = 2.5), "whole number, but is 2.5")
  expect_refusal(mean_band(x, skew = NA), "true or false")
  expect_refusal(mean_band(x, method = "multiplier", rng = -1), "whole number from 0")
  expect_refusal(band_test(x), "kind band")
  x[2, 3] <- Inf
  expect_refusal(mean_band(x), "curve 2 at point 3")
})

test_that("no kind of object, in any argument, does worse than a classed error", {
  odd <- list(
    NA, NA_character_, "", letters, numeric(), character(), list(), list(list(list())), -1, 1e300,
    NaN, factor(1:16), x > 0, array(1, rep(2, 3)), array(1, rep(2, 4)), data.frame(), sum,
    globalenv(), quote(a), raw(3), Sys.time(), matrix(0, 0, 3), matrix("a", 2, 2), mean_band(x)
  )
  study <- curve_anova(curves ~ speed, trials)
  calls <- list(
    paired_band = list(x = x, y = y, grid = grid, shares = 1:4, roughness = NULL, shape = NULL),
    regression_band = list(y = x, design = cbind(1, 1:16), contrast = 0:1, grid_name = "t"),
    prediction_band = list(x = x, design = cbind(1, 1:16), at = 0:1),
    estimate_band = list(estimate = grid, covariance = cov(x), bias = 0, df = 9),
    visits_band = list(ids = c(row(x)), times = c(col(x)), values = c(x), groups = NULL),
    band_test = list(band = mean_band(x), null = 0),
    pairwise = list(study = study, factor = "speed", by = NULL, against = NULL),
    power = list(
      effect = 0:1, n = 6, like = y, design = "anova", cells = list(g = 1:2), between = "g",
      stretch = NULL, n_samples = 100, workers = 1
    )
  )
  for (name in names(calls)) {
    for (argument in names(calls[[name]])) {
      outcomes <- lapply(odd, function(value) {
        given <- replace(calls[[name]], argument, list(value))
        tryCatch(suppressWarnings(do.call(name, given, quote = TRUE)), fairband_error = identity)
      })
      faults <- Filter(function(it) inherits(it, "fairband_internal_error"), outcomes)
      expect_length(faults, 0)
    }
  }
})
