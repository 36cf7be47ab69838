#' @rdname print.kh_fit
#' @export
summary.kh_fit <- function(object, ..., digits = NULL) {
  warn_unused(...)
  if (!is.null(digits)) {
    object$digits <- digits_of(object, digits)
  }
  object$heterogeneity <- profile_of(object)
  object$likelihood <- if (!uses_counts(object)) likelihood_of(object)
  object$comparison <- if (has_comparison(object)) kh_compare(object)
  class(object) <- c("summary.kh_fit", "kh_fit")
  object
}

uses_counts <- function(fit) {
  fit$method %in% c("MH", "Peto", "DLMH")
}

# The result of kh_heterogeneity(), or NULL for a fit that has none.
profile_of <- function(fit) {
  if (has_tau2(fit) && fit$k > fit$p && !uses_counts(fit)) quietly(kh_heterogeneity(fit))
}

is_empty_profile <- function(profile) {
  isTRUE(profile$ci.ub[1] == 0)
}

has_comparison <- function(fit) {
  fit$k > fit$p && !fit$method %in% c("MH", "Peto")
}

#' @export
print.summary.kh_fit <- function(x, digits = NULL, ...) {
  warn_unused(...)
  digits <- digits_of(x, digits)
  print.kh_fit(x, digits)
  if (!is.null(x[["heterogeneity"]])) {
    print_profile(x, digits)
  }
  if (!is.null(x[["likelihood"]]) && x$k > x$p) {
    criteria <- format_fixed(unlist(x$likelihood[c("value", "AIC", "BIC")]), 2)
    name <- if (x$method == "REML") "Restricted log-likelihood" else "Log-likelihood"
    writeLines(c("", paste(c(name, "AIC", "BIC"), "=", criteria, collapse = ", ")))
  }
  if (!is.null(x[["comparison"]])) {
    writeLines("")
    print(x$comparison, digits)
  }
  invisible(x)
}

print_profile <- function(x, digits) {
  profile <- x$heterogeneity
  cells <- list(
    format_number(profile$estimate, digits), format_interval(profile$ci.lb, profile$ci.ub, digits)
  )
  names(cells) <- c("Estimate", paste(format_level(x$level), "CI (Q-profile)"))
  writeLines("")
  write_table(c("tau^2", "tau", "I^2 (%)", "H^2"), cells[c(!x$tau2.fix, TRUE)])
  write_notes(c(
    if (x$tau2.fix) "These intervals come from the data, and do not use the fixed tau^2.",
    if (is_empty_profile(profile)) {
      "The studies agree more closely than chance allows, so these intervals are empty."
    }
  ))
}

#' @export
coef.summary.kh_fit <- function(object, ...) {
  table <- estimates_of(object)
  if (all(is.na(object$ddf))) {
    return(table[names(table) != "ddf"])
  }
  structure(table, names = c("estimate", "se", "tval", "df", "pval", "ci.lb", "ci.ub"))
}
