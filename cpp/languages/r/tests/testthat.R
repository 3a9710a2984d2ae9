library(testthat)
library(fairband)

test_check("fairband")
