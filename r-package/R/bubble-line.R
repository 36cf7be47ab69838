# What a bubble plot's axis is, and the rows of the model matrix along it.

# The result has the axis's `name`, the studies' `x` on it, and the `columns` that move with it. It
# has a `variable` unless one column is itself the axis. A factor has `levels`, and one that
# interacts with the axis is the `split`. `tied` names columns that move in an unknown way.
bubble_moderator <- function(fit, mod, at) {
  model <- variables_by_column(fit)
  moderator <- c(choose_axis(fit, mod, model), list(data = model$variables))
  involved <- unlist(model$uses[moderator$columns])
  own <- if (is.null(moderator$variable)) c(involved, moderator$name) else moderator$variable
  sources <- ifelse(lengths(model$uses) > 0, model$uses, as.list(colnames(fit$X)))
  others <- setdiff(unlist(sources[moderator_columns(fit)]), own)
  moderator$at <- as_held_values(at, others)
  others <- setdiff(others, names(at))
  if (is.null(moderator$levels)) {
    moderator$split <- interacting_factor(model, intersect(others, involved))
    moderator$tied <- tied_columns(fit, moderator$x, moderator$columns)
  }
  moderator$averaged <- setdiff(others, moderator$split$name)
  moderator
}

moderator_columns <- function(fit) {
  setdiff(seq_len(fit$p), if (fit$int.incl) 1)
}

# The formula's `variables` for the studies used, which of them each column `uses`, and which are
# `factors`. A column that comes from a date, a matrix or a table, such as d$x, uses none.
variables_by_column <- function(fit) {
  coding <- coding_of(fit)
  terms <- if (!is.null(coding)) terms_by_column(fit, coding)
  if (is.null(terms)) {
    return(list(uses = vector("list", fit$p)))
  }
  variables <- lapply(coding$variables, take_rows, fit$ids)
  opaque <- names(Filter(Negate(is_simple_variable), variables))
  parts <- as.list(attr(coding$terms, "variables"))[-1]
  in_terms <- attr(coding$terms, "factors")
  uses <- lapply(terms, function(term) {
    names <- unique(unlist(lapply(parts[if (term > 0) in_terms[, term] > 0], all.vars)))
    if (!any(names %in% opaque)) intersect(names, names(variables))
  })
  list(variables = variables, uses = uses, factors = factor_names(coding, parts))
}

# A number is a factor where each of its values is a level: in factor(dose), but not in cut(dose).
factor_names <- function(coding, parts) {
  variables <- Filter(is_simple_variable, coding$variables)
  counts <- vapply(variables, function(x) length(unique(x[!is.na(x)])), 0)
  levels <- lengths(coding$xlevels)[names(attr(coding$terms, "dataClasses"))]
  as_levels <- Map(function(part, count) {
    intersect(all.vars(part), names(counts)[counts %in% count])
  }, parts, as.double(levels)[seq_along(parts)])
  c(names(Filter(Negate(is.numeric), variables)), unlist(as_levels))
}

is_simple_variable <- function(x) {
  is.null(dim(x)) && (is.numeric(x) || is.factor(x) || is.character(x) || is.logical(x))
}

# NULL if the formula no longer gives the fit's columns: an old saved fit may lack its variables.
terms_by_column <- function(fit, coding) {
  rebuild <- function() {
    frame <- stats::model.frame(coding$terms, formula_scope(coding), na.action = stats::na.pass)
    x <- stats::model.matrix(coding$terms, frame, contrasts.arg = coding$contrasts)
    columns <- if (is.null(fit[["kept"]])) coding$columns else coding$columns[fit$kept]
    if (isTRUE(all.equal(as.vector(x[fit$ids, columns]), as.vector(fit$X)))) {
      attr(x, "assign")[columns]
    }
  }
  tryCatch(suppressWarnings(rebuild()), error = function(e) NULL)
}

choose_axis <- function(fit, mod, model) {
  variables <- unique(unlist(model$uses))
  if (isTRUE(mod %in% setdiff(variables, colnames(fit$X)))) {
    return(variable_axis(mod, model))
  }
  column <- moderator_position(fit, mod, variables)
  uses <- model$uses[[column]]
  is_shared <- any(uses %in% unlist(model$uses[-column]))
  if (!is_shared && !isTRUE(uses %in% model$factors)) {
    return(list(name = colnames(fit$X)[column], x = unname(fit$X[, column]), columns = column))
  }
  if (length(uses) > 1 && !is.null(mod)) {
    kh_stop(
      "`mod` is ", colnames(fit$X)[column], ", which cannot move alone; choose one of ",
      list_some(uses)
    )
  }
  variable_axis(uses[1], model)
}

moderator_position <- function(fit, mod, variables) {
  allowed <- moderator_columns(fit)
  if (is.null(mod)) {
    return(allowed[1])
  }
  position <- if (is.character(mod)) match(mod, rownames(fit$b)) else mod
  if (!is.numeric(position) || length(position) != 1 || !position %in% allowed) {
    kh_stop("`mod` must be one of ", list_some(unique(c(variables, rownames(fit$b)[allowed]))))
  }
  position
}

