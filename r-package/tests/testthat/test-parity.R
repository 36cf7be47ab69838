test_that("every estimator and test matches live metafor", {
  skip_if_not_installed("metadat")
  sets <- list(
    bcg = trials,
    hine = kh_escalc("RD", ai = ai, n1i = n1i, ci = ci, n2i = n2i, data = metadat::dat.hine1989),
    raudenbush = as.data.frame(metadat::dat.raudenbush1985)
  )
  # GENQM needs CompQuadForm, so the stored cases cover it instead.
  methods <- c(
    "REML", "ML", "EB", "DL", "HE", "HS", "HSk", "SJ", "PM", "MP", "PMM", "GENQ", "SJIT", "EE",
    "FE", "CE", if (metafor_from("4.6")) "DLIT5" else "DLIT"
  )
  cases <- expand.grid(
    set = names(sets), method = methods, test = c("knha", "adhoc", "z", "t"), mods = c(FALSE, TRUE),
    stringsAsFactors = FALSE
  )
  for (case in split(cases, seq_len(nrow(cases)))) {
    set <- sets[[case$set]]
    arguments <- list(
      yi = set$yi, vi = set$vi, method = case$method, test = case$test,
      mods = if (case$mods) seq_len(nrow(set)),
      weights = if (case$method == "GENQ") 1 / sqrt(set$vi)
    )
    fit <- suppressWarnings(do.call(kh_pool, arguments))
    arguments$method <- sub("DLIT5", "DLIT", case$method)
    reference <- tryCatch(do.call(rma, Filter(length, arguments)), error = conditionMessage)
    if (is.character(reference)) {
      expect_match(reference, "did not converge")
      expect_identical(fit$solver, "exact")
    } else {
      reference$method <- sub("^DLIT$", case$method, reference$method)
      expect_parity(fit, reference, toString(case))
    }
  }
})

test_that("arguments mean what they mean in rma()", {
  expect_same_as_rma(yi, sei = sqrt(vi), data = trials)
  expect_same_as_rma(yi, 0.1, data = trials)
  expect_same_as_rma(yi, vi, weights = 1, data = trials)
  expect_same_as_rma(yi, vi, weights = 0:12, mods = ablat, data = trials)
  expect_same_as_rma(yi ~ ablat + year, vi, data = trials)
  expect_same_as_rma(yi ~ 1, vi, data = trials)
  expect_same_as_rma(yi, vi, mods = ~ alloc * ablat, btt = 5:6, data = trials)
  expect_same_as_rma(yi, vi, mods = ~ alloc + year, btt = "alloc", data = trials)
  expect_same_as_rma(yi, vi, mods = ~ alloc + year, btt = -1, data = trials)
  expect_same_as_rma(yi, vi, mods = ~ 0 + factor(alloc), data = trials)
  expect_same_as_rma(yi, vi, mods = ~ poly(ablat, 2), data = trials)
  expect_same_as_rma(yi, vi, mods = cbind(ablat, year), data = trials)
  expect_same_as_rma(yi, vi, mods = cbind(1, ablat), data = trials)
  expect_same_as_rma(yi, vi, mods = ~ ablat + I(2 * ablat) + year, btt = 3, data = trials)
  expect_same_as_rma(yi, vi, mods = ~alloc, subset = alloc != "alternate", data = trials)
  expect_same_as_rma(yi, vi, subset = c(2, 4, 9), data = trials)
  expect_same_as_rma(yi, vi, subset = -1, tau2 = 0.1, dat = trials)
  expect_same_as_rma(yi, vi, mods = ~ replace(ablat, 2, NA), data = trials)
  expect_same_as_rma(yi, vi, subset = c(9, 2, 2, 4), data = trials)
  expect_same_as_rma(yi, vi, mods = ablat, weighted = FALSE, data = trials)
  expect_same_as_rma(
    yi, vi, mods = cbind(old = year < 1960, new = year >= 1960) + 0, intercept = FALSE,
    data = trials
  )
  expect_same_as_rma(yi, vi, mods = cbind(ablat, one = 1), intercept = FALSE, data = trials)
  expect_parity(kh_pool(y, v, knha = FALSE), rma(y, v))
  for (level in c(90, 0.9, 0.1)) {
    expect_same_as_rma(y, v, level = level)
  }
})

