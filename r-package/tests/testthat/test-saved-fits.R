# fits-format-1.rds holds the fits below, as format 1 stores them. It must never be regenerated.
test_that("fits saved in format 1 still work", {
  saved <- readRDS(test_path("fits-format-1.rds"))
  plain <- rma(yi, vi, data = trials, test = "knha")
  regression <- rma(yi, vi, mods = ~ ablat + alloc, data = trials, test = "knha", method = "DL")
  expect_parity(saved$plain, plain)
  expect_match(printed(summary(saved$plain)), "0.3301 to 0.7257")
  expect_close(kh_subgroups(saved$plain, alloc, TRUE)$test$pval, update(plain, mods = ~alloc)$QMp)
  expect_close(
    predict(saved$regression, newdata = data.frame(ablat = 30, alloc = "random"))$pi.lb,
    predict(regression, c(30, 1, 0))$pi.lb
  )
})

test_that("a fit holds no reference to Java", {
  classes <- rapply(
    unclass(kh_pool(yi, vi, data = trials))[-1], function(x) typeof(x), how = "unlist"
  )
  expect_false(any(classes %in% c("S4", "externalptr")))
})

test_that("a handler of kh_missing still sees studies that are left out for their counts", {
  table <- suppressWarnings(
    kh_escalc("OR", ai = c(0, 2, 3), n1i = 9, ci = c(0, 4, 1), n2i = 9, drop00 = TRUE)
  )
  expect_warning(kh_pool(table), "drop00", class = "kh_missing")
})