variable_axis <- function(name, model) {
  values <- model$variables[[name]]
  columns <- which(vapply(model$uses, function(uses) name %in% uses, NA))
  axis <- list(name = name, variable = name, x = as.vector(values), columns = columns)
  if (name %in% model$factors) {
    axis$levels <- values[match(group_names(values), as.character(values))]
    axis$x <- match(values, axis$levels) - 1
  }
  axis
}

as_held_values <- function(at, others) {
  is_valid <- all(names(at) %in% others) && length(unique(names(at))) == length(at) &&
    all(lengths(at) == 1) && !anyNA(at)
  if (!is_valid) {
    kh_stop(
      "`at` must be a named list with one value for any of the other moderators: ",
      if (length(others) > 0) list_some(others) else "there are none"
    )
  }
  as.list(at)
}

interacting_factor <- function(model, partners) {
  name <- intersect(partners, model$factors)
  values <- if (length(name) == 1) model$variables[[name]]
  if (length(unique(values)) %in% 2:length(line_colours)) {
    list(name = name, of_study = factor(as.character(values), group_names(values)))
  }
}

bubble_line <- function(fit, moderator) {
  if (length(moderator$tied) > 0) {
    return(fitted_in_order(fit, moderator))
  }
  if (!is.null(moderator$levels)) {
    line <- line_along(fit, moderator, moderator$levels, seq_along(moderator$levels) - 1)
    return(as_table(c(line, list(level = as.character(moderator$levels)))))
  }
  across <- function(x) seq(min(x), max(x), length.out = 101)
  split <- moderator$split
  if (is.null(split)) {
    return(line_along(fit, moderator, across(moderator$x)))
  }
  do.call(rbind, lapply(levels(split$of_study), function(level) {
    members <- which(split$of_study == level)
    moderator$at[[split$name]] <- moderator$data[[split$name]][members[1]]
    line <- line_along(fit, moderator, across(moderator$x[members]))
    as_table(c(line, list(level = rep(level, nrow(line)))))
  }))
}

fitted_in_order <- function(fit, moderator) {
  problem <- paste0(
    moderator$name, " cannot move while ", list_some(moderator$tied, 4), " stays as it is"
  )
  if (length(moderator$at) > 0) {
    kh_stop("`at` cannot be honoured: ", problem)
  }
  kh_warn(
    "suspect", "It seems that ", problem, ", so the plot shows each study's fitted value. ",
    "For a line, write all the terms in a formula of the original variables"
  )
  rows <- order(moderator$x)
  as_table(c(list(x = moderator$x[rows]), predictions(fit, fit$X[rows, , drop = FALSE])))
}

line_along <- function(fit, moderator, values, x = values) {
  rows <- if (is.null(moderator$variable)) {
    typical <- average_rows(fit, moderator, list())
    rows <- typical[rep(1, length(values)), , drop = FALSE]
    rows[, moderator$columns] <- values
    rows
  } else {
    average_rows(fit, moderator, structure(list(values), names = moderator$variable))
  }
  as_table(c(list(x = x), predictions(fit, rows)))
}

# For each of the values in `along`, the mean of the studies' rows had they all had that value.
average_rows <- function(fit, moderator, along) {
  at <- moderator$at
  is_variable <- names(at) %in% names(moderator$data)
  rows <- if (length(along) == 0 && !any(is_variable)) {
    t(colMeans(fit$X))
  } else {
    averaged_design(fit, moderator$data, at[is_variable], along)
  }
  for (name in names(at)[!is_variable]) {
    rows[, name] <- check_number(at[[name]], "at")
  }
  rows
}

averaged_design <- function(fit, variables, held, along) {
  is_free <- !names(variables) %in% c(names(held), names(along))
  studies <- seq_len(if (any(is_free)) fit$k else 1)
  positions <- seq_len(max(1, lengths(along)))
  # In pieces, so that many studies do not need 101 times their memory.
  pieces <- split(positions, ceiling(positions * length(studies) / 2e5))
  do.call(rbind, lapply(pieces, function(piece) {
    data <- lapply(variables, take_rows, rep(studies, length(piece)))
    data[names(held)] <- lapply(held, rep, length(studies) * length(piece))
    data[names(along)] <- lapply(along, function(x) rep(x[piece], each = length(studies)))
    rows <- design_for_line(fit, data)
    rowsum(rows, rep(piece, each = length(studies))) / length(studies)
  }))
}

design_for_line <- function(fit, data) {
  tryCatch(matrix_of_newdata(data, fit, NULL), kh_error = function(error) {
    reason <- gsub("`newdata`", "it", sub("[.]$", "", conditionMessage(error)), fixed = TRUE)
    kh_stop("The line for this `mod` and `at` cannot be drawn: ", reason)
  })
}
