fit <- kh_pool(yi, vi, data = trials, slab = paste(author, year))

test_that("a funnel plot shows the effects, or the residuals", {
  expect_close(
    drawn(kh_funnel(fit, main = "Title"))$value[c("x", "se")], c(trials$yi, sqrt(trials$vi))
  )
  residual <- drawn(kh_funnel(update(fit, ~ablat)))
  expect_close(residual$value$x, residuals(rma(yi, vi, mods = ~ablat, data = trials)))
  expect_drawn(residual, "Residual (log scale)")
})

test_that("contours are at the normal quantiles about no effect", {
  file <- tempfile(fileext = ".pdf")
  pdf(file, compress = FALSE)
  kh_funnel(fit, contours = c(0.05, 0.2), xlim = c(-3, 3))
  corners <- grconvertX(qnorm(c(0.025, 0.1)) * par("usr")[3], to = "device")
  dev.off()
  expect_true(all(sprintf("%.2f 73.44 m", corners) %in% readLines(file, warn = FALSE)))
  expect_drawn(drawn(kh_funnel(fit, contours = TRUE)), "0.05 < p < 0.1 0.01 < p < 0.05 p < 0.01")
  expect_kh_error(kh_funnel(fit, contours = c(90, 95)), "p-values")
  expect_kh_error(kh_funnel(update(fit, ~ablat), contours = TRUE), "residuals")
})

test_that("a funnel plot names the studies asked for", {
  named <- function(label) intersect(fit$slab, drawn(kh_funnel(fit, label = label))$strings$string)
  expect_identical(named(TRUE), fit$slab)
  expect_identical(named(FALSE), character())
  expect_identical(named("Aronson 1948"), "Aronson 1948")
  z <- (as.double(trials$yi) + 0.714532) / sqrt(trials$vi)
  expect_identical(named("outside"), fit$slab[abs(z) > qnorm(0.975)])
  expect_kh_error(kh_funnel(fit, label = "Nobody"), "`label`")
})
