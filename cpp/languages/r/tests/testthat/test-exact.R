by_speed <- curves ~ speed + Error(id / speed)

test_that("a permutation test rejects where its statistic exceeds the threshold", {
  test <- permutation_test(x[1:10, ], y[1:10, ], grid, paired = TRUE)
  expect_true(test$exhaustive && test$reject)
  expect_equal(test$statistic[21], unname(t.test(x[1:10, 21] - y[1:10, 21])$statistic))
  expect_identical(test$pvalues <= 0.05, abs(test$statistic) > test$critical)
  pooled <- permutation_test(x, y[1:12, ], equal_var = TRUE, null = 1)
  expected <- t.test(x[, 21], y[1:12, 21], mu = 1, var.equal = TRUE)$statistic
  expect_equal(pooled$statistic[21], unname(expected))
})

test_that("exact tests have a fixed seed, and leave R's generator alone", {
  before <- .Random.seed
  expect_identical(permutation_test(x, y), permutation_test(x, y, rng = 0, workers = -1))
  expect_identical(normality_test(x), normality_test(x, rng = 0, workers = 2))
  expect_identical(
    curve_anova(by_speed, trials, method = "permutation")$effects,
    curve_anova(by_speed, trials, method = "permutation", rng = 0)$effects
  )
  expect_identical(.Random.seed, before)
  expect_false(identical(permutation_test(x, y)$critical, permutation_test(x, y, rng = 1)$critical))
})

test_that("a study of groups has the normality of its curves in those groups", {
  group <- rep(c("a", "b"), each = 16)
  curves <- rbind(x, 2 * y + 5)
  of_study <- normality_test(curve_anova(curves ~ group, grid = grid, grid_name = "phase"))
  expect_equal(of_study$pvalues, normality_test(curves, grid, groups = group)$pvalues)
  expect_identical(of_study$grid_name, "phase")
  expect_identical(as.data.frame(of_study)$skewness, of_study$estimate)
})

test_that("a study by permutation is compared by tests, and keeps bands for its means", {
  study <- curve_anova(by_speed, trials, method = "permutation", n_resamples = 999)
  pairs <- pairwise(study, "speed", against = "slow")
  expect_named(pairs$tests, c("fast - slow", "medium - slow"))
  expect_equal(pairs$pvalues[1], 2 * pairs$tests[[1]]$pvalue)
  expect_identical(as.data.frame(pairs)$statistic[22:42], pairs$tests[[2]]$statistic)
  expect_s3_class(means(study, "speed")$bands[[1]], "fairband_band")
})

test_that("Box's adjustment lowers the degrees of freedom of the classical F", {
  classical <- curve_anova(by_speed, trials, sphericity = TRUE)$effects$speed
  adjusted <- curve_anova(by_speed, trials, sphericity = "adjust")$effects$speed
  expect_equal(adjusted$statistic, classical$statistic)
  expect_true(all(adjusted$df <= classical$df))
  expect_match(adjusted$design, "Box")
  expect_refusal(curve_anova(by_speed, trials, sphericity = "box"), "true, false or 'adjust'")
  expect_refusal(power(1, 8, like = y, sphericity = "box"), "true, false or 'adjust'")
})

test_that("arguments that contradict each other are refused with a remedy", {
  expect_refusal(permutation_test(x, grid), "for the points, write grid =")
  expect_refusal(permutation_test(x, paired = TRUE), "paired = TRUE needs y")
  expect_refusal(permutation_test(x, y, paired = TRUE, equal_var = TRUE), "independent groups")
  expect_refusal(permutation_test(x, null = 1:3), "null")
  expect_refusal(permutation_test(x, method = "fair"), 'use method = "permutation"')
  expect_refusal(mean_band(x, method = "permutation"), "permutation_test or curve_anova")
  expect_refusal(normality_test(x, groups = 1:3), "groups")
  expect_refusal(normality_test(curve_anova(by_speed, trials), grid), "no option 'grid'")
  rownames(x) <- letters[1:16]
  expect_refusal(normality_test(x, groups = setNames(rep(1:2, 8), letters[16:1])), "orders")
})

test_that("every test of a band from too few curves warns", {
  band <- mean_band(x[1:3, ])
  expect_warning(band_test(band), class = "fairband_no_power")
  pdf(NULL)
  on.exit(dev.off())
  expect_warning(plot(band, null = 0), class = "fairband_no_power")
})

test_that("a figure has a threshold on each side that is tested", {
  sides <- function(test) {
    layers <- run("plot", list(result = test))$panels[[1]]$layers
    thresholds <- Filter(function(layer) layer$dashes == "dashed", layers)
    vapply(thresholds, function(layer) layer$y[1] / test$critical[1], 1)
  }
  expect_identical(sides(permutation_test(x)), c(1, -1))
  expect_identical(sides(permutation_test(x, alternative = "greater")), 1)
  expect_identical(sides(permutation_test(x, alternative = "less")), -1)
  expect_identical(sides(normality_test(x)), 1)
})
