# Calls as scripts make them: at the top level, with no handler at all, and through wrappers.

y <- c(0.1, 0.9, 0.4, 0.7)
v <- c(0.02, 0.05, 0.04, 0.1)
trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)

warned <- list(
  missing = kh_pool(c(1, 2, NA, 6), rep(1, 4)),
  single_study = kh_pool(0.4, 0.09),
  zero_width = kh_pool(c(1, 1, 1), v[1:3]),
  zero_variance = kh_pool(c(1, 2, 4, 0), c(0, 0.2, 0.3, 0.1)),
  redundant = kh_pool(y, v, mods = cbind(once = 1:4, twice = 2 * (1:4))),
  equal_effects = kh_pool(y, v, method = "EE", test = "knha"),
  fallback = kh_pool(c(1, 2, 1.5, 2.5, 90), c(1, 2, 1, 3, 4), method = "PM"),
  inexact = kh_pool(c(-0.253, 0.406, -0.8194, 0.4359), c(1.041, 0.002238, 0.2626, 0.04585))
)
for (kind in names(warned)) {
  text <- c(capture.output(print(summary(warned[[kind]]))), kh_report(warned[[kind]])$results)
  check(
    paste("unhandled", kind), kind %in% names(warned[[kind]]$notes) && any(startsWith(text, "Note"))
  )
}
check("fit after an unhandled warning", agrees(warned$missing$b, 3))
batch <- kh_batch(c(y, y), c(v, -v), rep(c("a", "b"), each = 4))
check("unhandled status", identical(batch$status == "ok", c(TRUE, FALSE)))
profile <- kh_heterogeneity(kh_pool(c(1, 1.001, 1.002), v[1:3]))
check("unhandled suspect", profile$ci.ub[1] == 0)

check("a warning reaches a calling handler once", {
  seen <- new.env()
  record <- function(w) seen$all <- c(seen$all, class(w)[1])
  withCallingHandlers(kh_pool(0.4, 0.09), warning = record)
  identical(seen$all, "kh_single_study")
})
check("suppressWarnings", suppressWarnings(kh_pool(0.4, 0.09))$k == 1)
check("an unhandled warning is still a warning", {
  options(warn = 2)
  message <- tryCatch(kh_pool(0.4, 0.09), error = function(e) conditionMessage(e))
  options(warn = 0)
  is.character(message) && grepl("one study", message)
})

# Each argument must do the same through `...` as when it is written in the call.
pool <- function(...) kh_pool(yi, vi, data = trials, ...)
twice_wrapped <- function(...) pool(...)
check("subset through dots", pool(subset = year > 1960)$k == 9)
check("subset through two wrappers", twice_wrapped(subset = year > 1960)$k == 9)
yr <- 1970
check(
  "a caller's variable through dots",
  identical(sapply(c(1950, 1960), function(yr) as.double(pool(subset = year > yr)$k)), c(11, 9))
)
check(
  "mods through dots",
  identical(pool(mods = cbind(ablat))$b, kh_pool(yi, vi, mods = cbind(ablat), data = trials)$b) &&
    pool(mods = ablat)$p == 2
)
check("weights through dots", agrees(pool(weights = rep(1, 13))$b, mean(trials$yi)))
check("slab through dots", pool(slab = paste(author, year))$slab[1] == "Aronson 1948")
check("lapply", lapply(list(trials), kh_pool, subset = 1:5)[[1]]$k == 5)
check("do.call", do.call(kh_pool, list(y, v, subset = 1:3))$k == 3)
check("by through dots", {
  split_by <- function(...) kh_subgroups(pool(), ...)
  identical(split_by(alloc)$groups$k, c(2L, 7L, 4L))
})
check("batch through dots", {
  in_batches <- function(...) kh_batch(yi, vi, data = trials, ...)
  nrow(in_batches(by = alloc)) == 3
})
check("study through dots", {
  posterior <- function(...) kh_bayes(y, v, ...)
  is.character(tryCatch(posterior(study = 1:3), kh_error = function(e) conditionMessage(e)))
})

check("numbers from 1e7 to 1e9", {
  text <- capture.output(print(kh_pool(484786317.03 + c(-1, 0, 1) / 7, rep(1, 3), test = "z")))
  any(grepl("484786317.0300  0.5774  484786315.8984 to 484786318.1616", text, fixed = TRUE))
})
