#' Effect sizes from raw data or reported intervals
#'
#' Computes each study's effect `yi` and variance `vi`, with the argument names and formulas of
#' `metafor::escalc()`. Ratios are stored as logarithms; [kh_pool()] remembers the measure, and
#' prints and plots it on its natural scale.
#'
#' | `measure` | Needs |
#' |---|---|
#' | `"OR"`, `"RR"`, `"RD"` | `ai` and `ci`, with `bi` and `di` or `n1i` and `n2i` |
#' | `"MD"`, `"SMD"`, `"ROM"` | `m1i`, `sd1i`, `n1i`, `m2i`, `sd2i`, `n2i` |
#' | `"COR"`, `"ZCOR"` | `ri`, `ni` |
#' | `"PR"`, `"PLO"` | `xi`, with `mi` or `ni` |
#' | any of those, `"HR"`, `"GEN"` | `estimate`, `ci.lb`, `ci.ub` |
#'
#' Impossible data, such as more events than people, are errors. A study whose effect is not finite
#' gets `NA`, with a warning.
#'
#' metafor 5 corrects `"ROM"` for its small-sample bias by default, and metafor 3.8-1 does not.
#' khpool follows metafor 5; use `correct = FALSE` for the older numbers.
#'
#' @param measure The effect measure; see Details.
#' @param ai,bi,ci,di Events and non-events in the first group, then in the second.
#' @param n1i,n2i The sizes of the two groups.
#' @param m1i,m2i,sd1i,sd2i The means and standard deviations of the two groups.
#' @param xi,mi Events and non-events in a single group.
#' @param ri,ni A correlation, and the sample size.
#' @param estimate,ci.lb,ci.ub A reported estimate and its normal-theory confidence interval, on the
#'   natural scale: a ratio as a ratio, a correlation as a correlation.
#' @param data A data frame in which those arguments are looked up first.
#' @param slab Labels for the studies, which [kh_pool()] then uses.
#' @param add,to The constant to add to the cells of a table of counts, and to which studies:
#'   `"only0"` (those with a zero cell), `"all"`, `"if0all"` (all, if any has one) or `"none"`.
#' @param drop00 Whether studies with no events, or only events, in both groups get `NA`.
#' @param correct Whether to correct `"SMD"` (to Hedges' g) and `"ROM"` for small-sample bias.
#' @param level The confidence level of the reported intervals.
#' @param ... Nothing: any other argument is an error.
#' @return `data`, or a new data frame, with the columns `yi` and `vi` added or replaced.
#' @examples
#' kh_escalc("OR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_escalc("HR", estimate = c(0.8, 0.6), ci.lb = c(0.64, 0.4), ci.ub = c(1, 0.9))
#' @export
kh_escalc <- function(measure, ..., ai, bi, ci, di, n1i, n2i, m1i, m2i, sd1i, sd2i, xi, mi, ri, ni,
                      estimate, ci.lb, ci.ub, data, slab, add = 1 / 2, to = "only0", drop00 = FALSE,
                      correct = TRUE, level = 95) {
  refuse_unknown(...)
  measure <- check_word(if (!missing(measure)) measure, "measure")
  data <- if (!missing(data)) as_data(data)
  wanted <- c(unique(unlist(raw_columns)), "slab")
  given <- look_up(wanted, match.call(), data, environment(), parent.frame())
  kind <- raw_kind(measure, given)
  columns <- raw_values(kind, given, measure)
  size <- length(columns[[1]])
  studies <- list(slab = study_labels(given, size))
  columns <- complete_counts(kind, columns, studies)
  if (!check_word(to, "to") %in% c("only0", "all", "if0all", "none")) {
    kh_stop("`to` must be \"only0\", \"all\", \"if0all\" or \"none\"")
  }
  settings <- switch(kind,
    means = list(correct = check_flag(correct, "correct")),
    interval = list(level = 1 - as_alpha(level)),
    correlation = NULL,
    list(add = check_number(add, "add"), to = to, drop00 = check_flag(drop00, "drop00"))
  )
  reply <- engine(
    "effects",
    measure = measure, kind = kind, .with = c(columns, settings), .studies = studies
  )
  warn_about_effects(reply, kind, columns, studies)
  with_effects(
    data, describe_effects(reply$yi, measure, if (!is.null(given$slab)) studies$slab), reply$vi
  )
}

