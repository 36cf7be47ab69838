trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
y <- c(0.1, 0.9, 0.4, 0.7)
v <- c(0.02, 0.05, 0.04, 0.1)

rma <- function(...) {
  skip_if_not_installed("metafor")
  call <- match.call()
  call[[1]] <- quote(metafor::rma)
  suppressWarnings(eval(call, parent.frame()))
}

# What changed in metafor: DLIT in 4.6-0, nobs() in 4.8-0, and in 5.0 the correction of ROM and the
# R2 of `~ 0 + group`.
metafor_from <- function(version) {
  skip_if_not_installed("metafor")
  utils::packageVersion("metafor") >= version
}

# Element by element, to 1e-8 of the expected value or of `floor`, whichever is larger. Missing
# matches only missing, and infinite only the same infinity.
expect_close <- function(actual, expected, floor = 1e-6, tolerance = 1e-8, label = NULL) {
  actual <- unlist(actual)
  expected <- unlist(expected)
  expect(
    is_close(actual, expected, floor, tolerance),
    paste(label, "is", toString(actual), "but should be", toString(expected))
  )
}

is_close <- function(actual, expected, floor, tolerance) {
  is_numbers <- function(x) (is.numeric(x) || is.logical(x)) && length(x) > 0
  if (!is_numbers(actual) || !is_numbers(expected) || length(actual) != length(expected)) {
    return(FALSE)
  }
  actual <- as.double(actual)
  expected <- as.double(expected)
  error <- abs(actual - expected) / pmax(abs(expected), floor)
  isTRUE(all((is.na(actual) & is.na(expected)) | actual == expected | error <= tolerance))
}

expect_parity <- function(fit, reference, label = NULL) {
  # Before version 5, metafor has no R2 without an intercept; the stored cases check khpool's.
  r2_applies <- reference$int.incl || metafor_from("5.0")
  fields <- c(
    "b", "beta", "se", "zval", "pval", "ci.lb", "ci.ub", "vb", "tau2", "se.tau2", "k", "p", "QE",
    "QEp", "QM", "QMp", "I2", "H2", "ddf", "s2w", "level", "yi", "vi", "btt",
    if (!is.null(reference$R2)) "R2"
  )
  for (field in fields) {
    floor <- if (field %in% c("pval", "QEp", "QMp", "se", "se.tau2")) 1e-299 else 1e-6
    expect_close(fit[[field]], reference[[field]], floor, label = paste(label, field))
  }
  shape <- function(x) {
    list(lapply(x[c("b", "beta", "vb")], dim), r2_applies && is.null(x$R2), x$test)
  }
  expect_identical(shape(fit), shape(reference))
  expect_identical(fit$method, reference$method)
}

# Runs the same arguments through kh_pool() and rma(test = "knha").
expect_same_as_rma <- function(...) {
  ours <- theirs <- match.call()
  ours[[1]] <- quote(kh_pool)
  theirs[[1]] <- quote(rma)
  theirs$test <- "knha"
  fit <- suppressWarnings(eval(ours, parent.frame()))
  reference <- eval(theirs, parent.frame())
  expect_parity(fit, reference, deparse1(ours))
  expect_identical(dimnames(fit$vb), dimnames(reference$vb))
}

expect_kh_error <- function(code, message) {
  expect_error(code, message, fixed = TRUE, class = "kh_error")
}

printed <- function(x) {
  gsub("\\s+", " ", paste(capture.output(print(x)), collapse = " "))
}
