trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
y <- c(0.1, 0.9, 0.4, 0.7)
v <- c(0.02, 0.05, 0.04, 0.1)

rma <- function(...) {
  skip_if_not_installed("metafor")
  call <- match.call()
  call[[1]] <- quote(metafor::rma)
  suppressWarnings(eval(call, parent.frame()))
}

# Element by element, to 1e-8 of the expected value or of `floor`, whichever is larger.
expect_close <- function(actual, expected, floor = 1e-6, tolerance = 1e-8, label = NULL) {
  actual <- as.double(unlist(actual))
  expected <- as.double(unlist(expected))
  error <- abs(actual - expected) / pmax(abs(expected), floor)
  same <- length(actual) == length(expected) && length(actual) > 0 &&
    all(is.na(actual) == is.na(expected)) && all(error <= tolerance, na.rm = TRUE)
  expect(same, paste(label, "is", toString(actual), "but should be", toString(expected)))
}

expect_parity <- function(fit, reference, label = NULL) {
  fields <- c(
    "b", "beta", "se", "zval", "pval", "ci.lb", "ci.ub", "vb", "tau2", "se.tau2", "k", "p", "QE",
    "QEp", "QM", "QMp", "I2", "H2", "ddf", "s2w", "level", "yi", "vi", "btt",
    if (!is.null(reference$R2)) "R2"
  )
  for (field in fields) {
    floor <- if (field %in% c("pval", "QEp", "QMp", "se", "se.tau2")) 1e-299 else 1e-6
    expect_close(fit[[field]], reference[[field]], floor, label = paste(label, field))
  }
  shape <- function(x) list(lapply(x[c("b", "beta", "vb")], dim), is.null(x$R2), x$method, x$test)
  expect_identical(shape(fit), shape(reference))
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
