library(testthat)
library(khpool)

test_check("khpool")
