#' Plot a permutation distribution
#'
#' Draws a histogram of a statistic under all the arrangements that [kh_permute()] tried. A curve
#' shows the distribution that the fit's own test assumes, and a dashed line the observed value.
#'
#' @param x A result of [kh_permute()].
#' @param beta The coefficient whose statistic to show, by position or by a pattern in its name.
#' @param QM Whether to show the omnibus statistic instead; by default, if there are moderators and
#'   `beta` is not given.
#' @param breaks,xlim,ylim,xlab,main,col As for [graphics::hist()].
#' @param lwd Up to four line widths: of the observed value, the assumed distribution, a dotted
#'   kernel estimate of the density, and a line at 0. Those left out, or 0, are not drawn.
#' @param ... Further arguments for the histogram's plot.
#' @return The histogram, invisibly.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' plot(kh_permute(kh_pool(yi, vi, mods = ~ablat, data = trials), 2000, seed = 1), beta = 2)
#' @export
plot.kh_permutation <- function(x, beta = NULL,
                                QM = is.null(beta) && length(x$terms) > 1, # nolint: object_name.
                                breaks = 40, xlim = NULL, ylim = NULL, xlab = NULL, main = "",
                                col = "grey85", lwd = c(2, 2), ...) {
  if (is.null(x[["QM.perm"]])) {
    kh_stop("`x` has too many arrangements to have kept their statistics; use a smaller `iter`")
  }
  if (check_flag(QM, "QM") && !is.null(beta)) {
    kh_stop("Give only one of `beta` and `QM`")
  }
  shown <- if (QM) omnibus_distribution(x) else coefficient_distribution(x, beta)
  values <- shown$values[is.finite(shown$values)]
  if (length(values) < 2) {
    kh_stop("`x` has too few finite statistics to draw")
  }
  histogram <- graphics::hist(values, breaks, plot = FALSE)
  if (is.null(ylim)) {
    ylim <- c(0, max(histogram$density, shown$density(histogram$mids)))
  }
  graphics::plot(
    histogram,
    freq = FALSE, xlim = if (is.null(xlim)) range(histogram$breaks) else xlim, ylim = ylim,
    xlab = c(xlab, shown$label)[1], main = main, col = col, ...
  )
  draw_over_histogram(shown, values, c(as_numbers(lwd, "lwd"), 0, 0, 0, 0))
  invisible(histogram)
}

draw_over_histogram <- function(shown, values, lwd) {
  ends <- graphics::par("usr")
  at <- seq(ends[1], ends[2], length.out = 400)
  if (lwd[1] > 0) graphics::abline(v = shown$observed, lty = "dashed", lwd = lwd[1])
  if (lwd[2] > 0) graphics::lines(at, shown$density(at), lwd = lwd[2])
  if (lwd[3] > 0) graphics::lines(stats::density(values), lty = "dotted", lwd = lwd[3])
  if (lwd[4] > 0) graphics::abline(v = 0, lwd = lwd[4])
}

coefficient_distribution <- function(x, beta) {
  j <- if (is.null(beta)) 1 else as_tested(beta, x$terms)
  if (length(j) > 1) {
    kh_stop("`beta` must pick one coefficient, but picks ", list_some(x$terms[j]))
  }
  list(
    values = x$zval.perm[[j]], observed = x$zval[j],
    label = paste(if (is.na(x$ddf)) "z" else "t", "statistic of", x$terms[j]),
    density = function(at) stats::dt(at, if (is.na(x$ddf)) Inf else x$ddf)
  )
}

omnibus_distribution <- function(x) {
  df <- x$QMdf
  is_f <- !is.na(df[2])
  list(
    values = x$QM.perm, observed = x$QM,
    label = paste("Omnibus", if (is_f) "F" else "chi-square", "statistic"),
    density = function(at) if (is_f) stats::df(at, df[1], df[2]) else stats::dchisq(at, df[1])
  )
}
