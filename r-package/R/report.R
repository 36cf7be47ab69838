#' Methods and Results text for a manuscript
#'
#' Writes two paragraphs that describe this fit and no other: its model, estimator and test, its
#' numbers, how they compare with the conventional ones, and anything that it warned of.
#'
#' @param fit A result of [kh_pool()].
#' @param transf A monotone function that puts the effect on the scale to report, such as `exp`. By
#'   default ratios, correlations and proportions are reported on their natural scale. With
#'   moderators, coefficients are transformed only if it is given.
#' @param digits The least number of decimals.
#' @return A list of class `kh_report`: the strings `methods` and `results`, and the `references`
#'   that they cite.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_report(kh_pool(yi, vi, data = trials))
#' @export
kh_report <- function(fit, transf = NULL, digits = 2) {
  check_fit(fit)
  check_count(digits, "digits", 1, 15)
  scale <- report_scale(fit, transf)
  methods <- paste(methods_sentences(fit), collapse = " ")
  estimate_sentences <- if (is_plain(fit)) pooled_sentences else regression_sentences
  results <- c(
    estimate_sentences(fit, scale, digits),
    if (fit$k > 1) heterogeneity_sentence(fit, digits),
    if (fit$k > 1) comparison_sentence(fit, scale, digits),
    caution_sentences(fit)
  )
  cited <- vapply(names(bibliography), grepl, NA, x = methods, fixed = TRUE)
  structure(
    list(
      methods = methods, results = paste(results, collapse = " "),
      references = unname(bibliography[cited])
    ),
    class = "kh_report"
  )
}

#' @export
print.kh_report <- function(x, ...) {
  writeLines(c("Methods", strwrap(x$methods, 80), "", "Results", strwrap(x$results, 80)))
  if (length(x$references) > 0) {
    writeLines(c("", "References", strwrap(x$references, 80, exdent = 2)))
  }
  invisible(x)
}

# The function to apply to effects, and what to call the result.
report_scale <- function(fit, transf) {
  measure <- measure_of(fit$measure)
  if (is.null(transf) && is_plain(fit)) {
    transf <- measure$back
  }
  name <- if (is.null(transf) || identical(transf, identity)) {
    paste(c(measure$scale, measure$name), collapse = " ")
  } else if (identical(deparse(transf), deparse(measure$back))) {
    measure$name
  } else {
    "effect, after transformation,"
  }
  list(transf = transf, name = name)
}

pooled_sentences <- function(fit, scale, digits) {
  subject <- if (fit$k == 1) "The one study's" else paste("Across", fit$k, "studies the pooled")
  prediction <- list(ci.lb = fit$pi.lb, ci.ub = fit$pi.ub)
  c(
    paste0(
      subject, " ", scale$name, " was ",
      format_with_interval(estimates_of(fit), fit$level, digits, scale$transf),
      "; ", format_statistic(fit$zval, fit$ddf, fit$pval, 3), "."
    ),
    if (fit$k > 1 && !is.na(fit$pi.lb)) {
      paste0(
        "The ", format_level(fit$level),
        " prediction interval for the true effect in a new study was ",
        format_bounds(prediction, digits, scale$transf), "."
      )
    }
  )
}

regression_sentences <- function(fit, scale, digits) {
  statistics <- mapply(format_statistic, fit$zval, fit$ddf, fit$pval, 3)
  coefficients <- format_with_interval(estimates_of(fit), fit$level, digits, scale$transf)
  unit <- if (is.null(scale$transf)) paste("for the", scale$name) else "after transformation"
  c(
    paste0(
      "In ", count_studies(fit$k), " the coefficients ", unit, " were: ",
      paste0(
        sub("^intrcpt$", "intercept", rownames(fit$b)), " ", coefficients, ", ", statistics,
        collapse = "; "
      ),
      "."
    ),
    paste0(
      "The test of ", paste(rownames(fit$b)[fit$btt], collapse = ", "), " gave ",
      format_omnibus(fit$QM, c(length(fit$btt), fit$ddf), fit$QMp, 3), "."
    )
  )
}

heterogeneity_sentence <- function(fit, digits) {
  tau2 <- if (!is_equal_effects(fit$method)) paste("tau^2 =", format_number(fit$tau2, digits))
  if (!is.null(tau2) && !fit$tau2.fix) {
    profile <- quietly(kh_heterogeneity(fit))
    tau2 <- paste0(tau2, " (", format_level(fit$level), " CI ", if (profile$ci.ub[1] == 0) {
      "empty, since the studies agree more closely than chance allows"
    } else {
      paste(format_number(c(profile$ci.lb[1], profile$ci.ub[1]), digits), collapse = " to ")
    }, ")")
  }
  paste0(
    if (is_plain(fit)) "Heterogeneity was " else "Residual heterogeneity was ",
    paste(c(tau2, heterogeneity_parts(fit, 3)), collapse = ", "), "."
  )
}

comparison_sentence <- function(fit, scale, digits) {
  if (is_equal_effects(fit$method) && fit$test == "z") {
    return(NULL)
  }
  comparison <- kh_compare(fit)
  others <- comparison$table[comparison$table$test %in% setdiff(c("z", "knha"), fit$test), ]
  c(
    if (is_plain(fit)) {
      paste0(
        "The ", ifelse(others$test == "z", "conventional (Wald)", "unmodified Knapp-Hartung"),
        " interval was ",
        format_bounds(others, digits, scale$transf), " (", format_p(others$pval, 3, "p"), ")."
      )
    },
    paste0(
      "On the scale of analysis, the ", if (!fit$test %in% c("z", "knha")) "unmodified ",
      "Knapp-Hartung adjustment made ", if (is_plain(fit)) "the interval " else "each interval ",
      describe_width_change(comparison), " than the conventional one, and ",
      if (comparison$significance.changed) "changed" else "did not change",
      " statistical significance at the ", format_level(1 - fit$level), " level."
    )
  )
}

caution_sentences <- function(fit) {
  omitted <- if ("missing" %in% names(fit$notes)) "Studies with missing values were excluded."
  c(
    omitted,
    fit$notes[names(fit$notes) %in% c("inexact", "zero_width", "zero_variance", "redundant")]
  )
}
