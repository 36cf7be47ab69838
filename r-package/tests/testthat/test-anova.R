pool <- function(...) kh_pool(yi, vi, data = trials, ...)
model <- ~ alloc + ablat + year
joint <- c("QM", "QMdf", "QMp")

test_that("sets of coefficients and contrasts are tested as by metafor", {
  contrasts <- rbind(c(0, 1, -1, 0, 0), c(1, 0, 0, 35, 1970))
  for (test in c("z", "knha", "adhoc", "t")) {
    fit <- pool(mods = model, test = test)
    reference <- rma(yi, vi, mods = model, data = trials, test = test)
    expect_close(anova(fit)[joint], anova(reference)[joint])
    expect_close(anova(fit, btt = "alloc")[joint], anova(reference, btt = 2:3)[joint])
    fields <- c(joint, "Xb", "se", "zval", "pval")
    expect_close(anova(fit, X = contrasts)[fields], anova(reference, X = contrasts)[fields])
  }
  expect_close(anova(fit, X = c(0, 0, 35, 1970))$Xb, anova(reference, X = c(0, 0, 35, 1970))$Xb)
  expect_identical(anova(fit, L = contrasts), anova(fit, X = contrasts))
  expect_identical(
    anova(fit, X = contrasts, rhs = c(0.5, 0))$hyp$hyp,
    c("allocrandom - allocsystematic = 0.5", "intrcpt + 35*ablat + 1970*year = 0")
  )
})

test_that("rhs is the same as taking it out of the effects", {
  fit <- pool(mods = ~ ablat + year)
  moved <- rma(
    yi + 0.02 * ablat - 0.01 * year, vi, mods = ~ ablat + year, data = trials, test = "knha"
  )
  expect_close(anova(fit, btt = 2:3, rhs = c(-0.02, 0.01))[joint], anova(moved)[joint])
  expect_close(anova(fit, X = c(0, 1, 0), rhs = -0.02)$pval, moved$pval[2])
  expect_kh_error(anova(fit, btt = 3:2, rhs = 1:2), "in their order")
  expect_kh_error(anova(fit, btt = 2:3, rhs = 1:3), "one for each of the 2")
})

test_that("pairwise contrasts are adjusted, and have no joint test", {
  fit <- pool(mods = ~ 0 + alloc)
  rows <- rbind(c(-1, 1, 0), c(-1, 0, 1), c(0, -1, 1))
  reference <- anova(rma(yi, vi, mods = ~ 0 + alloc, data = trials, test = "knha"), X = rows)
  result <- anova(fit, X = pairmat(btt = "alloc"), adjust = "holm")
  expect_close(result[c("zval", "pval")], c(reference$zval, p.adjust(reference$pval, "holm")))
  expect_identical(result$QMp, NA_real_)
  expect_match(printed(result), "All together: no test.*adjusted .*holm")
  expect_named(as.data.frame(result), c("hyp", "estimate", "se", "tval", "df", "pval"))
})

test_that("a list as btt gives a test for each set", {
  reference <- rma(yi, vi, mods = model, data = trials, test = "knha")
  result <- anova(pool(mods = model), btt = list(2:3, place = 4), adjust = TRUE)
  expect_named(result, c("2:3", "place"))
  expect_close(
    as.data.frame(result)$pval, pmin(1, 2 * c(anova(reference, btt = 2:3)$QMp, reference$pval[4]))
  )
  expect_match(printed(result), "allocrandom = 0, allocsystematic = 0 F(2, 8)", fixed = TRUE)
})

test_that("nested models are compared as by metafor", {
  fields <- c(
    "fit.stats.f", "fit.stats.r", "parms.f", "parms.r", "LRT", "pval", "QE.f", "QE.r", "tau2.f",
    "tau2.r"
  )
  theirs <- function(method, mods = ~1) rma(yi, vi, mods = mods, data = trials, method = method)
  reference <- anova(theirs("ML", ~ablat), theirs("ML", model))
  fits <- list(pool(mods = ~ablat, method = "ML"), pool(mods = model, method = "ML"))
  expect_close(anova(fits[[1]], fits[[2]])[c(fields, "R2")], reference[c(fields, "R2")])
  expect_identical(anova(fits[[2]], fits[[1]]), anova(fits[[1]], fits[[2]]))
  refitted <- anova(pool(mods = model), pool(mods = ~ablat), refit = TRUE)
  expect_close(refitted[fields], reference[fields])

  result <- anova(pool(method = "EE"), pool())
  expect_close(result[fields], anova(theirs("EE"), theirs("REML"))[fields])
  expect_match(printed(result), "restricted likelihoods.*edge of its range")
  expect_close(
    anova(pool(method = "EE", mods = ~year), pool(method = "EE", mods = model))[c(fields, "R2")],
    anova(theirs("EE", ~year), theirs("EE", model))[c(fields, "R2")]
  )
})

test_that("likelihoods that cannot be compared are warned of, also in print", {
  expect_warning(result <- anova(pool(), pool(mods = model)), "REML", class = "kh_suspect")
  expect_match(printed(result), "not meaningful")
  expect_warning(anova(pool(method = "DL"), pool(mods = model, method = "DL")), "only rough")
})

test_that("the Wald test finds the restrictions, however the models are written", {
  reference <- anova(rma(yi, vi, mods = model, data = trials, test = "knha"), btt = 2:3)
  reduced <- pool(mods = ~ I(ablat + year) + I(1e6 * (ablat - year)))
  full <- pool(mods = ~ 0 + alloc + ablat + year)
  expect_close(anova(full, reduced, test = "Wald")[joint], reference[joint])
})

test_that("what cannot be tested is refused", {
  fit <- pool(mods = ~ablat)
  expect_kh_error(anova(fit, pool(subset = -1)), "the same studies")
  expect_kh_error(anova(fit, pool(mods = ~year)), "as many parameters")
  expect_kh_error(anova(fit, pool(mods = ~ year + alloc)), "not nested")
  expect_kh_error(anova(pool(), pool(mods = model, method = "EE")), "not nested")
  expect_kh_error(anova(pool(), pool(method = "EE"), test = "Wald"), "moderators alone")
  expect_kh_error(anova(fit, 2), "name `btt` or `X`")
  expect_kh_error(anova(fit, btt = 2, X = 0:1), "only one of")
  expect_kh_error(anova(fit, X = 1:3), "intrcpt, ablat")
  expect_kh_error(anova(fit, X = c(0, 0)), "row of zeros")
  expect_kh_error(anova(fit, X = c(NA, 1)), "finite")
  expect_kh_error(anova(fit, refit = TRUE), "`refit` has no use")
  expect_kh_error(anova(fit, att = 1), "Unknown argument `att`")
})
