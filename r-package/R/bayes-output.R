#' @export
print.kh_bayes <- function(x, digits = 4, ...) {
  size <- count_studies(max(x$study))
  if (anyDuplicated(x$study) > 0) {
    size <- paste(length(x$study), "observations in", size)
  }
  writeLines(c(paste0("Bayesian meta-analysis of ", size, " (model ", x$model, ")"), ""))
  cells <- c(
    lapply(x$summary[c("mean", "sd", "median")], format_number, digits, x$summary$sd),
    list(format_bounds(x$intervals, digits))
  )
  names(cells) <- c("Mean", "SD", "Median", paste(format_level(x$level), "credible interval"))
  write_table(rownames(x$summary), cells)
  writeLines("")
  print_beside_frequentist(x, digits)
  writeLines(c(
    "", format_probability("P(mu > 0)", x$p.positive, digits),
    if (!is.na(x$p.phi)) format_probability("P(phi > 1)", x$p.phi, digits),
    paste("Integration error:", describe_integration_error(x))
  ))
  write_notes(c(x$notes, sub("^(.)", "For Knapp-Hartung: \\1", x$frequentist$notes)))
  invisible(x)
}

print_beside_frequentist <- function(x, digits) {
  measure <- measure_of(x$measure)
  fit <- x$frequentist
  rows <- list(
    estimate = c(x$summary$median[1], fit$b), ci.lb = c(x$intervals$ci.lb[1], fit$ci.lb),
    ci.ub = c(x$intervals$ci.ub[1], fit$ci.ub)
  )
  cells <- list(
    format_estimates(rows, digits, measure$back)$estimate,
    format_bounds(rows, digits, measure$back),
    format_interval(c(x$pi.lb, fit$pi.lb), c(x$pi.ub, fit$pi.ub), digits, measure)
  )
  names(cells) <- c(capitalise(measure$name), paste(format_level(x$level), "interval"), "New study")
  write_table(c("Posterior median", "Knapp-Hartung"), cells)
}

# Quadrature gives probabilities to an absolute accuracy, so none is shown as 0 or 1.
format_probability <- function(name, p, digits) {
  digits <- min(digits, 6)
  if (p > 1 - 10^-digits) {
    return(paste(name, ">", format_fixed(1 - 10^-digits, digits)))
  }
  format_p(p, digits, name)
}

#' @rdname kh_bayes
#' @export
plot.kh_bayes <- function(x, ...) {
  reply <- engine_bayes("densities", x)
  parameters <- rownames(x$summary)
  old <- graphics::par(mfrow = c(1, length(parameters)), mar = c(4.5, 4, 3, 1))
  on.exit(graphics::par(old))
  curves <- lapply(seq_along(parameters), function(i) {
    columns <- c("x", "prior", "posterior")
    curve <- as_table(structure(reply[paste0(columns, i)], names = columns))
    draw_densities(curve, x$intervals[i, ], as.name(parameters[i]), list(...))
    curve
  })
  invisible(structure(curves, names = parameters))
}

draw_densities <- function(curve, interval, label, given) {
  empty_plot(
    list(
      xlim = range(curve$x), ylim = c(0, max(curve$prior, curve$posterior)),
      xlab = as.expression(label), ylab = "Density"
    ),
    given
  )
  x <- c(
    interval$ci.lb, curve$x[curve$x > interval$ci.lb & curve$x < interval$ci.ub], interval$ci.ub
  )
  heights <- stats::approx(curve$x, curve$posterior, x, rule = 2)$y
  graphics::polygon(c(x[1], x, x[length(x)]), c(0, heights, 0), col = ink[["band"]], border = NA)
  graphics::lines(curve$x, curve$posterior, col = ink[["main"]], lwd = 2)
  graphics::lines(curve$x, curve$prior, col = ink[["prediction"]], lty = 2)
  top_legend(c("Posterior", "Prior"), col = ink[c("main", "prediction")], lwd = 2:1, lty = 1:2)
}