# What each kind of raw data may have, in the order in which the engine reads it.
raw_columns <- list(
  table = c("ai", "bi", "ci", "di", "n1i", "n2i"),
  proportion = c("xi", "mi", "ni"),
  means = c("m1i", "sd1i", "n1i", "m2i", "sd2i", "n2i"),
  correlation = c("ri", "ni"),
  interval = c("estimate", "ci.lb", "ci.ub")
)

raw_kind <- function(measure, given) {
  if (any(raw_columns$interval %in% names(given))) {
    return("interval")
  }
  kinds <- c(
    OR = "table", RR = "table", RD = "table", PR = "proportion", PLO = "proportion", MD = "means",
    SMD = "means", ROM = "means", COR = "correlation", ZCOR = "correlation", HR = "interval",
    GEN = "interval"
  )
  if (!measure %in% names(kinds)) {
    kh_stop("Unknown `measure` \"", measure, "\"; use one of ", list_some(names(kinds), 20))
  }
  kinds[[measure]]
}

raw_values <- function(kind, given, measure) {
  unused <- setdiff(names(given), c(raw_columns[[kind]], "slab"))
  if (length(unused) > 0) {
    kh_stop("`", unused[1], "` is not used for `measure` \"", measure, "\" with these arguments")
  }
  required <- switch(kind, table = c("ai", "ci"), proportion = "xi", raw_columns[[kind]])
  if (!all(required %in% names(given))) {
    kh_stop("`measure` \"", measure, "\" needs `", setdiff(required, names(given))[1], "`")
  }
  names <- intersect(raw_columns[[kind]], names(given))
  longest <- names[which.max(lengths(given[names]))]
  size <- length(given[[longest]])
  Map(function(x, name) as_numbers(x, name, size, longest), given[names], names)
}

# The engine takes events and non-events, so group sizes are turned into the latter.
complete_counts <- function(kind, columns, studies) {
  refuse <- function(bad, ...) {
    if (any(bad, na.rm = TRUE)) kh_stop(..., at = which(bad), studies = studies)
  }
  group <- function(events, others, total) {
    if (is.null(columns[[others]]) && is.null(columns[[total]])) {
      kh_stop("`", events, "` needs `", others, "` or `", total, "`")
    }
    rest <- columns[[total]] - columns[[events]]
    refuse(rest < 0, "`", events, "` is larger than `", total, "`")
    refuse(
      abs(rest - columns[[others]]) > 1e-8, "`", events, "` + `", others, "` is not `", total, "`"
    )
    counted <- if (is.null(columns[[others]])) rest else columns[[others]]
    # As in metafor, a study may give either the non-events or the size.
    if (length(rest) > 0) {
      counted[is.na(counted)] <- rest[is.na(counted)]
    }
    structure(list(columns[[events]], counted), names = c(events, others))
  }
  switch(kind,
    table = c(group("ai", "bi", "n1i"), group("ci", "di", "n2i")),
    proportion = group("xi", "mi", "ni"),
    columns
  )
}

warn_about_effects <- function(reply, kind, columns, studies) {
  warn <- function(kind, at, message) {
    if (length(at) > 0) kh_warn(kind, message, at = at, studies = studies)
  }
  values <- do.call(cbind, columns)
  warn(
    "missing", which(is.na(reply$yi) & rowSums(is.na(values)) == 0),
    "No finite effect follows from the data, so `yi` is NA"
  )
  warn(
    "suspect", reply$lopsided,
    "`estimate` is far from the middle of its interval; check the numbers and `measure`"
  )
  if (kind %in% c("table", "proportion")) {
    warn("suspect", which(rowSums(values != round(values)) > 0), "The counts are not whole numbers")
  }
}
