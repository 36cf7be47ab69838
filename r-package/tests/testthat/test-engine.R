test_that("long vectors reach the engine, and come back, beside short ones", {
  set.seed(1)
  for (k in shortest_parcel + c(-1, 0)) {
    dose <- runif(k)
    effects <- rnorm(k, dose)
    # With equal variances the fit is ordinary least squares.
    fit <- kh_pool(effects, 0.5, mods = dose)
    expect_close(unname(residuals(fit)), unname(residuals(lm(effects ~ dose))))
  }
})

test_that("an error can name very many studies", {
  expect_kh_error(kh_pool(seq_len(20001), c(1, rep(-1, 20000))), "`vi` is negative: studies 2, 3")
})

test_that("a parcel that an interrupted call left behind does no harm", {
  call_java(c("deposit", 4), rep(7, shortest_parcel))
  expect_close(kh_pool(y, v)$b, rma(y, v)$b)
  expect_kh_error(collect_parcel(4), "fault in khpool")
})

test_that("replies of every length arrive whole", {
  fit <- kh_pool(y, v, mods = 1:4)
  for (rows in 1:30) {
    expect_close(predict(fit, newmods = seq_len(rows))$pred, fit$b[1] + fit$b[2] * seq_len(rows))
  }
})
