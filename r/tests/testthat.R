library(testthat)
library(cmggm)

test_check("cmggm")
