#' Print or summarise a fit
#'
#' The printout has the estimate, its interval and test, the conventional interval beside it, the
#' prediction interval and the heterogeneity. Ratios, correlations and proportions are shown on
#' their natural scale. `summary()` adds the intervals of [kh_heterogeneity()], the likelihood and
#' [kh_compare()].
#'
#' @param x,object A result of [kh_pool()].
#' @param digits The least number of decimals.
#' @param ... Not used.
#' @return `print()` returns its argument invisibly. `summary()` returns the fit with the further
#'   elements `heterogeneity`, `likelihood` and `comparison`; `coef()` of that is a data frame.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' summary(kh_pool(yi, vi, data = trials))
#' @export
print.kh_fit <- function(x, digits = 4, ...) {
  check_count(digits, "digits", 1, 15)
  writeLines(c(fit_title(x), ""))
  if (is_plain(x)) print_pooled(x, digits) else print_regression(x, digits)
  if (x$k > 1) {
    writeLines(heterogeneity_line(x, digits))
  }
  write_paragraphs(significance_note(x))
  write_notes(x$notes)
  invisible(x)
}

#' @rdname print.kh_fit
#' @export
summary.kh_fit <- function(object, ...) {
  has_tau2 <- object$k > 1 && !is_equal_effects(object$method)
  object$heterogeneity <- if (has_tau2) quietly(kh_heterogeneity(object))
  object$likelihood <- likelihood_of(object)
  object$comparison <- if (object$k > 1) kh_compare(object)
  class(object) <- c("summary.kh_fit", "kh_fit")
  object
}

#' @export
print.summary.kh_fit <- function(x, digits = 4, ...) {
  print.kh_fit(x, digits)
  if (!is.null(x$heterogeneity)) {
    cells <- list(
      format_number(x$heterogeneity$estimate, digits),
      format_interval(x$heterogeneity$ci.lb, x$heterogeneity$ci.ub, digits)
    )
    names(cells) <- c("Estimate", paste(format_level(x$level), "CI (Q-profile)"))
    writeLines("")
    write_table(c("tau^2", "tau", "I^2 (%)", "H^2"), cells)
  }
  criteria <- format_fixed(unlist(x$likelihood[c("value", "AIC", "BIC")]), 2)
  name <- if (x$method == "REML") "Restricted log-likelihood" else "Log-likelihood"
  writeLines(c("", paste(c(name, "AIC", "BIC"), "=", criteria, collapse = ", ")))
  if (!is.null(x$comparison)) {
    writeLines("")
    print(x$comparison, digits)
  }
  invisible(x)
}

#' @export
coef.summary.kh_fit <- function(object, ...) {
  table <- estimates_of(object)
  if (is.na(object$ddf)) {
    return(table[names(table) != "ddf"])
  }
  structure(table, names = c("estimate", "se", "tval", "df", "pval", "ci.lb", "ci.ub"))
}

fit_title <- function(fit) {
  is_equal <- is_equal_effects(fit$method)
  details <- c(
    if (fit$tau2.fix) "tau^2 fixed" else if (!is_equal && fit$k > 1) fit$method,
    if (fit$method == "DLIT" && !fit$tau2.fix) "as in metafor 3.8-1",
    if (fit$solver == "exact") "exact solver",
    if (!is.null(fit$weights)) "user weights"
  )
  paste0(
    if (is_equal) "Equal-effects" else "Random-effects",
    if (is_plain(fit)) " meta-analysis of " else " meta-regression of ", count_studies(fit$k),
    if (length(details) > 0) paste0(" (", paste(details, collapse = ", "), ")")
  )
}

print_pooled <- function(fit, digits) {
  measure <- measure_of(fit$measure)
  rows <- estimates_of(fit)
  if (has_other(fit)) {
    rows <- as_table(Map(c, rows, estimates_of(fit, other = TRUE)))
  }
  labels <- c(test_label(fit$test), other_label(fit))[seq_len(nrow(rows))]
  write_table(labels, estimate_cells(rows, fit$level, digits, measure))
  if (fit$k > 1 || !is.null(measure$back)) {
    writeLines("")
  }
  if (!is.null(measure$back)) {
    own <- estimate_cells(estimates_of(fit), fit$level, digits)
    writeLines(paste0(
      "On the ", measure$scale, " scale: ", own[[1]], " (SE ", own[[2]], "), ", names(own)[3], " ",
      own[[3]]
    ))
  }
  if (!is.na(fit$pi.lb) && fit$k > 1) {
    writeLines(paste(
      format_level(fit$level), "prediction interval for a new study:",
      format_interval(fit$pi.lb, fit$pi.ub, digits, measure)
    ))
  }
}

print_regression <- function(fit, digits) {
  scale <- measure_of(fit$measure)$scale
  for (other in c(FALSE, TRUE)[seq_len(1 + has_other(fit))]) {
    label <- if (other) other_label(fit) else test_label(fit$test)
    writeLines(paste0(label, if (!is.null(scale)) paste(", on the", scale, "scale"), ":"))
    write_table(rownames(fit$b), estimate_cells(estimates_of(fit, other), fit$level, digits))
    writeLines("")
  }
  writeLines(paste0(
    "Test of ", list_some(rownames(fit$b)[fit$btt], 4), ": ",
    format_omnibus(fit$QM, c(length(fit$btt), fit$ddf), fit$QMp, digits)
  ))
  if (isTRUE(fit$R2 >= 0)) {
    writeLines(paste0("Heterogeneity explained: R^2 = ", format_fixed(fit$R2, 1), "%"))
  }
}

heterogeneity_line <- function(fit, digits) {
  tau2 <- if (!is_equal_effects(fit$method)) paste("tau^2 =", format_number(fit$tau2, digits))
  name <- if (is_plain(fit)) "Heterogeneity:" else "Residual heterogeneity:"
  paste(name, paste(c(tau2, heterogeneity_parts(fit, digits)), collapse = ", "))
}

heterogeneity_parts <- function(fit, digits) {
  if (!is.na(fit$QE)) {
    c(
      paste0("I^2 = ", format_fixed(fit$I2, 1), "%"),
      paste0("Q(", fit$k - fit$p, ") = ", format_fixed(fit$QE, 2)), format_p(fit$QEp, digits, "p")
    )
  }
}

significance_note <- function(fit) {
  own <- fit$ci.lb > 0 | fit$ci.ub < 0
  changed <- which(own != (fit$other.ci.lb > 0 | fit$other.ci.ub < 0))
  if (length(changed) == 0) {
    return(NULL)
  }
  labels <- c(test_label(fit$test), other_label(fit))
  paste0(
    "Significance changes: at the ", format_level(1 - fit$level), " level, ",
    paste0(
      if (is_plain(fit)) "the effect" else rownames(fit$b)[changed], " is significant by ",
      labels[2 - own[changed]], " but not by ", labels[1 + own[changed]],
      collapse = "; "
    ),
    "."
  )
}
