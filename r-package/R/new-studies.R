# Rows of the model matrix for new studies, with every column that the fit has.

# `intercept` is NULL unless the user gave it.
matrix_of_newmods <- function(newmods, fit, intercept) {
  wanted <- colnames(moderators_of(fit$X, fit))
  if (is.null(dim(newmods)) && length(wanted) > 1 && !is.factor(newmods)) {
    newmods <- t(newmods)
  }
  x <- numeric_matrix(newmods, "newmods")
  if (length(x) == 0 || !all(is.finite(x))) {
    kh_stop("`newmods` is empty, or has a missing or infinite value")
  }
  if (!fit$int.incl || ncol(x) != fit$p) {
    return(with_intercept(columns_in_order(x, wanted), fit, intercept))
  }
  if (!is.null(intercept)) {
    kh_stop("`newmods` has a column for the intercept, so `intercept` cannot be given too")
  }
  columns_in_order(x, colnames(fit$X))
}

with_intercept <- function(moderators, fit, intercept) {
  if (fit$int.incl) {
    return(cbind(intrcpt = rep(as.double(!isFALSE(intercept)), nrow(moderators)), moderators))
  }
  if (isTRUE(intercept)) {
    kh_stop("`intercept` is TRUE, but the model has none")
  }
  moderators
}

# Columns are matched by name where all have names, and otherwise by position.
columns_in_order <- function(x, wanted) {
  names <- if (!all(grepl("^(mods|intrcpt$)", wanted))) colnames(x)
  positions <- seq_len(ncol(x))
  if (!is.null(names) && all(nzchar(names))) {
    positions <- vapply(sub("^[(]Intercept[)]$", "intrcpt", names), position_of_name, 0L, wanted)
  }
  misplaced <- any(match(names, wanted) != positions, na.rm = TRUE)
  if (ncol(x) != length(wanted) || !setequal(positions, seq_along(wanted)) || misplaced) {
    kh_stop("`newmods` must have these columns, and no others: ", list_some(wanted))
  }
  structure(x[, order(positions), drop = FALSE], dimnames = list(rownames(x), wanted))
}

# A name may be cut to any part that only one coefficient has; NA if there is none.
position_of_name <- function(name, names) {
  ways <- list(
    names == name, startsWith(names, name), endsWith(names, name), grepl(name, names, fixed = TRUE)
  )
  for (found in ways) {
    if (sum(found) == 1) {
      return(which(found))
    }
  }
  NA_integer_
}

matrix_of_newdata <- function(newdata, fit, intercept) {
  if (!is.list(newdata)) {
    kh_stop("`newdata` must be a data frame")
  }
  x <- if (is.null(fit[["coding"]])) {
    columns <- columns_of_newdata(newdata, colnames(moderators_of(fit$X, fit)))
    numeric_matrix(as_table(columns), "newdata")
  } else {
    moderators_of(estimable_part(coded_rows(newdata, fit), fit), fit)
  }
  if (!all(is.finite(x))) {
    kh_stop("`newdata` has a missing or infinite value")
  }
  with_intercept(x, fit, intercept)
}

columns_of_newdata <- function(newdata, names) {
  if (!all(names %in% names(newdata))) {
    kh_stop("`newdata` lacks these columns: ", list_some(setdiff(names, names(newdata))))
  }
  columns <- as.list(newdata)[names]
  sizes <- vapply(columns, NROW, 0)
  if (any(sizes != sizes[1] | sizes == 0)) {
    kh_stop("The columns of `newdata` must be equally long, and not empty")
  }
  columns
}

# Codes the new studies together with the fitted ones. If that changes how those are coded, a term
# depends on the whole sample, and the coefficients do not apply to the new rows.
coded_rows <- function(newdata, fit) {
  coding <- coding_of(fit)
  terms <- frozen_terms(coding, fit$k.all)
  needed <- intersect(all.vars(attr(terms, "predvars")), names(coding$variables))
  both <- Map(append_rows, coding$variables[needed], columns_of_newdata(newdata, needed), needed)
  x <- in_argument("newdata", {
    frame <- stats::model.frame(terms, both, na.action = stats::na.pass)
    stats::model.matrix(terms, with_levels(frame, coding$xlevels), contrasts.arg = coding$contrasts)
  })[, coding$columns, drop = FALSE]
  fitted <- if (is.null(fit[["X.all"]])) fit$X else fit$X.all
  is_kept <- abs(x[fit$ids, , drop = FALSE] - fitted) <= 1e-8 * max(abs(fitted))
  changed <- colnames(fitted)[colSums(is_kept & !is.na(is_kept)) < fit$k]
  if (length(changed) > 0) {
    refuse_sample_terms(changed)
  }
  rows <- x[-seq_len(fit$k.all), , drop = FALSE]
  if (!all(is.finite(rows))) {
    kh_stop("`newdata` has a missing or infinite value")
  }
  structure(rows, dimnames = list(NULL, colnames(fitted)))
}

refuse_sample_terms <- function(terms) {
  kh_stop(
    "`newdata` cannot be coded as the fitted studies were, since this depends on the whole ",
    "sample: ", list_some(terms, 3), ". Compute it as a column of `data`, or give `newmods`"
  )
}

with_levels <- function(frame, levels) {
  for (name in names(levels)) {
    values <- as.character(frame[[name]])
    unknown <- setdiff(values, c(levels[[name]], NA))
    if (length(unknown) > 0) {
      kh_stop("`newdata` gives ", name, " a level that the fit lacks: ", list_some(unknown, 3))
    }
    frame[[name]] <- factor(values, levels[[name]])
  }
  frame
}

append_rows <- function(old, new, name) {
  kind <- function(x) if (is.factor(x) || is.character(x)) "text" else mode(x)
  if (kind(old) != kind(new) || NCOL(old) != NCOL(new)) {
    kh_stop("`newdata` must have ", name, " of the same type as the fitted studies")
  }
  if (is.factor(old)) {
    new <- as.character(new)
    return(factor(c(as.character(old), new), union(levels(old), new), ordered = is.ordered(old)))
  }
  if (is.factor(new)) {
    new <- as.character(new)
  }
  if (is.null(dim(old))) c(old, new) else rbind(old, new)
}

# The terms, with all that summarises the fitted studies, such as mean(dose), fixed at its value.
frozen_terms <- function(coding, size) {
  scope <- formula_scope(coding)
  freeze <- function(code) {
    if (!is.call(code) || identical(code[[1]], quote(`function`))) {
      return(code)
    }
    value <- tryCatch(suppressWarnings(eval(code, scope)), error = function(e) NULL)
    if (is.atomic(value) && !is.null(value) && NROW(value) != size) {
      return(value)
    }
    for (i in which(vapply(as.list(code), is.call, NA))) {
      code[[i]] <- freeze(code[[i]])
    }
    if (is.null(value)) code else stats::makepredictcall(value, code)
  }
  terms <- coding$terms
  variables <- as.list(attr(terms, "variables"))
  attr(terms, "predvars") <- as.call(c(variables[1], lapply(variables[-1], freeze)))
  environment(terms) <- scope
  terms
}

# Without its dropped columns, a row is only the same prediction if the studies' rows span it.
estimable_part <- function(x, fit) {
  if (is.null(fit[["X.all"]])) {
    return(x)
  }
  reply <- engine("estimable", fitted = fit$X.all, k = fit$k, added = x, count = nrow(x))
  if (reply$estimable == 0) {
    kh_stop("`newdata` asks for a combination of moderators that the studies cannot estimate")
  }
  x[, fit$kept, drop = FALSE]
}
