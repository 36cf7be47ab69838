fit <- kh_pool(yi, vi, data = trials, slab = paste(author, year))
reference <- function(...) rma(yi, vi, data = trials, test = "knha", ...)
as_ratio <- function(x) do.call(sprintf, c("%.2f [%.2f, %.2f]", as.list(exp(x))))

test_that("a leave-one-out plot shows each refit beside the whole", {
  expected <- metafor::leave1out(reference())
  plot <- drawn(plot(kh_leave1out(fit)))
  expect_close(plot$value$ci.lb, c(expected$ci.lb, NA, reference()$ci.lb))
  expect_identical(row_of(plot, "TPT Madras 1980")[-1], with(expected, c(
    sprintf("%.3f", tau2[8]), sprintf("%.1f%%", I2[8]), sprintf("%.3f", pval[8]),
    as_ratio(c(estimate[8], ci.lb[8], ci.ub[8]))
  )))
  axis <- coef(lm(log(value) ~ x, ticks_of(plot)))
  expect_equal(unname(axis[1] + axis[2] * guides_of(plot)), c(0, -0.7145), tolerance = 1e-3)
  expect_identical(drawn(plot(kh_leave1out(fit, transf = exp)))$text, plot$text)
  expect_identical(drawn(plot(kh_leave1out(fit)[3:2, ]))$value$label[1:2], fit$slab[3:2])
})

test_that("results whose scale is no longer known are refused", {
  refits <- kh_leave1out(fit)
  expect_kh_error(plot(refits[c("study", "estimate")]), "lost columns")
  refits$estimate <- exp(refits$estimate)
  expect_kh_error(plot(refits), "changed")
})

test_that("a cumulative plot adds the studies in order", {
  plot <- drawn(plot(kh_cumulative(fit, year)))
  expect_identical(plot$value$label[1:13], fit$slab[order(bcg$year)])
  early <- rma(yi, vi, data = trials, test = "knha", subset = year <= 1960)
  expect_identical(
    row_of(plot, "Rosenthal et al 1960")[c(2, 6)],
    c("4", as_ratio(c(early$b, early$ci.lb, early$ci.ub)))
  )
  expect_drawn(plot, "Knapp-Hartung, but z for a single study")
})

test_that("refits of proportions have no test, and those of a regression show one coefficient", {
  proportions <- kh_pool(measure = "PLO", xi = c(2, 3, 12, 30), ni = c(20, 15, 60, 200))
  plot <- drawn(plot(kh_leave1out(proportions)))
  expect_false("p" %in% plot$strings$string)
  expect_length(guides_of(plot), 1)
  plot <- drawn(plot(kh_leave1out(update(fit, ~ablat))))
  without <- rma(yi, vi, mods = ~ablat, data = trials[-1, ], test = "knha")
  expect_close(plot$value$ci.ub[1], without$ci.ub[2])
  expect_drawn(plot, "Coefficient of ablat")
})

test_that("an influence plot has each study's measures, and stars the influential", {
  expected <- influence(rma(yi, vi, mods = ~ ablat + year, data = trials, test = "knha"))
  diagnostics <- kh_influence(update(fit, ~ ablat + year))
  plot <- drawn(plot(diagnostics))
  columns <- c("rstudent", "cook.d", "hat", "tau2.del")
  expect_close(plot$value[columns], unclass(expected$inf)[columns], tolerance = 1e-6)
  expect_identical(
    grep(" [*]$", plot$strings$string, value = TRUE), paste(fit$slab[expected$is.infl], "*")
  )
  expect_named(drawn(plot(diagnostics, which = "cov.r"))$value, c("slab", "cov.r"))
  expect_kh_error(plot(diagnostics, which = "cook"), "`which`")
})
