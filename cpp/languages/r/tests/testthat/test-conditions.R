test_that("a warning has its classes, its code, the user's call and the curve's name", {
  x <- x + 9
  x[4, ] <- 0
  rownames(x) <- paste0("s", 1:16)
  warned <- tryCatch(mean_band(x), warning = identity)
  classes <- c("fairband_zero_curves", "fairband_warning", "warning", "condition")
  expect_s3_class(warned, classes, exact = TRUE)
  expect_identical(warned$code, "zero_curves")
  expect_identical(conditionCall(warned), quote(mean_band(x)))
  expect_match(conditionMessage(warned), "curve 4 of x ('s4')", fixed = TRUE)
})

test_that("an error has its classes, and spells options as R does", {
  failed <- tryCatch(mean_band(x, fragments = "paper", roughness = "central"), error = identity)
  classes <- c("fairband_unsupported", "fairband_error", "error", "condition")
  expect_s3_class(failed, classes, exact = TRUE)
  expect_match(conditionMessage(failed), 'fragments = "paper"', fixed = TRUE)
})

test_that("the advice on skew can be typed as it stands", {
  skewed <- exp(noise(40))
  advice <- conditionMessage(tryCatch(mean_band(skewed), fairband_skewed = identity))
  setting <- regmatches(advice, regexpr("skew = [A-Z]+", advice))
  band <- expect_silent(eval(str2lang(paste0("mean_band(skewed, ", setting, ")"))))
  expect_identical(band$scale, "bent")
})

test_that("set.seed fixes what is random, and nothing else draws from the generator", {
  random <- function(seed) {
    set.seed(seed)
    list(
      mean_band(x, method = "multiplier", n_resamples = 200)$critical,
      power(0.5, 8, like = y, n_samples = 100, workers = 1)$pointwise
    )
  }
  expect_identical(random(1), random(1))
  expect_false(any(mapply(identical, random(1), random(2))))
  before <- .Random.seed
  mean_band(x)
  mean_band(x, method = "multiplier", n_resamples = 200, rng = 1)
  expect_identical(.Random.seed, before)
})

test_that("a time limit stops a long simulation, and the package works afterwards", {
  limited <- function() {
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    on.exit(setTimeLimit())
    power(1, 8, like = y, n_samples = 1e9, workers = 2)
  }
  expect_error(limited(), "time limit")
  expect_equal(mean_band(x)$estimate, colMeans(x))
})
