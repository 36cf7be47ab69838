# What a fit learns from the origin of its effects: see effects-vector.R.

labels_of_effects <- function(yi, data = NULL) {
  origin <- origin_of(yi, data)
  if (identical(attr(origin, "lost.labels"), TRUE)) {
    kh_warn(
      "suspect", "The labels stored with `yi` may not have followed its rows, so they are not ",
      "used. Give them as `slab`"
    )
  }
  slab <- origin$slab
  if (!anyNA(slab)) {
    return(slab)
  }
  if (!all(is.na(slab))) ifelse(is.na(slab), paste("Study", seq_along(slab)), slab)
}

omission_warnings <- list(
  missing = c("missing", "Dropped for missing values"),
  drop00 = c(
    "not_estimable", "Left out by `drop00`, for having no events, or only events, in both groups"
  ),
  "not estimable" = c("not_estimable", "Left out because no effect can be estimated from the data")
)

# Warns of the rows `dropped`, each for its real reason, and records them.
note_dropped <- function(studies, yi, dropped) {
  origin <- if (inherits(yi, "kh_yi")) rows_of(origin_of(yi), dropped)
  reason <- rep("missing", length(dropped))
  reason[!is.na(origin$omission)] <- origin$omission[!is.na(origin$omission)]
  for (kind in intersect(names(omission_warnings), reason)) {
    words <- omission_warnings[[kind]]
    at <- dropped[reason == kind]
    studies$notes <- c(studies$notes, kh_warn(words[1], words[2], at = at, studies = studies))
  }
  studies$omitted <- as_table(c(
    list(id = studies$ids[dropped], slab = studies$slab[dropped], reason = reason),
    Filter(function(column) !all(is.na(column)), origin[names(origin) %in% raw_arguments])
  ))
  studies
}

# Adds the measure, sizes, raw data, zero-cell rules and conventions of the studies used. A script
# fits one table many times, and working these out afresh would add a quarter to each fit's time.
with_origin <- function(studies, yi, data = NULL, measure = NULL, conventions = NULL) {
  asked <- list(yi, studies$ids, data, measure, conventions)
  if (identical(asked, last_origin$last$asked)) {
    learnt <- last_origin$last$learnt
    studies[names(learnt)] <- learnt
    return(studies)
  }
  known <- read_origin(studies, yi, data, measure, conventions)
  # A warning must be raised each time.
  if (length(known$notes) == length(studies$notes)) {
    names <- c("measure", "ni", "raw", "conventions", "zero.cells")
    last_origin$last <- list(asked = asked, learnt = known[match(names, names(known), 0L)])
  }
  known
}

last_origin <- new.env(parent = emptyenv())

read_origin <- function(studies, yi, data, measure, conventions) {
  origin <- origin_of(yi, data)
  if (studies$k < length(yi) || is.unsorted(studies$ids)) {
    origin <- rows_of(origin, studies$ids)
  }
  measures <- origin$measure
  is_uniform <- !anyNA(measures) && all(measures == measures[1])
  stored <- if (is_uniform) measures[1]
  doubt <- if (is.null(measure) && !is_uniform) doubt_about(measures, studies)
  computed <- if (sum(origin$has.raw, na.rm = TRUE) == studies$k) stored
  if (!is.null(measure)) {
    measure <- pooled_measure(check_measure(measure), attr(yi, "method"))
    doubt <- warn_of_relabelling(measure, computed)
  }
  studies$measure <- c(measure, stored, "GEN")[1]
  studies$notes <- c(studies$notes, attr(yi, "notes"), doubt)
  studies$ni <- if (!anyNA(origin$ni)) origin$ni
  if (identical(computed, studies$measure)) {
    return(with_raw_data(studies, origin, conventions, attr(yi, "method")))
  }
  studies$conventions <- common_conventions(NULL, conventions)
  studies
}

# Effects that are as kh_escalc() computed them cannot have another measure.
warn_of_relabelling <- function(declared, computed) {
  if (!is.null(computed) && !declared %in% c(computed, "GEN", if (computed == "PETO") "OR")) {
    kh_warn(
      "scale", "The effects were computed as \"", computed,
      "\", and `measure` only labels them \"",
      declared, "\". To compute that measure, give the raw data or use kh_escalc()"
    )
  }
}

with_raw_data <- function(studies, origin, conventions, method) {
  raw <- origin[match(c(raw_arguments, "added"), names(origin), 0L)]
  # A table that once held other measures has their columns too.
  studies$raw <- as_table(raw[!vapply(raw, anyNA, NA)])
  studies$conventions <- common_conventions(origin$conventions, conventions)
  if (!is.null(raw$added) && !anyNA(raw$added)) {
    studies$zero.cells <- zero_cells_of(origin, studies, method)
  }
  studies
}

# unique(), without its cost in the usual case.
distinct <- function(x) {
  if (all(x == x[1])) x[1] else unique(x)
}

# Different measures are an error. Where only some are known, returns the warning.
doubt_about <- function(measures, studies) {
  known <- unique(measures[!is.na(measures)])
  if (length(known) > 1) {
    names <- paste0(vapply(lapply(known, measure_of), analysed_name, ""), " (", known, ")")
    kh_stop(
      "`yi` mixes measures: ", paste(names, collapse = " and "), ". Pool each by itself, or ",
      "declare the scale that they share with `measure`. Not ", known[1],
      at = which(measures != known[1]), studies = studies
    )
  }
  if (length(known) == 1) warn_of_unknown_scale(measures, studies)
}

warn_of_unknown_scale <- function(measures, studies) {
  code <- measures[!is.na(measures)][1]
  kh_warn(
    "scale", "The effects are shown with no scale, because some were changed or added after the ",
    analysed_name(measure_of(code)), " was computed. If they share it, give measure = \"", code,
    "\". In doubt",
    at = which(is.na(measures)), studies = studies
  )
}

check_conventions <- function(conventions) {
  conventions <- tolower(check_word(conventions, "conventions"))
  if (!conventions %in% c("metafor", "revman", "stata")) {
    kh_stop("`conventions` must be \"metafor\", \"revman\" or \"stata\"")
  }
  conventions
}

common_conventions <- function(stored, asked) {
  if (!is.null(asked)) {
    return(check_conventions(asked))
  }
  stored <- distinct(stored)
  if (length(stored) > 1) {
    kh_stop(
      "`yi` mixes the conventions ", list_words(stored), "; choose with `conventions`"
    )
  }
  stored
}

zero_cells_of <- function(origin, studies, method) {
  corrected <- origin$added > 0
  conventions <- studies$conventions
  list(
    corrected = studies$ids[corrected], double.zero = studies$ids[origin$double.zero],
    add = if (any(corrected)) unique(origin$added[corrected]) else 0, to = distinct(origin$to),
    variance.only = conventions == "revman" && studies$measure == "RD",
    pooled.uncorrected = identical(method, "Peto") ||
      (identical(method, "MH") && (conventions == "metafor" || studies$measure == "RD"))
  )
}
