# Where an axis has its ticks. Limits are on the scale of analysis, labels on the natural one.

# Returns the positions `at` and the `labels` of as many ticks as fit on an axis `inches` long.
effect_ticks <- function(limits, measure, inches, room = text_width) {
  labelled <- possible_part(limits, measure)
  best <- list(at = double(), labels = character())
  for (count in 6:1) {
    ticks <- ticks_within(round_values(labelled, measure, count), labelled, measure)
    if (length(ticks$at) < 3 && !is.null(measure$back)) {
      spaced <- ticks_within(spaced_values(labelled, measure, count), labelled, measure)
      ticks <- if (length(spaced$at) > length(ticks$at)) spaced else ticks
    }
    if (length(ticks$at) < 2 && length(best$at) >= 2) break
    best <- ticks
    if (have_room(best, inches / diff(limits), room)) {
      return(best)
    }
  }
  ends <- lapply(best, function(x) x[c(1, length(x))])
  if (have_room(ends, inches / diff(limits), room)) ends else lapply(best, `[`, 1)
}

have_room <- function(ticks, inches_per_unit, room) {
  sizes <- room(ticks$labels)
  all(diff(ticks$at) * inches_per_unit >= (sizes[-1] + sizes[-length(sizes)]) / 2 + 0.8 * em_size())
}

# Values that the measure cannot take get no label, unless the axis has no others.
possible_part <- function(limits, measure) {
  part <- c(max(limits[1], measure$possible[1]), min(limits[2], measure$possible[2]))
  if (part[1] < part[2]) part else limits
}

ticks_within <- function(values, limits, measure) {
  values <- unique(values[is.finite(values)])
  at <- if (is.null(measure$forth)) values else suppressWarnings(measure$forth(values))
  slack <- 1e-9 * diff(limits)
  inside <- which(at >= limits[1] - slack & at <= limits[2] + slack)
  inside <- inside[order(at[inside])]
  list(at = at[inside], labels = tick_labels(values[inside]))
}

# About `count` round values on the natural scale.
round_values <- function(limits, measure, count) {
  if (is.null(measure$back)) {
    return(evenly_round(limits, count))
  }
  if (is_logarithmic(measure) && diff(limits) >= log(4)) {
    return(round_ratios(limits, count))
  }
  # Even steps suit a scale that has an end, or is nearly straight between the limits.
  natural <- measure$back(seq(limits[1], limits[2], length.out = 5))
  steps <- abs(diff(natural))
  if (isTRUE(is.finite(measure$possible[1])) || isTRUE(max(steps) < 3 * min(steps))) {
    evenly_round(range(natural), count)
  } else {
    spaced_values(limits, measure, count)
  }
}

evenly_round <- function(limits, count) {
  values <- pretty(limits, count)
  round(values, 2 - floor(log10(values[2] - values[1])))
}

is_logarithmic <- function(measure) {
  identical(measure$scale, "log")
}

round_ratios <- function(limits, count) {
  decades <- pmin(pmax(limits / log(10), -300), 300)
  powers <- floor(decades[1]):ceiling(decades[2])
  if (5 * diff(decades) <= count - 1) {
    return(as.vector(c(1, 2, 3, 5, 7) %o% 10^powers))
  }
  if (3 * diff(decades) <= count + 1.5) {
    return(as.vector(c(1, 2, 5) %o% 10^powers))
  }
  10^powers[powers %% ceiling(diff(decades) / count) == 0]
}

# For any scale: the roundest values first, each if it keeps its distance from those before it.
spaced_values <- function(limits, measure, count) {
  back <- if (is.null(measure$back)) identity else measure$back
  forth <- if (is.null(measure$forth)) identity else measure$forth
  edges <- back(seq(limits[1], limits[2], length.out = 25))
  windows <- Map(range, edges[1:23], edges[3:25])
  values <- vapply(windows, roundest_between, 0)
  # Near 1, a proportion or correlation is round if what it lacks of 1 is.
  is_bounded <- isTRUE(measure$range[2] == 1)
  if (is_bounded) {
    lacking <- vapply(windows, function(ends) roundest_between(rev(1 - abs(ends))), 0)
    values <- c(values, signif(sign(edges[2:24]) * (1 - lacking), 14))
  }
  values <- unique(values[is.finite(values)])
  size <- if (is_bounded) pmin(abs(values), 1 - abs(values)) else abs(values)
  values <- c(signif(back(as.double(measure$null)), 12), values[order(roughness(size), -size)])
  at <- suppressWarnings(forth(values))
  kept <- integer()
  for (i in which(at >= limits[1] & at <= limits[2])) {
    if (all(abs(at[i] - at[kept]) >= 0.7 * diff(limits) / count)) kept <- c(kept, i)
  }
  values[kept]
}

# Least for 0, then 1, 5 and 2 times a power of ten, and then by the number of figures.
roughness <- function(size) {
  figures <- sub("0*e.*", "", sub(".", "", sprintf("%.10e", size), fixed = TRUE))
  rank <- match(figures, c("", "1", "5", "2"))
  ifelse(is.na(rank), 4 + nchar(figures), rank)
}

roundest_between <- function(ends) {
  if (!all(is.finite(ends)) || ends[1] == ends[2]) {
    return(NA_real_)
  }
  steps <- as.vector(c(1, 0.5, 0.2) %o% 10^(ceiling(log10(max(abs(ends)))) - 0:14))
  values <- signif(ceiling(min(ends) / steps) * steps, 14)
  values[values <= max(ends)][1]
}
