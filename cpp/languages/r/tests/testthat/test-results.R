results <- one_of_each_kind()

test_that("every result prints, has a paragraph, and is the same after saveRDS", {
  file <- tempfile()
  saveRDS(results, file)
  for (kind in names(results)) {
    result <- readRDS(file)[[kind]]
    expect_s3_class(result, c(paste0("fairband_", kind), "fairband_result"), exact = TRUE)
    expect_output(print(result), format(results[[kind]]), fixed = TRUE)
    expect_match(describe(result), "fairband 0", fixed = TRUE)
    is_exact <- kind %in% c("exact_test", "pairwise_tests")
    expect_output(print(summary(result)), if (is_exact) "We ran" else "Liebl")
  }
  expect_identical(pairwise(readRDS(file)$study, "speed"), results$family)
})

test_that("results that were stored before there were tight tests still work", {
  later <- c(
    "tight", "shared_alpha", "tight_alpha", "draw_levels", "exhaustive", "n_resamples", "weakness",
    "adjust_sphericity", "tight_df", "relation", "n_covariates", "center", "slopes"
  )
  as_stored <- function(part) {
    if (!is.list(part)) {
      return(part)
    }
    for (name in later) part[[name]] <- NULL
    part[] <- lapply(part, as_stored)
    attr(part, "internal") <- as_stored(attr(part, "internal"))
    part
  }
  for (result in results[c("band", "test", "equivalence", "study", "effect", "family")]) {
    stored <- as_stored(result)
    expect_false(identical(stored, result))
    expect_identical(summary(stored), summary(result))
  }
  expect_identical(band_test(as_stored(results$band))$pvalues, results$test$pvalues)
  expect_identical(pairwise(as_stored(results$study), "speed"), results$family)
})

test_that("an effect that was stored without eta squared has none, and its study finds it", {
  study <- results$study
  for (name in study$names) study$effects[[name]]$eta_squared <- NULL
  expect_match(format(study$effects$speed), "peak eta2 +unknown")
  expect_true(all(is.na(as.data.frame(study)$eta_squared)))
  expect_identical(format(study), format(results$study))
  expect_identical(study_effect(study, "speed"), results$effect)
})

test_that("the package has the core's version", {
  expect_match(describe(results$band), paste("fairband", packageVersion("fairband")), fixed = TRUE)
})

test_that("tables have a row for each point, effect or size", {
  rows <- sapply(results, function(result) nrow(as.data.frame(result)))
  expected <- c(21, 21, 21, 3, 21, 63, 21, 63, 21, length(results$sample_size$curve))
  expect_equal(unname(rows), expected)
  expect_identical(as.data.frame(results$test)$pvalue, results$test$pvalues)
  expect_identical(as.data.frame(results$family)$upper[43:63], results$family$bands[[3]]$upper)
  skip_if_not_installed("generics")
  expect_identical(generics::tidy(results$band)$conf.low, results$band$lower)
  expect_identical(generics::tidy(results$study)$term, results$study$names)
})

test_that("confint gives the limits, and only at the band's level", {
  band <- results$band
  expect_identical(confint(band)["5", ], c(lower = band$lower[2], upper = band$upper[2]))
  expect_identical(dim(confint(band, 3, level = 0.95)), c(1L, 2L))
  expect_refusal(confint(band, level = 0.9), "has the level 0.95")
})

test_that("a test agrees with its band", {
  band <- results$band
  expect_identical(results$test$pvalues <= 0.05, band$lower > 0 | band$upper < 0)
  expect_identical(nrow(band_test(band, band$estimate)$regions), 0L)
  expect_true(band_contains(band, band$estimate))
  expect_false(band_contains(band, 0))
  expect_equal(band_local_level(band, 0, 50), 0.975)
})

with_each_field_as <- function(value, result) {
  internal <- attr(result, "internal")
  edit <- function(fields, name) replace(fields, name, list(value))
  c(
    lapply(names(result), function(name) edit(result, name)),
    lapply(names(internal), function(name) structure(result, internal = edit(internal, name)))
  )
}

test_that("a result with any field edited gives its text and figure, or a classed error", {
  is_fault <- function(result, call) {
    outcome <- tryCatch(run(call, list(result = result)), fairband_error = identity)
    inherits(outcome, "fairband_internal_error")
  }
  for (result in results) {
    for (value in list(NULL, "a", numeric(), -1, NaN, 1:2, list())) {
      edited <- with_each_field_as(value, result)
      for (call in c("summary", "describe", "plot")) {
        expect_false(any(vapply(edited, is_fault, TRUE, call)))
      }
    }
  }
})

test_that("every result can be plotted, and leaves the device's layout alone", {
  pdf(NULL)
  on.exit(dev.off())
  for (result in results) {
    expect_identical(expect_silent(plot(result)), result)
    expect_identical(par("mfrow"), c(1L, 1L))
  }
  band <- mean_band(x, grid, alternative = "greater")
  plot(band, null = 0, curves = x, col = "red", label = "knee", main = "A", ylim = c(-9, 9))
  expect_identical(par("usr"), c(0, 100, -9, 9))
  plot(results$band, add = TRUE)
  expect_identical(par("usr"), c(0, 100, -9, 9))
  expect_refusal(plot(band, curves = t(x)), "transpose")
  expect_refusal(plot(results$study, null = 0), "no option 'null'")
})

test_that("users' text comes back as it was, in any encoding", {
  name <- iconv("Gr\u00f6\u00dfe", "UTF-8", "latin1")
  expect_identical(mean_band(x, grid_name = name)$grid_name, "Gr\u00f6\u00dfe")
  expect_match(format(mean_band(x, grid_name = "%s\033[2J")), "%s\\x1b[2J", fixed = TRUE)
})
