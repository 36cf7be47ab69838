#' Bubble plot of a meta-regression
#'
#' Draws the studies against one moderator, with areas that show their weights, and the fitted line
#' with its confidence band and prediction band.
#'
#' Every term of the formula that holds the moderator moves with it, so polynomials and splines give
#' curves. A factor gets an estimate for each level, and an interaction with a factor a line for
#' each. Other moderators are averaged over the studies, or held at the values in `at`, and the plot
#' names them.
#'
#' Columns that were computed beforehand, as in `mods = cbind(x, x^2)`, do not tell how they move
#' together. Where they are seen to, there is a warning, and each study's own fitted value is drawn
#' instead of a line. Not every such relation can be seen, so write the terms in a formula.
#'
#' @param fit A result of [kh_pool()] with moderators.
#' @param mod The moderator: a variable of the formula, or a coefficient by name or position. By
#'   default, the first. A term that stands alone, such as `log(dose)`, is itself the axis; give
#'   `"dose"` for the curve.
#' @param ... Arguments of [graphics::plot.default()], such as `xlab`. `ylim` is on the scale of
#'   analysis.
#' @param at A named list of values at which to hold other moderators.
#' @param label Which studies to name: `TRUE` for all, `"outside"` for those outside their
#'   prediction interval (without one, the confidence interval), or their labels.
#' @return Invisibly, a data frame of the line: `x`, and the columns of [predict.kh_fit()]. With a
#'   factor, `level` names the level; if the factor is the axis, `x` counts its levels from 0.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_bubble(kh_pool(yi, vi, mods = ~ablat, data = trials), xlab = "Latitude")
#' curved <- kh_pool(yi, vi, mods = ~ poly(ablat, 2) + year, data = trials)
#' kh_bubble(curved, "ablat", at = list(year = 1960))
#' @export
kh_bubble <- function(fit, mod = NULL, ..., at = NULL, label = FALSE) {
  check_fit(fit)
  if (is_plain(fit)) {
    kh_stop("A bubble plot needs a `fit` with moderators")
  }
  moderator <- bubble_moderator(fit, mod, at)
  named <- studies_to_label(label, fit, is_outside_band(fit))
  line <- bubble_line(fit, moderator)
  measure <- plot_measure(fit)
  x <- if (is.null(moderator$levels)) moderator$x else side_by_side(moderator$x)
  open_bubble_plot(fit, moderator, line, measure, list(...))
  key <- draw_bubble_fit(line, moderator, fit)
  graphics::abline(h = measure$null, col = "grey60", lty = 2)
  weights <- engine_on("studywise", fit)$weights
  size <- pmax(3 * sqrt(pmax(weights, 0) / max(weights)), 0.3)
  colour <- if (is.null(moderator$split)) 1 else as.integer(moderator$split$of_study)
  graphics::points(x, fit$yi, cex = size, col = line_colours[colour])
  label_points(x, fit$yi, study_names(fit$slab), named, 0.23 * size * em_size())
  effect_axis(2, graphics::par("usr")[3:4], measure, las = 1)
  top_legend(key)
  invisible(line)
}

