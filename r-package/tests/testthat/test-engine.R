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
  call_java(c("deposit", ".weights"), rep(7, shortest_parcel))
  expect_close(kh_pool(y, v)$b, rma(y, v)$b)
  expect_kh_error(collect_parcel(".weights", shortest_parcel), "fault in khpool")
})

test_that("replies of every length arrive whole", {
  fit <- kh_pool(y, v, mods = 1:4)
  for (rows in 1:30) {
    expect_close(predict(fit, newmods = seq_len(rows))$pred, fit$b[1] + fit$b[2] * seq_len(rows))
  }
})

test_that("arguments go by name, and none may be missing, repeated or left over", {
  fit <- kh_pool(y, v)
  in_order <- engine_job_on("simulate", fit, truth = 0.1, nsim = 50, seed = 7)
  expect_identical(engine_job_on("simulate", fit, seed = 7, nsim = 50, truth = 0.1), in_order)
  expect_kh_error(engine_job_on("simulate", fit, truth = 0.1, nsim = 50), "`seed` is missing")
  expect_kh_error(engine_on("fit", fit, seed = 1), "`seed` is left over")
  expect_kh_error(
    engine_job_on("simulate", fit, truth = 0.1, nsim = 50, seed = 7, iter = 1),
    "`iter` is left over"
  )
  expect_kh_error(engine_on("fit", fit, .level = 0.9), "`.level` is given twice")
})

test_that("an internal error names its cause and place", {
  expect_error(engine("nonesuch"), "no operation nonesuch at org.khpool.bridge.Bridge")
})

test_that("CRAN's limit on cores is kept, whatever the option says", {
  old <- Sys.getenv("_R_CHECK_LIMIT_CORES_")
  on.exit(Sys.setenv(`_R_CHECK_LIMIT_CORES_` = old))
  threads <- function(limit, asked) {
    Sys.setenv(`_R_CHECK_LIMIT_CORES_` = limit)
    before <- options(khpool.threads = asked)
    on.exit(options(before))
    thread_count()
  }
  expect_equal(c(threads("TRUE", NULL), threads("warn", 8), threads("TRUE", 1)), c(2, 2, 1))
  expect_equal(c(threads("false", 8), threads("", NULL)), c(8, 0))
})
