test_that("expect_close() takes nothing else for an infinite or missing value", {
  expect_success(expect_close(c(Inf, -Inf, NA, 0), c(Inf, -Inf, NaN, 0), floor = 0))
  for (wrong in c(1, 1e308, -Inf, NA)) {
    expect_failure(expect_close(wrong, Inf))
    expect_failure(expect_close(Inf, wrong))
  }
  expect_failure(expect_close(NA, 1))
  expect_failure(expect_close(1, NA))
})

test_that("expect_close() fails on what it cannot compare", {
  expect_failure(expect_close(NULL, NULL))
  expect_failure(expect_close(c(1, 1), 1))
  expect_failure(expect_close("one", "two"))
  expect_failure(expect_close(1, 2, floor = NA))
})

test_that("expect_close() holds every element to its tolerance", {
  expect_success(expect_close(c(1e6, 1 + 5e-9), c(1e6, 1)))
  expect_failure(expect_close(c(1e6, 1 + 2e-8), c(1e6, 1)))
})