# Told apart by readers with any common colour blindness.
line_colours <- c("#14375E", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#8C6D00")

is_outside_band <- function(fit) {
  own <- predictions(fit, fit$X)
  bounds <- own[if (anyNA(own$pi.lb)) c("ci.lb", "ci.ub") else c("pi.lb", "pi.ub")]
  fit$yi < bounds[[1]] | fit$yi > bounds[[2]]
}

# Spreads the studies of each level, in their order, so that they do not hide one another.
side_by_side <- function(x) {
  for (members in split(seq_along(x), x)) {
    x[members] <- x[members] + 0.5 * ((seq_along(members) - 0.5) / length(members) - 0.5)
  }
  x
}

open_bubble_plot <- function(fit, moderator, line, measure, given) {
  has_levels <- !is.null(moderator$levels)
  bands <- unlist(line[c("ci.lb", "ci.ub", if (is.null(moderator$split)) c("pi.lb", "pi.ub"))])
  # With few studies the bands are vast, and must not flatten the studies.
  core <- range(fit$yi, line$pred)
  reach <- 1.5 * max(diff(core), sqrt(fit$vi))
  empty_plot(
    list(
      xlim = if (has_levels) range(line$x) + c(-0.5, 0.5) else padded_range(moderator$x),
      ylim = padded_range(core, pmin(pmax(bands, core[1] - reach), core[2] + reach)),
      xaxt = if (has_levels) "n" else "s", yaxt = "n", xlab = moderator$name,
      ylab = effect_title(measure), cex.sub = 0.8,
      sub = paste(c(bubble_caption(moderator), size_caption(measure)), collapse = ". ")
    ),
    given
  )
  if (has_levels) {
    room <- 0.95 * graphics::par("pin")[1] / length(line$x)
    cex <- max(0.5, min(1, room / widest(words_of(line$level))))
    labels <- vapply(wrap_text(line$level, room / cex), paste, "", collapse = "\n")
    graphics::axis(1, line$x, labels = FALSE)
    graphics::mtext(labels, 1, 0, at = line$x, padj = 1, cex = cex * graphics::par("cex"))
  }
}

bubble_caption <- function(moderator) {
  if (length(moderator$tied) > 0) {
    return("Fitted values at each study's own moderators")
  }
  at <- vapply(moderator$at, function(value) {
    if (is.numeric(value)) format_plain(value) else as.character(value)
  }, "")
  parts <- c(
    if (length(at) > 0) paste("at", list_some(paste(names(at), "=", at), 4)),
    if (length(moderator$averaged) > 0) {
      paste("averaged over the studies'", list_some(moderator$averaged, 4))
    }
  )
  if (length(parts) > 0) paste("Fit", paste(parts, collapse = "; "))
}

# Returns the entries of the legend.
draw_bubble_fit <- function(line, moderator, fit) {
  level <- format_level(fit$level)
  interval <- key_entries(paste0(level, " CI, ", own_label(fit)), ink[["band"]], 8)
  if (!is.null(moderator$split)) {
    levels <- levels(moderator$split$of_study)
    parts <- split(line, factor(line$level, levels))
    colours <- line_colours[seq_along(parts)]
    Map(draw_band, parts, paste0(colours, "26"))
    Map(draw_curve, parts, "pred", col = colours, lwd = 2)
    return(rbind(key_entries(paste(moderator$split$name, "=", levels), colours, 2), interval))
  }
  if (!is.null(moderator$levels) || length(moderator$tied) > 0) {
    half <- if (is.null(moderator$levels)) 0.006 * diff(range(line$x)) else 0.35
    line <- as_steps(line, half)
  }
  draw_band(line, ink[["band"]])
  for (bound in c("pi.lb", "pi.ub")) {
    draw_curve(line, bound, col = ink[["prediction"]], lty = 3, lwd = 1.5)
  }
  draw_curve(line, "pred", col = ink[["main"]], lwd = 2)
  prediction <- key_entries(paste(level, "prediction interval"), ink[["prediction"]], 1.5, 3)
  rbind(interval, if (!all(is.na(line$pi.lb))) prediction)
}

# Makes each row a short level piece, not joined to the next.
as_steps <- function(line, half) {
  steps <- line[rep(seq_len(nrow(line)), each = 3), ]
  steps$x <- steps$x + c(-half, half, NA)
  steps
}

draw_band <- function(line, colour) {
  for (piece in split(line[!is.na(line$x), ], cumsum(is.na(line$x))[!is.na(line$x)])) {
    graphics::polygon(
      c(piece$x, rev(piece$x)), c(piece$ci.lb, rev(piece$ci.ub)), col = colour, border = NA
    )
  }
}

draw_curve <- function(line, y, ...) {
  graphics::lines(line$x, line[[y]], ...)
}
