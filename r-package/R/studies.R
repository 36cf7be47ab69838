# From the arguments of kh_pool() to the studies that the engine is given.

# `given` holds the evaluated arguments. The result has the inputs of a fit, under its names.
assemble_studies <- function(given, data, options = NULL) {
  if (is.null(data)) {
    data <- attr(given, "data")
  }
  if (is.call(given$yi)) {
    given <- unfold_formula(given, data)
  }
  if (!is.null(options)) {
    given <- with_effects_resolved(given, data, options)
  }
  usable_studies(given, data, options)
}

usable_studies <- function(given, data, options) {
  studies <- all_studies(given, data, options)
  if (!is.null(studies$chosen) || anyNA(c(studies$yi, studies$vi, studies$weights, studies$X))) {
    studies <- select_usable(studies, given$yi)
  }
  if (!is.null(given$sei)) {
    studies <- with_squared_errors(studies)
  }
  if (is.null(options) && is.null(attributes(given$yi))) {
    return(studies)
  }
  with_origin(studies, given$yi, data, options$measure, options$conventions)
}

are_bare_columns <- function(yi, vi) {
  is.double(in_argument("yi", yi)) && is.double(in_argument("vi", vi)) &&
    length(yi) == length(vi) && is.null(c(attributes(yi), attributes(vi))) && !anyNA(c(yi, vi))
}

bare_studies <- function(yi, vi, data) {
  size <- length(yi)
  list(
    k = size, yi = yi, vi = vi, weights = NULL, X = intercept_matrix(size), int.incl = TRUE,
    slab = seq_len(size), ids = seq_len(size), k.all = size, coding = NULL, measure = "GEN",
    notes = character(), data = data
  )
}

# With a subset, the result also says which studies are `chosen`.
all_studies <- function(given, data, options) {
  yi <- as_numbers(given$yi, "yi")
  size <- length(yi)
  spread <- spread_name(given)
  studies <- bare_studies(yi, as_numbers(given[[spread]], spread, size), data)
  if (!is.null(options) && !options$weighted) {
    studies$weights <- equal_weights(given$weights, size)
  } else if (!is.null(given$weights)) {
    studies$weights <- as_numbers(given$weights, "weights", size)
  }
  design <- model_matrix(given$mods, data, size, is.null(options) || options$intercept)
  studies[names(design)] <- design
  studies$chosen <- if (!is.null(given$subset)) as_selection(given$subset, size)
  studies$slab <- study_labels(given, size, studies$chosen, data)
  studies$response <- given$response
  studies
}

# Studies outside the subset must have no say in the zero-cell rules, and raise no complaint.
with_effects_resolved <- function(given, data, options) {
  names <- if (is.null(given$yi)) options$raw else if (is_count_method(options$method)) "yi"
  if (!is.null(given$subset) && length(names) > 0) {
    size <- max(lengths(given[names]))
    given$subset <- as_selection(given$subset, size)
    for (name in names[lengths(given[names]) == size]) {
      given[[name]][given$subset %in% FALSE] <- NA
    }
  }
  attr(given, "data") <- data
  resolve_effects(given, options$measure, options$method, options$conventions, options$effects)
}

assemble_plain_studies <- function(given, data) {
  if (inherits(given$yi, "formula")) {
    kh_stop("`yi` must be the effects, not a formula: this function takes no moderators")
  }
  assemble_studies(given, data)
}

# `yi` may be a formula that names the moderators too.
unfold_formula <- function(given, data) {
  if (length(given$yi) != 3 || !is.null(given$mods)) {
    kh_stop("A formula as `yi` must have the effects on its left, and come without `mods`")
  }
  given$mods <- given$yi[-2]
  effects <- in_argument("yi", eval(given$yi[[2]], data, environment(given$yi)))
  given[c("yi", "response")] <- list(effects, given$yi[[2]])
  given
}

spread_name <- function(given) {
  if (is.null(given$vi) == is.null(given$sei)) {
    kh_stop("Give exactly one of `vi` (the variances) and `sei` (the standard errors)")
  }
  if (is.null(given$vi)) "sei" else "vi"
}

equal_weights <- function(weights, size) {
  if (!is.null(weights)) {
    kh_stop("`weighted = FALSE` gives every study the same weight, so it cannot go with `weights`")
  }
  rep(1, size)
}

squared_errors <- function(sei, studies) {
  bad <- which(sei < 0 | is.infinite(sei))
  if (length(bad) > 0) {
    kh_stop("`sei` is negative or infinite", at = bad, studies = studies)
  }
  signed_squares(sei)
}

with_squared_errors <- function(studies) {
  studies$vi <- squared_errors(studies$vi, studies)
  if (!is.null(studies[["inputs"]])) {
    studies$inputs$vi <- signed_squares(studies$inputs$vi)
  }
  studies
}

# What is wrong with a standard error must still be wrong with its square, for the engine to refuse
# it: a negative one stays negative, and one that underflows is too small rather than zero.
signed_squares <- function(sei) {
  squares <- sei^2
  squares[which(squares == 0)] <- .Machine$double.xmin
  sign(sei) * squares
}

# As in metafor, labels are told apart only among the studies `chosen`.
study_labels <- function(given, size, chosen = NULL, data = NULL) {
  slab <- given$slab
  if (is.null(slab) && !is.null(attributes(given$yi))) {
    slab <- labels_of_effects(given$yi, data)
  }
  if (is.null(slab) || identical(slab, seq_len(size))) {
    return(seq_len(size))
  }
  slab <- as.character(check_length(slab, "slab", size))
  if (anyNA(slab)) {
    kh_stop("`slab` is missing", at = which(is.na(slab)))
  }
  rows <- if (is.null(chosen)) seq_len(size) else which(chosen)
  replace(slab, rows, number_repeats(slab[rows]))
}

number_repeats <- function(labels) {
  if (anyDuplicated(labels) == 0) {
    return(labels)
  }
  is_repeated <- labels %in% labels[duplicated(labels)]
  stems <- unique(labels[is_repeated])
  replace(labels, is_repeated, make.unique(c(stems, labels[is_repeated]))[-seq_along(stems)])
}
