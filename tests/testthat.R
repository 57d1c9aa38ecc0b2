library(testthat)
library(BaySC)

test_check("BaySC")
