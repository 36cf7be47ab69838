# The model matrix of the fitted studies.

model_matrix <- function(mods, data, size, intercept = TRUE) {
  if (!intercept) {
    return(matrix_without_intercept(mods, data, size))
  }
  if (is.null(mods) || (inherits(mods, "formula") && identical(mods[[length(mods)]], 1))) {
    return(list(X = intercept_matrix(size), int.incl = TRUE))
  }
  if (inherits(mods, "formula")) {
    return(formula_matrix(mods, data, size))
  }
  list(X = cbind(intrcpt = rep(1, size), named_matrix(mods, size)), int.incl = TRUE)
}

intercept_matrix <- function(size) {
  x <- rep(1, size)
  attributes(x) <- list(dim = c(size, 1L), dimnames = list(NULL, "intrcpt"))
  x
}

matrix_without_intercept <- function(mods, data, size) {
  if (is.null(mods)) {
    kh_stop("With `intercept = FALSE` the model needs `mods`")
  }
  if (!inherits(mods, "formula")) {
    return(with_ones_first(named_matrix(mods, size))[c("X", "int.incl")])
  }
  design <- formula_matrix(mods, data, size)
  # metafor ignores the argument here, so to honour it would give other numbers in silence.
  if (attr(design$coding$terms, "intercept") == 1) {
    kh_stop("`intercept = FALSE` does not apply to a formula; write `~ 0 + ...` instead")
  }
  design
}

named_matrix <- function(mods, size) {
  x <- check_length(numeric_matrix(mods, "mods"), "mods", size)
  names <- if (is.null(colnames(x))) rep("", ncol(x)) else colnames(x)
  names[names == ""] <- if (ncol(x) == 1) "mods" else paste0("mods", which(names == ""))
  matrix(x, nrow(x), dimnames = list(NULL, names))
}

numeric_matrix <- function(x, name) {
  columns <- if (is.data.frame(x)) x else list(x)
  for (column in columns) {
    if (!is.numeric(column) && !is.logical(column)) {
      kh_stop("`", name, "` must be numeric, but has ", describe_type(column), "; use a formula")
    }
  }
  as.matrix(x) + 0
}

formula_matrix <- function(mods, data, size) {
  if (length(mods) == 3) {
    mods <- mods[-2]
  }
  frame <- in_argument("mods", stats::model.frame(mods, data, na.action = stats::na.pass))
  terms <- attr(frame, "terms")
  if (!is.null(attr(terms, "offset"))) {
    kh_stop("`mods` has an offset, which is not supported; subtract it from `yi`")
  }
  x <- in_argument("mods", stats::model.matrix(terms, frame))
  if (ncol(x) == 0) {
    kh_stop("`mods` has neither an intercept nor a moderator")
  }
  design <- with_ones_first(check_length(x, "mods", size))
  coding <- list(
    terms = terms, xlevels = stats::.getXlevels(terms, frame), contrasts = attr(x, "contrasts"),
    columns = design$columns
  )
  list(X = design$X, int.incl = design$int.incl, coding = with_variables(coding, data, size))
}

# As in metafor, a column of ones is the intercept whatever it is called, and comes first.
with_ones_first <- function(x) {
  ones <- which(colSums(x != 1, na.rm = TRUE) == 0)[1]
  columns <- unique(c(ones[!is.na(ones)], seq_len(ncol(x))))
  names <- colnames(x)
  names[ones] <- "intrcpt"
  x <- matrix(x, nrow(x), dimnames = list(NULL, names))[, columns, drop = FALSE]
  list(X = x, int.incl = !is.na(ones), columns = columns)
}

# Keeps what the formula's names stand for now: `variables` have a value for each study, and
# `constants` do not. By the time of a prediction they may be gone, or changed.
with_variables <- function(coding, data, size) {
  names <- all.vars(coding$terms)
  values <- lapply(structure(names, names = names), function(name) {
    if (name %in% names(data)) data[[name]] else get0(name, environment(coding$terms))
  })
  values <- Filter(function(value) !is.null(value) && !is.function(value), values)
  is_variable <- vapply(values, NROW, 0) == size
  c(coding, list(variables = values[is_variable], constants = values[!is_variable]))
}

# Fits saved without their variables have them looked up again.
coding_of <- function(fit) {
  coding <- fit[["coding"]]
  is_whole <- is.null(coding) || !is.null(coding[["variables"]])
  if (is_whole) coding else with_variables(coding, fit[["data"]], fit$k.all)
}

variables_of <- function(fit) {
  coding_of(fit)$variables
}

# The environment in which the formula means what it meant in the fit.
formula_scope <- function(coding) {
  list2env(c(coding$variables, coding$constants), parent = environment(coding$terms))
}

moderators_of <- function(x, fit) {
  if (fit$int.incl) x[, -1, drop = FALSE] else x
}

# `btt` gives positions, or patterns to find in the coefficients' names.
as_tested <- function(btt, names) {
  if (is.character(btt) && !anyNA(btt)) {
    found <- lapply(btt, function(pattern) {
      literal <- grep(pattern, names, fixed = TRUE)
      if (length(literal) > 0) literal else in_argument("btt", grep(pattern, names))
    })
    btt <- if (all(lengths(found) > 0)) unlist(found)
  }
  all_known <- is.numeric(btt) && all(abs(btt) %in% seq_along(names))
  tested <- if (all_known && length(unique(sign(btt))) == 1) seq_along(names)[btt]
  if (length(tested) == 0) {
    kh_stop("`btt` must pick, by position or name, from the coefficients ", list_some(names))
  }
  tested
}