test_that("raw data give what they give in rma()", {
  counts <- data.frame(e1 = c(0, 3, 0, 9, 4), e2 = c(0, 5, 2, 4, 8), n = 20, x = c(1, 4, 2, 7, 5))
  expect_same_as_rma(measure = "RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
  expect_same_as_rma(measure = "PLO", xi = e1, ni = n, data = counts, mods = ~x, add = 0.1)
  expect_same_as_rma(measure = "IRR", x1i = e1, t1i = n, x2i = e2, t2i = n * x, data = counts)
  expect_same_as_rma(measure = "ZCOR", ri = x / 10, ni = n, data = counts, weights = x)
  for (subset in list(1:5, c(2, 4, 5))) {
    expect_same_as_rma(
      measure = "OR", ai = e1, n1i = n, ci = e2, n2i = n, data = counts, subset = subset,
      to = "if0all", drop00 = TRUE
    )
  }
  fit <- kh_pool(measure = "PR", xi = e2, ni = replace(n, 1, -1), data = counts, subset = -1)
  expect_equal(as.list(fit$raw[c("xi", "ni")]), list(xi = counts$e2[-1], ni = counts$n[-1]))
  expect_kh_error(kh_pool(xi = e2, ni = n, data = counts), "need a `measure`")
  expect_kh_error(kh_pool(y, v, add = 0), "`add` is for raw data")
})

test_that("the scale is that of the rows used, unless it is declared", {
  differences <- kh_escalc("RD", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
  both <- rbind(trials, differences)
  expect_identical(kh_pool(both, subset = 14:26)$measure, "RD")
  expect_identical(kh_pool(yi ~ ablat, vi, data = both, subset = 1:13)$measure, "RR")
  expect_kh_error(kh_pool(both), "mixes measures")
  expect_identical(kh_pool(y, v, measure = "OR")$measure, "OR")
  expect_identical(kh_pool(trials, measure = "GEN")$measure, "GEN")
})

test_that("`control` changes the search as it does in rma()", {
  expect_same_as_rma(yi, vi, data = trials, control = list(threshold = 0.05, stepadj = 0.5))
  expect_same_as_rma(yi, vi, data = trials, method = "SJ", control = list(tau2.init = 0.01))
  expect_same_as_rma(yi, vi, data = trials, method = "PM", control = list(tol = 0.01, tau2.max = 5))
  expect_kh_error(kh_pool(y, v, control = list(REMLf = FALSE)), "REMLf")
  expect_kh_error(kh_pool(y, v, control = list(optimizer = "BFGS")), "`optimizer`")
  expect_kh_error(kh_pool(y, v, control = list(maxiter = 9), solver = "exact"), "`maxiter`")
  expect_kh_error(kh_pool(y, v, control = list(9)), "a name of its own")
})

test_that("btt may be a term's literal name", {
  fit <- kh_pool(yi, vi, mods = ~ year + factor(alloc), btt = "factor(alloc)", data = trials)
  expect_identical(fit$btt, 3:4)
})

test_that("tables of any kind work as data", {
  skip_if_not_installed("tibble")
  reference <- rma(yi, vi, data = trials, test = "knha")
  table <- metafor::escalc(
    "RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg, slab = author
  )
  expect_parity(kh_pool(yi, vi, data = table), reference)
  expect_parity(kh_pool(table), reference)
  expect_parity(kh_pool(yi ~ 1, vi, data = as.matrix(trials[c("yi", "vi")])), reference)
  expect_parity(kh_pool(yi, vi, data = tibble::as_tibble(trials), test = "hksj"), reference)
  expect_identical(kh_pool(yi, vi, data = table)$slab, rma(yi, vi, data = table)$slab)
})

test_that("arguments are found from inside other functions", {
  forward <- function(...) kh_pool(...)
  local_data <- function(effects) forward(effects, v)
  scaled <- function(data, by) kh_pool(yi * by, vi * by^2, data = data, method = "DL")
  expect_close(local_data(y)$b, rma(y, v)$b)
  expect_close(scaled(trials, 10)$b, 10 * rma(yi, vi, data = trials, method = "DL")$b)
  expect_close(lapply(list(y), kh_pool, v)[[1]]$b, rma(y, v)$b)
})

test_that("the standard methods match metafor's", {
  for (method in c("REML", "ML", "EE")) {
    fit <- kh_pool(yi, vi, mods = ~ablat, data = trials, method = method, test = "t", slab = author)
    reference <- rma(
      yi, vi, mods = ~ablat, data = trials, method = method, test = "t", slab = author
    )
    for (generic in c(coef, vcov, fitted, residuals, weights, logLik, AIC, BIC, df.residual)) {
      expect_equal(generic(fit), generic(reference), tolerance = 1e-8)
    }
    expect_equal(model.matrix(fit), model.matrix(reference))
    expect_equal(formula(fit), formula(reference), ignore_attr = TRUE)
    # From 4.8, metafor's nobs() is k under REML too; its logLik() still has the old count.
    expect_equal(nobs(fit), attr(logLik(reference), "nobs"))
    expect_close(deviance(fit), deviance(reference))
    expect_close(deviance(fit, REML = FALSE), deviance(reference, REML = FALSE))
    expect_close(AIC(fit, correct = TRUE), AIC(reference, correct = TRUE))
    expect_equal(coef(summary(fit)), coef(summary(reference)), tolerance = 1e-8)
  }
})

test_that("confint() has the shape of stats::confint()", {
  fit <- kh_pool(yi, vi, mods = ~ablat, data = trials)
  reference <- rma(yi, vi, mods = ~ablat, data = trials, test = "knha", level = 90)
  expect_identical(dimnames(confint(fit)), list(c("intrcpt", "ablat"), c("2.5 %", "97.5 %")))
  expect_close(confint(fit, "ablat", level = 0.9), c(reference$ci.lb[2], reference$ci.ub[2]))
})

test_that("update() changes arguments and moderators", {
  fit <- kh_pool(yi ~ ablat, vi, data = trials)
  expect_parity(
    update(fit, ~ . + year, method = "DL"),
    rma(yi ~ ablat + year, vi, data = trials, method = "DL", test = "knha")
  )
  expect_parity(update(fit, ~1), rma(yi, vi, data = trials, test = "knha"))
})

test_that("predictions match metafor's", {
  columns <- c("pred", "se", "ci.lb", "ci.ub", "pi.lb", "pi.ub")
  fit <- kh_pool(yi, vi, mods = ~ ablat + alloc, data = trials)
  reference <- rma(yi, vi, mods = ~ ablat + alloc, data = trials, test = "knha")
  expected <- function(...) unclass(predict(reference, ...))
  rows <- rbind(c(10, 1, 0), c(50, 0, 1))
  newdata <- data.frame(alloc = c("random", "systematic"), ablat = c(10, 50))
  expect_named(predict(fit), columns)
  expect_close(predict(fit), expected()[columns])
  expect_close(predict(fit, rows, level = 80), expected(rows, level = 80)[columns])
  expect_close(
    predict(fit, c(allocrandom = 1, allocsystematic = 0, ablat = 10)), expected(rows[1, ])[columns]
  )
  expect_close(
    predict(fit, newdata = newdata, predtype = "riley"), expected(rows, pi.type = "riley")[columns]
  )
  expect_close(predict(fit, rows, transf = exp)[-2], expected(rows, transf = exp)[columns[-2]])
  expect_close(predict(fit, rows, transf = function(x) -x)$ci.lb, -expected(rows)$ci.ub)
})

test_that("hybrid and iqwig6 pick among metafor's intervals", {
  width <- function(fit) fit$ci.ub - fit$ci.lb
  picked <- character()
  for (effects in list(y, c(0.3, 0.35, 0.28, 0.4))) {
    each <- lapply(c(z = "z", t = "t", knha = "knha"), function(test) rma(effects, v, test = test))
    choices <- c(
      hybrid = if (width(each$knha) < width(each$z)) "z" else "knha",
      iqwig6 = if (width(each$knha) < width(rma(effects, v, method = "DL"))) "t" else "knha"
    )
    for (test in names(choices)) {
      fields <- c("se", "pval", "ci.lb", "ci.ub", "ddf")
      expect_close(kh_pool(effects, v, test = test)[fields], each[[choices[[test]]]][fields])
    }
    picked <- c(picked, choices)
  }
  expect_setequal(picked, c("z", "t", "knha"))
})
