# Model matrices, for the fitted studies and for new ones.

model_matrix <- function(mods, data, size) {
  if (is.null(mods) || (inherits(mods, "formula") && identical(mods[[length(mods)]], 1))) {
    x <- rep(1, size)
    attributes(x) <- list(dim = c(size, 1L), dimnames = list(NULL, "intrcpt"))
    return(list(X = x, int.incl = TRUE))
  }
  if (inherits(mods, "formula")) {
    return(formula_matrix(mods, data, size))
  }
  x <- check_length(numeric_matrix(mods, "mods"), "mods", size)
  names <- if (is.null(colnames(x))) rep("", ncol(x)) else colnames(x)
  names[names == ""] <- if (ncol(x) == 1) "mods" else paste0("mods", which(names == ""))
  x <- cbind(rep(1, size), x)
  dimnames(x) <- list(NULL, c("intrcpt", names))
  list(X = x, int.incl = TRUE)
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
  coding <- list(
    terms = terms, xlevels = stats::.getXlevels(terms, frame), contrasts = attr(x, "contrasts")
  )
  # As in metafor, a column of ones is the intercept whatever it is called, and comes first.
  ones <- which(colSums(x != 1, na.rm = TRUE) == 0)[1]
  coding$columns <- unique(c(ones[!is.na(ones)], seq_len(ncol(x))))
  names <- colnames(x)
  names[ones] <- "intrcpt"
  x <- matrix(x, nrow(x), dimnames = list(NULL, names))[, coding$columns, drop = FALSE]
  list(X = check_length(x, "mods", size), int.incl = !is.na(ones), coding = coding)
}

moderators_of <- function(x, fit) {
  if (fit$int.incl) x[, -1, drop = FALSE] else x
}

# Columns are matched by name where they have names, and otherwise by position.
matrix_of_newmods <- function(newmods, fit) {
  wanted <- colnames(moderators_of(fit$X, fit))
  if (is.null(dim(newmods)) && length(wanted) > 1 && !is.factor(newmods)) {
    newmods <- t(newmods)
  }
  x <- numeric_matrix(newmods, "newmods")
  named <- !is.null(colnames(x)) && !all(startsWith(wanted, "mods"))
  if (ncol(x) != length(wanted) || (named && !setequal(colnames(x), wanted))) {
    kh_stop("`newmods` must have these columns, and no others: ", list_some(wanted))
  }
  if (named) x[, wanted, drop = FALSE] else x
}

matrix_of_newdata <- function(newdata, fit) {
  if (!is.list(newdata)) {
    kh_stop("`newdata` must be a data frame")
  }
  coding <- fit$coding
  needed <- if (is.null(coding)) colnames(fit$X)[-1] else all.vars(coding$terms)
  # What the fit took from `data` must not come from elsewhere now.
  required <- needed[is.null(coding) | is.null(fit$data) | needed %in% names(fit$data)]
  if (!all(required %in% names(newdata))) {
    kh_stop("`newdata` lacks these columns: ", list_some(setdiff(required, names(newdata))))
  }
  if (is.null(coding)) {
    return(numeric_matrix(as_table(as.list(newdata)[needed]), "newdata"))
  }
  x <- in_argument("newdata", {
    frame <- stats::model.frame(
      coding$terms, newdata, na.action = stats::na.pass, xlev = coding$xlevels
    )
    stats::.checkMFClasses(attr(coding$terms, "dataClasses"), frame)
    stats::model.matrix(coding$terms, frame, contrasts.arg = coding$contrasts)
  })
  if (!all(is.finite(x))) {
    kh_stop("`newdata` has a missing or infinite value")
  }
  moderators_of(estimable_part(x[, coding$columns, drop = FALSE], fit), fit)
}

# Without its dropped columns, a row is only the same prediction if the studies' rows span it.
estimable_part <- function(x, fit) {
  if (is.null(fit$X.all)) {
    return(x)
  }
  if (qr(rbind(fit$X.all, x))$rank > fit$p) {
    kh_stop("`newdata` asks for a combination of moderators that the studies cannot estimate")
  }
  x[, fit$kept, drop = FALSE]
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
