#' @export
print.kh_bayes <- function(x, digits = 4, ...) {
  digits <- digits_of(x, digits)
  measure <- measure_of(x)
  size <- count_studies(max(x$study))
  if (anyDuplicated(x$study) > 0) {
    size <- paste(length(x$study), "observations in", size)
  }
  writeLines(c(
    paste0("Bayesian meta-analysis of ", size, " (model ", x$model, ")"),
    scale_line(measure, natural = FALSE), describe_priors(x), ""
  ))
  cells <- c(
    lapply(x$summary[c("mean", "sd", "median")], format_number, digits, x$summary$sd),
    list(format_bounds(x$intervals, digits))
  )
  names(cells) <- c("Mean", "SD", "Median", paste(format_level(x$level), "credible interval"))
  write_table(rownames(x$summary), cells)
  writeLines("")
  print_beside_frequentist(x, measure, digits)
  writeLines(c(
    "", probability_lines(x, measure, digits),
    paste("Integration error:", describe_integration_error(x))
  ))
  write_notes(bayes_notes(x, measure))
  invisible(x)
}

describe_priors <- function(x) {
  scales <- vapply(x$scales, function(s) if (s < 1e-4) format_number(s, 4) else format_plain(s), "")
  paste("Priors:", switch(x$model,
    normal = paste("mu flat, tau half-normal with scale", scales[2]),
    t_approx = paste0(
      "mu t(", format_plain(max(x$study) - 1), "), tau half-Cauchy; scales ",
      list_words(scales[1:2])
    ),
    hksj = paste("mu normal, tau half-Cauchy, phi half-t(3); scales", list_words(scales))
  ))
}

pooled_posterior <- function(x) {
  list(
    estimate = x$summary$median[1], ci.lb = x$intervals$ci.lb[1], ci.ub = x$intervals$ci.ub[1],
    pi.lb = x$pi.lb, pi.ub = x$pi.ub
  )
}

pooled_frequentist <- function(fit) {
  c(list(estimate = fit$b[1]), fit[c("ci.lb", "ci.ub", "pi.lb", "pi.ub")])
}

print_beside_frequentist <- function(x, measure, digits) {
  rows <- Map(c, pooled_posterior(x), pooled_frequentist(x$frequentist))
  cells <- list(
    format_estimates(rows, digits, measure$back)$estimate,
    format_bounds(rows, digits, measure$back),
    ifelse(is.na(rows$pi.lb), "", format_interval(rows$pi.lb, rows$pi.ub, digits, measure))
  )
  names(cells) <- c(capitalise(measure$name), paste(format_level(x$level), "interval"), "New study")
  write_table(c("Posterior median", test_label(test_used(x$frequentist))), cells)
}

# Quadrature gives probabilities to an absolute accuracy, so none has more than six decimals.
probability_lines <- function(x, measure, digits) {
  digits <- min(digits, 6)
  above <- if (isTRUE(measure$null == 0)) x$p.positive else x[["p.above.null"]]
  c(
    if (!is.na(measure$null) && !is.null(above)) {
      null <- if (is.null(measure$back)) measure$null else measure$back(measure$null)
      name <- if (is_unknown_scale(measure)) "mu" else paste("pooled", measure$name)
      format_p(above, digits, paste0("P(", name, " > ", format_plain(null), ")"))
    },
    if (!is.na(x$p.phi)) format_p(x$p.phi, digits, "P(phi > 1)")
  )
}

bayes_notes <- function(x, measure) {
  fit <- x$frequentist
  frequentist <- c(fit$notes, bounds_caution(pooled_frequentist(fit), measure))
  c(
    x$notes, measure$note,
    if (max(x$study) == 1) "One study says nothing about tau, so its posterior is its prior.",
    sub("confidence", "credible", bounds_caution(pooled_posterior(x), measure)),
    if (length(frequentist) > 0) paste0("For ", test_label(test_used(fit)), ": ", frequentist)
  )
}
