# What the plots share.

ink <- c(
  main = "#14375E", other = "grey45", study = "#8FB0D6", band = "#D5E1EF", prediction = "#A8401E"
)

# Draws an axis over `limits`, which are on the scale of analysis, labelled on the natural scale.
effect_axis <- function(side, limits, measure, ...) {
  ticks <- effect_ticks(limits, measure)
  at <- if (is.null(measure$forth)) ticks else measure$forth(ticks)
  labels <- vapply(ticks, format, "", digits = 10, scientific = 3)
  inside <- is.finite(at) & at >= limits[1] & at <= limits[2]
  graphics::axis(side, at = limits, labels = FALSE, lwd.ticks = 0, ...)
  graphics::axis(side, at = at[inside], labels = labels[inside], lwd = 0, lwd.ticks = 1, ...)
}

effect_ticks <- function(limits, measure) {
  if (is.null(measure$back)) {
    return(pretty(limits))
  }
  if (measure$scale == "logit" && diff(limits) > 3) {
    return(c(0.001, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 0.999))
  }
  if (measure$scale != "log" || diff(limits) < log(4)) {
    return(pretty(measure$back(limits)))
  }
  decades <- pmin(pmax(limits / log(10), -300), 300)
  powers <- floor(decades[1]):ceiling(decades[2])
  if (diff(decades) < 2.5) {
    return(as.vector(c(1, 2, 5) %o% 10^powers))
  }
  10^powers[powers %% ceiling(diff(decades) / 5) == 0]
}

effect_title <- function(measure) {
  paste0(
    capitalise(measure$name), if (!is.null(measure$scale)) paste0(" (", measure$scale, " scale)")
  )
}

padded_range <- function(...) {
  values <- c(...)
  limits <- range(values[is.finite(values)])
  limits + c(-1, 1) * 0.04 * if (diff(limits) > 0) diff(limits) else 1
}

# Opens an empty plot. The user's graphical arguments replace the defaults.
empty_plot <- function(defaults, given) {
  do.call(graphics::plot.default, c(
    list(x = NA, type = "n", bty = "l", las = 1),
    defaults[!names(defaults) %in% names(given)], given
  ))
}

# A legend in one row above the plot, where it hides no data.
top_legend <- function(labels, ...) {
  graphics::legend(
    "bottom",
    legend = labels, horiz = TRUE, inset = 1, xpd = NA, bty = "n", cex = 0.8, ...
  )
}
