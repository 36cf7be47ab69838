# The arguments of kh_pool() that stand after, or among, its `...`.

study_arguments <- c("yi", "vi", "sei", "weights", "mods", "slab", "subset")
bare_arguments <- c("yi", "vi", "method", "test", "level", "solver")
usual_arguments <- c(study_arguments, "data", "method", "test", "level", "tau2", "btt", "solver")

# Most calls have no further arguments, and must not pay for them. `method` is NULL if not given.
kind_of_call <- function(names, method) {
  if (!is.null(method) && is_count_method(method)) {
    "further"
  } else if (identical(names[1:2], c("yi", "vi")) && !anyNA(match(names, bare_arguments))) {
    "bare"
  } else if (anyNA(match(names, usual_arguments))) {
    "further"
  } else {
    "usual"
  }
}

# `frame` is kh_pool()'s, and `names` are those of its supplied arguments. `kept` joins the fit.
further_options <- function(frame, names) {
  check_dots(codes_of_dots(frame))
  value <- function(name) in_argument(name, own_value(name, frame))
  weighted <- check_flag(value("weighted"), "weighted")
  list(
    raw = intersect(names, raw_arguments), method = check_word(value("method"), "method"),
    measure = value("measure"), conventions = if ("conventions" %in% names) value("conventions"),
    effects = Filter(Negate(is.null), Map(value, intersect(names, effect_options))),
    test = if ("knha" %in% names) test_of_knha(value("knha"), "test" %in% names),
    intercept = check_flag(value("intercept"), "intercept"), weighted = weighted,
    verbose = if (is_verbose(value("verbose"))) TRUE,
    kept = Filter(length, list(
      digits = as_digits(value("digits")), weighted = if (!weighted) FALSE,
      control = as_control(value("control"), value("solver"), value("method"))
    ))
  )
}

check_dots <- function(codes) {
  names <- if (is.null(names(codes))) rep("", length(codes)) else names(codes)
  if (any(names %in% c("scale", "att", "link"))) {
    kh_stop("khpool has no location-scale models, and so no `scale`; they are left to metafor")
  }
  if (anyDuplicated(names[nzchar(names)]) > 0) {
    kh_stop("`", names[duplicated(names) & nzchar(names)][1], "` is given twice")
  }
  do.call(refuse_unknown, codes[!names %in% c(raw_arguments, effect_options, "knha")])
}

# Scripts from before metafor 2 say `knha = TRUE`.
test_of_knha <- function(knha, has_test) {
  if (has_test) {
    kh_stop("Give only one of `test` and `knha`")
  }
  if (check_flag(knha, "knha")) "knha" else "z"
}

is_verbose <- function(verbose) {
  if (is.numeric(verbose)) check_number(verbose, "verbose") > 0 else check_flag(verbose, "verbose")
}

# The engine knows which settings there are, and refuses the others by name.
as_control <- function(control, solver, method) {
  if (length(control) == 0) {
    return(NULL)
  }
  names <- names(control)
  if (!is.vector(control) || length(setdiff(names, "")) < length(control)) {
    kh_stop("`control` must be a list of settings, each with a name of its own")
  }
  is_number <- vapply(control, is_single_number, NA)
  if (!all(is_number)) {
    kh_stop("`control` takes single numbers only, and cannot honour `", names[!is_number][1], "`")
  }
  # A starting value is part of the Sidik-Jonkman estimator, however it is solved.
  of_search <- setdiff(names, if (identical(method, "SJ")) "tau2.init")
  if (identical(solver, "exact") && length(of_search) > 0) {
    kh_stop("The exact solver has no use for `control` setting `", of_search[1], "`")
  }
  as.list(control)
}

is_single_number <- function(x) {
  (is.numeric(x) || is.logical(x)) && length(x) == 1
}

as_digits <- function(digits) {
  if (!is.null(digits)) check_count(unique(digits), "digits", 0, 15)
}

search_summary <- function(fit) {
  paste0(
    "tau^2 = ", format_number(fit$tau2, 8),
    if (fit$tau2.fix || is_equal_effects(fit$method)) {
      ", not estimated."
    } else {
      paste0(
        " by ", fit$method, " with the solver \"", fit$solver, "\"; the exact solution is ",
        format_number(fit$tau2.exact, 8), "."
      )
    }
  )
}
