age <- 20 + (7 * 1:16) %% 11
is_treated <- 1:16 > 8

test_that("a slope and a correlation are those of lm and cor at each point", {
  band <- slope_band(y, is_treated, grid, covariates = list(age = age, before = x), skew = FALSE)
  fit <- summary(lm(y[, 9] ~ is_treated + age + x[, 9]))$coefficients["is_treatedTRUE", ]
  expect_equal(c(band$estimate[9], band$stderr[9]), unname(fit[1:2]))
  r <- correlation_band(y, x, skew = FALSE)
  expect_equal(r$estimate, diag(cor(y, x)))
  expect_identical(c(r$estimand, r$scale), c("correlation", "fisher-z"))
})

test_that("covariates come as a list, a matrix or a data frame", {
  adjusted <- function(given) slope_band(y, age, covariates = given, skew = FALSE)$upper
  others <- data.frame(is_treated, weight = sin(1:16))
  expect_identical(adjusted(others), adjusted(list(is_treated, sin(1:16))))
  expect_identical(adjusted(as.matrix(others)), adjusted(others))
  expect_identical(adjusted(is_treated), adjusted(others[1]))
  for (curves in list(x, as.data.frame(x), data.frame(before = I(x)))) {
    expect_identical(adjusted(curves), adjusted(list(x)))
  }
})

test_that("covariates in the shape of short curves must say what they are", {
  short <- y[, c(1, 9, 17)]
  before <- x[, c(1, 9, 17)]
  expect_refusal(slope_band(short, age, covariates = before), "one curve for each subject or 3")
  expected <- slope_band(short, age, c(0, 4, 8), covariates = list(before), skew = FALSE)
  colnames(short) <- colnames(before) <- c(0, 4, 8)
  expect_identical(slope_band(short, age, covariates = before, skew = FALSE), expected)
})

test_that("regressors that do not fit y are refused", {
  expect_refusal(slope_band(age, y), "give the curves as y")
  expect_refusal(slope_band(y, t(x)), "transpose")
  expect_refusal(slope_band(y, age[-1]), "x is a vector of 15 values, but y has 16 curves")
  expect_refusal(slope_band(y, cbind(age, age^2)), "further variables in covariates")
  expect_refusal(slope_band(y, factor(is_treated)), "code a group as 0 and 1")
  expect_refusal(
    slope_band(y, age, covariates = data.frame(sex = c("f", "m")[1 + is_treated])),
    "the covariate 'sex' must hold numbers"
  )
  expect_refusal(slope_band(y, age, covariates = list(x, x[, -1])), "covariate 2 is a matrix")
  rownames(y) <- names(age) <- letters[1:16]
  expect_refusal(slope_band(y, rev(age)), "different orders")
  expect_refusal(slope_band(y, x, covariates = data.frame(age)[16:1, , drop = FALSE]), "orders")
})
