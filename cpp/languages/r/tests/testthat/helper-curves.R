grid <- seq(0, 100, by = 5)

# Smooth Gaussian curves.
noise <- function(n) {
  matrix(rnorm(3 * n), n) %*% rbind(1, sin(grid / 20), cos(grid / 20))
}

set.seed(1)
x <- noise(16) + rep(grid / 40, each = 16)
y <- noise(16)

trials <- expand.grid(speed = c("slow", "fast", "medium"), id = 1:16)
trials$group <- ifelse(trials$id <= 8, "patient", "control")
trials$age <- 20 + (7 * trials$id) %% 11
trials$curves <- noise(48) + outer(trials$speed == "fast", grid / 30)

one_of_each_kind <- function() {
  band <- paired_band(x, y, grid)
  study <- curve_anova(curves ~ group * speed + Error(id / speed), trials, grid)
  permuted <- curve_anova(
    curves ~ speed + Error(id / speed), trials, grid,
    method = "permutation", n_resamples = 999
  )
  list(
    band = band, test = band_test(band), equivalence = band_equivalence(band, 2),
    study = study, effect = study$effects$speed, family = pairwise(study, "speed"),
    exact_test = permutation_test(x, y, grid), pairwise_tests = pairwise(permuted, "speed"),
    power = power(1, 8, like = y, n_samples = 100, workers = 1),
    sample_size = sample_size(2, like = y, n_samples = 100, workers = 1)
  )
}

expect_refusal <- function(call, pattern) {
  testthat::expect_error(call, pattern, class = "fairband_error")
}
