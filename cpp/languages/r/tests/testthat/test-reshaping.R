test_that("unwrapped angles keep their shape and names", {
  turned <- 5 * y + 20 * (col(y) - 1)
  turned[2, 5] <- NA
  dimnames(turned) <- list(letters[1:16], grid)
  expect_equal(unwrap(turned %% 360, near = turned), turned)
  expect_equal(unwrap(as.data.frame(turned %% 360), near = turned[1, ]), as.data.frame(turned))
  expect_equal(unwrap(data.frame(knee = I(turned %% 360)), near = 200)$knee, I(turned))
  expect_identical(unwrap(c(a = 350L, b = 355L, c = 5L)), c(a = 350, b = 355, c = 365))
  both <- array(c(5 * x, 5 * y), c(16, 21, 2), list(NULL, NULL, c("hip", "knee")))
  expect_equal(unwrap(both %% 180, 180, near = 0), both)
  expect_equal(unwrap(both %% 360, near = both - 360), both - 360)
  expect_refusal(unwrap(both, near = x), "x has 2 components and near has 1")
  expect_refusal(unwrap(both, near = both[, , 2:1]), "components in different orders")
  expect_refusal(unwrap(x, y), "with the first as near =")
})

test_that("visits are joined on their own times, and keep their ids", {
  found <- from_long(c("b", "a", "a", "b"), c(3, 2, 0, 1), c(7, 4, 0, 5))
  expect_equal(found$curves, rbind(a = setNames(c(0, 2, 4, NA), 0:3), b = c(NA, 5, 6, 7)))
  expect_identical(from_long(c(1e5, 7, 7), c(0, 0, 1), 1:3, c(0, 0.5))$ids, c(7, 1e5))
  expect_identical(from_long(1:200, 1:200, 1:200)$grid, seq(1, 200, length.out = 101))
  expect_refusal(from_long(1:3, 1:4, 1:4), "one entry")
  expect_refusal(from_long(1:4, 1:4, 1:4, "planned"), "numbers or 'schedule'")
})

test_that("values without ids get the t intervals of Bonferroni", {
  day <- rep(c(1, 7, 30), each = 16)
  band <- mean_band(from_long(NULL, day, c(y[, 1:3]))$curves)
  expect_identical(band$grid, c(1, 7, 30))
  expect_equal(band$upper[2], t.test(y[, 2], conf.level = 1 - 0.05 / 3)$conf.int[2])
})

test_that("the advice for visits on a schedule can be followed", {
  id <- rep(1:24, each = 6)
  planned <- c(0, 1, 2, 4, 8, 24)
  hours <- planned * (1 + 0.03 * sin(seq_along(id)))
  values <- exp(-hours / 4) + 0.1 * cos(seq_along(id)^2)
  expect_warning(from_long(id, hours, values), 'grid = "schedule"', class = "fairband_schedule")
  expect_refusal(visits_band(id, hours, values, grid = "schedule"), "is for from_long")
  expect_equal(from_long(id, hours, values, grid = "schedule")$grid, planned, tolerance = 0.02)
})
