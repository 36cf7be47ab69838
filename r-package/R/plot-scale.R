# The scale on which a plot labels its effects.

# The measure of `source`, a fit or the settings of a result, as a plot needs it. `null` and
# `possible` are on the scale of analysis, and `falls` tells a decreasing transformation. A `transf`
# must be monotone over `effects`.
plot_measure <- function(source, transf = NULL, effects = source$yi) {
  measure <- analysis_scale(source)
  if (!is.null(transf)) {
    measure <- transformed_measure(measure, as_transformation(transf), padded_range(effects))
  }
  ends <- padded_range(effects)
  measure$falls <- !is.null(measure$back) && isTRUE(diff(measure$back(ends)) < 0)
  measure
}

analysis_scale <- function(source) {
  measure <- measure_of(source)
  if (is.na(measure$null)) {
    measure$null <- NULL
  }
  measure$possible <- if (is.null(measure$forth)) measure$range else measure$forth(measure$range)
  measure
}

# The engine tests against zero, which is not every measure's value of no effect.
has_test <- function(measure) {
  isTRUE(measure$null == 0)
}

# Moves the rows to where the axis has their back-transformed values. A double arcsine depends on
# each study's size, and some scales end, as the arcsine does at a proportion of 0.
rows_on_axis <- function(rows, measure) {
  if (is.null(measure$code) || is.null(measure$back)) {
    return(rows)
  }
  rows <- at_own_sizes(rows, measure)
  for (name in c("estimate", "ci.lb", "ci.ub", "fitted")) {
    values <- rows[[name]]
    ended <- clamp(values, measure$possible[1], measure$possible[2])
    is_same <- which(abs(measure$back(values) - measure$back(ended)) < 1e-12)
    rows[[name]] <- replace(values, is_same, ended[is_same])
  }
  rows
}

# For plots that must leave the studies on the scale of analysis.
size_caption <- function(measure) {
  if (is_sized(measure)) "The axis is labelled for the harmonic mean of the study sizes"
}

transformed_measure <- function(measure, back, ends) {
  grid <- seq(ends[1], ends[2], length.out = 50)
  values <- suppressWarnings(back(grid))
  directions <- unique(sign(diff(values[!is.na(values)])))
  # The grid runs a little beyond the effects, where the function need not be defined.
  if (sum(is.na(values)) > 4 || length(setdiff(directions, c(0, NaN))) != 1) {
    kh_stop("`transf` must be defined for all the effects, and either rise or fall over them")
  }
  is_same_as <- function(other) isTRUE(all.equal(values, other(grid), tolerance = 1e-12))
  if (is_same_as(if (is.null(measure$back)) identity else measure$back)) {
    return(measure)
  }
  kept <- list(null = measure$null, possible = c(-Inf, Inf))
  if (is_same_as(identity)) {
    return(c(kept, list(name = analysed_name(measure))))
  }
  if (is_same_as(exp)) {
    return(c(kept, plain_scales$log, list(name = "exp(effect)", scale = "log", unnamed = TRUE)))
  }
  c(kept, list(
    name = "transformed effect", back = back, forth = inverse_of(back, ends), unnamed = TRUE
  ))
}

# Places the labels of an axis, by bisection outwards from `ends`. NA where `f` never gets there.
inverse_of <- function(f, ends) {
  solve_for <- function(value) {
    miss <- function(x) suppressWarnings(f(x)) - value
    steps <- diff(ends) * 2^(-4:20)
    grid <- c(ends[1] - rev(steps), seq(ends[1], ends[2], length.out = 9), ends[2] + steps)
    signs <- sign(miss(grid))
    crossings <- which(signs[-1] != signs[-length(signs)])
    if (length(crossings) == 0) {
      return(NA_real_)
    }
    at <- crossings[which.min(abs(crossings - length(grid) / 2))]
    bracket <- grid[at + 0:1]
    for (i in 1:60) {
      bracket[2 - isTRUE(sign(miss(mean(bracket))) == signs[at])] <- mean(bracket)
    }
    mean(bracket)
  }
  function(values) vapply(values, solve_for, 0)
}
