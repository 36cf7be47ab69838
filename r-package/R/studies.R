# From the arguments of kh_pool() to the studies that the engine is given.

# `given` holds the evaluated arguments. The result has the inputs of a fit, under its names.
assemble_studies <- function(given, data) {
  if (is.null(data)) {
    data <- attr(given, "data")
  }
  if (is.call(given$yi)) {
    given <- unfold_formula(given, data)
  }
  yi <- as_numbers(given$yi, "yi")
  size <- length(yi)
  spread <- spread_name(given)
  vi <- as_numbers(given[[spread]], spread, size)
  weights <- if (!is.null(given$weights)) as_numbers(given$weights, "weights", size)
  design <- model_matrix(given$mods, data, size)
  studies <- list(
    k = size, yi = yi, vi = vi, weights = weights, X = design$X, int.incl = design$int.incl,
    slab = study_labels(given, size), ids = seq_len(size), k.all = size, coding = design$coding,
    measure = as.character(c(attr(given$yi, "measure"), "GEN"))[1], notes = character(),
    data = data
  )
  if (!is.null(given$subset) || anyNA(c(yi, vi, weights, design$X))) {
    studies <- select_usable(studies, given$subset)
  }
  if (!is.null(given$sei)) {
    studies$vi <- squared_errors(studies$vi, studies)
  }
  studies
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
  given["yi"] <- list(effects)
  given
}

spread_name <- function(given) {
  if (is.null(given$vi) == is.null(given$sei)) {
    kh_stop("Give exactly one of `vi` (the variances) and `sei` (the standard errors)")
  }
  if (is.null(given$vi)) "sei" else "vi"
}

squared_errors <- function(sei, studies) {
  bad <- which(sei < 0 | is.infinite(sei))
  if (length(bad) > 0) {
    kh_stop("`sei` is negative or infinite", at = bad, studies = studies)
  }
  signed_squares(sei)
}

# What is wrong with a standard error must still be wrong with its square, for the engine to refuse
# it: a negative one stays negative, and one that underflows is too small rather than zero.
signed_squares <- function(sei) {
  squares <- sei^2
  squares[which(squares == 0)] <- .Machine$double.xmin
  sign(sei) * squares
}

study_labels <- function(given, size) {
  slab <- given$slab
  if (is.null(slab) && !is.null(attr(given$yi, "slab"))) {
    slab <- labels_of_effects(given$yi)
  }
  if (is.null(slab) || identical(slab, seq_len(size))) {
    return(seq_len(size))
  }
  slab <- as.character(check_length(slab, "slab", size))
  if (anyNA(slab)) {
    kh_stop("`slab` is missing", at = which(is.na(slab)))
  }
  if (anyDuplicated(slab) > 0) {
    repeated <- slab %in% slab[duplicated(slab)]
    slab[repeated] <- make.unique(c(unique(slab[repeated]), slab[repeated]))[
      -seq_along(unique(slab[repeated]))
    ]
  }
  slab
}

select_usable <- function(studies, subset) {
  chosen <- if (is.null(subset)) rep(TRUE, studies$k) else as_selection(subset, studies$k)
  incomplete <- is.na(chosen) | is.na(studies$yi) | is.na(studies$vi) |
    rowSums(is.na(cbind(studies$X, studies$weights))) > 0
  dropped <- which(incomplete & !chosen %in% FALSE)
  used <- which(chosen & !incomplete)
  if (length(used) == 0) {
    kh_stop("There is no usable study: all have missing values or lie outside `subset`")
  }
  if (length(dropped) > 0) {
    studies$notes <- kh_warn(
      "missing", "Dropped for missing values", at = dropped, studies = studies
    )
  }
  select_studies(studies, used)
}

select_studies <- function(studies, rows) {
  columns <- c("yi", "vi", "weights", "slab", "ids")
  studies[columns] <- lapply(studies[columns], function(column) column[rows])
  studies$X <- studies$X[rows, , drop = FALSE]
  studies$k <- length(rows)
  studies
}

as_selection <- function(subset, size) {
  if (is.logical(subset)) {
    return(check_length(as.vector(subset), "subset", size))
  }
  is_valid <- is.numeric(subset) && all(abs(subset) %in% seq_len(size)) &&
    anyDuplicated(subset) == 0 && length(unique(sign(subset))) <= 1
  if (!is_valid) {
    kh_stop(
      "`subset` must be logical, or distinct row numbers from 1 to ", size, " or their negatives"
    )
  }
  seq_len(size) %in% seq_len(size)[subset]
}
