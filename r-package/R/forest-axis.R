# The scale, limits and labels of a forest plot's axis.

forest_axis <- function(rows, measure, xlim, xlab, favours) {
  favours <- as_favours(favours, measure)
  studies <- limits_for_studies(rows, measure, !is.null(favours))
  limits <- if (is.null(xlim)) studies else as_limits(xlim, measure)
  if (!is.null(favours) && !(limits[1] < measure$null && measure$null < limits[2])) {
    kh_stop("With `favours`, `xlim` must reach to both sides of no effect")
  }
  is_named <- isTRUE(measure$unnamed) && is.character(check_title(xlab, "xlab")) && nzchar(xlab)
  list(
    measure = measure, limits = limits, studies = studies, favours = favours,
    title = if (is.null(check_title(xlab, "xlab"))) effect_title(measure) else xlab,
    name = if (is_named) xlab else capitalise(measure$name)
  )
}

as_favours <- function(favours, measure) {
  if (is.null(favours)) {
    return(NULL)
  }
  if (is.null(measure$null)) {
    kh_stop("`favours` needs a value of no effect, and the ", measure$name, " has none")
  }
  labels <- check_pair(favours, "favours")
  is_whole <- inherits(favours, "AsIs") | grepl("^favou?rs ", tolower(labels))
  ifelse(is_whole, labels, paste("Favours", labels))
}

limits_for_studies <- function(rows, measure, needs_sides) {
  studies <- rows[rows$kind == "study" & is.finite(rows$ci.lb), ]
  # One study that tells next to nothing must not shrink the others to dots.
  widths <- studies$ci.ub - studies$ci.lb
  usual <- sort(widths)[ceiling(nrow(studies) / 2)]
  studies <- studies[widths <= 200 * usual | usual == 0, ]
  centres <- range(
    studies$estimate, rows$estimate[rows$kind != "study"], rows$fitted, finite = TRUE
  )
  reach <- 10 * max(usual, diff(centres) / 10, na.rm = TRUE)
  limits <- range(
    centres, clamp(c(studies$ci.lb, studies$ci.ub), centres[1] - reach, centres[2] + reach)
  )
  within <- function(values, share) {
    values[which(abs(values - mean(limits)) <= (0.5 + share) * diff(limits))]
  }
  limits <- range(limits, if (needs_sides) measure$null else within(measure$null, 4))
  limits <- range(limits, within(c(rows$ci.lb, rows$ci.ub)[rows$kind != "study"], 0.35))
  if (needs_sides) {
    # Each side needs room for its label.
    limits <- range(limits, measure$null - 0.5 * (limits - measure$null))
  }
  inside_range(padded_range(limits), measure, centres)
}

# An axis does not run to values that the measure cannot take, unless an estimate is there.
inside_range <- function(limits, measure, centres) {
  possible <- range(measure$possible, centres)
  c(max(limits[1], possible[1]), min(limits[2], possible[2]))
}

as_limits <- function(xlim, measure) {
  limits <- as_numbers(xlim, "xlim")
  is_valid <- length(limits) == 2 && !anyNA(limits) && limits[1] < limits[2]
  if (is_valid && !is.null(measure$forth)) {
    limits <- suppressWarnings(measure$forth(limits))
  }
  if (!is_valid || !all(is.finite(limits))) {
    kh_stop("`xlim` must be two increasing values that the axis can show: ", effect_title(measure))
  }
  sort(limits)
}
