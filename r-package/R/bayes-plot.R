#' @rdname kh_bayes
#' @export
plot.kh_bayes <- function(x, ...) {
  reply <- engine_bayes("densities", x)
  measure <- measure_of(x)
  parameters <- rownames(x$summary)
  old <- graphics::par(c("mfrow", "cex", "mar", "oma"))
  on.exit(graphics::par(old))
  graphics::par(mfrow = c(1, length(parameters)))
  panels <- lapply(parameters, density_panel, measure)
  title_lines <- max(lengths(lapply(panels, `[[`, "xlab")))
  margins <- c(3 + title_lines, 4.2, if ("main" %in% names(list(...))) 3 else 1, 1)
  graphics::par(mar = margins, oma = c(0, 0, 2, 0), cex = 0.85)
  curves <- lapply(seq_along(parameters), function(i) {
    columns <- c("x", "prior", "posterior")
    curve <- as_table(structure(reply[paste0(columns, i)], names = columns))
    bounds <- c(x$intervals[i, ], x$summary[i, ])
    draw_densities(curve, bounds, panels[[i]], list(...))
    curve
  })
  density_legend(x)
  invisible(structure(curves, names = parameters))
}

# A panel's axis titles, the value to mark, and the measure whose natural scale labels its axis.
density_panel <- function(parameter, measure) {
  is_transformed <- !is.null(measure$scale)
  switch(parameter,
    mu = list(
      xlab = c(
        strwrap(paste("Pooled", measure$name), 26),
        if (is_transformed) paste0("(", measure$scale, " scale)") else "(mu)"
      ),
      ylab = if (is_transformed) paste("Density per", measure$scale, "unit") else "Density",
      mark = measure$null, measure = if (is_transformed) measure
    ),
    tau = list(
      xlab = c(
        "Between-study SD",
        strwrap(if (is_transformed) paste("(tau, in", measure$scale, "units)") else "(tau)", 24)
      ),
      ylab = "Density", mark = NA
    ),
    phi = list(xlab = c("Factor on standard", "errors (phi)"), ylab = "Density", mark = 1)
  )
}

draw_densities <- function(curve, interval, panel, given) {
  # The whole of a heavy tail would squeeze the peak against one side.
  shown <- range(interval$ci.lb, interval$ci.ub, interval$q025, interval$q975)
  limits <- clamp(shown + c(-0.4, 0.4) * diff(shown), min(curve$x), max(curve$x))
  empty_plot(
    list(
      xlim = limits, ylim = c(0, max(curve$prior, curve$posterior, na.rm = TRUE)), xlab = "",
      ylab = panel$ylab, xaxt = if (is.null(panel$measure)) "s" else "n"
    ),
    given
  )
  if (!"xlab" %in% names(given) && !identical(given[["ann"]], FALSE)) {
    graphics::title(xlab = paste(panel$xlab, collapse = "\n"), line = 1.5 + length(panel$xlab))
  }
  if (!is.null(panel$measure) && !"xaxt" %in% names(given) && !identical(given[["axes"]], FALSE)) {
    effect_axis(1, graphics::par("usr")[1:2], panel$measure)
  }
  shade_interval(curve, interval)
  graphics::abline(v = panel$mark, col = ink[["other"]], lty = 3)
  graphics::lines(curve$x, curve$posterior, col = ink[["main"]], lwd = 2)
  graphics::lines(curve$x, curve$prior, col = ink[["prediction"]], lty = 2)
}

shade_interval <- function(curve, interval) {
  ends <- clamp(c(interval$ci.lb, interval$ci.ub), min(curve$x), max(curve$x))
  x <- c(ends[1], curve$x[curve$x > ends[1] & curve$x < ends[2]], ends[2])
  heights <- stats::approx(curve$x, curve$posterior, x)$y
  graphics::polygon(c(ends[1], x, ends[2]), c(0, heights, 0), col = ink[["band"]], border = NA)
}

# One legend across the top of all the panels.
density_legend <- function(x) {
  labels <- c(
    "Posterior", if (x$model == "normal") "Prior (flat for mu)" else "Prior",
    paste(format_level(x$level), "credible interval")
  )
  graphics::legend(
    graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(1, "ndc"), labels,
    xjust = 0.5, horiz = TRUE, xpd = NA, bty = "n", col = ink[c("main", "prediction", "band")],
    lty = c(1, 2, NA), lwd = c(2, 1, NA), pch = c(NA, NA, 15), pt.cex = 2.2, cex = 0.9
  )
}
