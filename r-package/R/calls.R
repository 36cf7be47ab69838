# What a function was called with. match.call() will not do: in GNU R it hides what came through
# `...` behind ..1 and ..2, in Renjin it loses it, and neither says where the code was written.

# Returns the `call` with its arguments' full names and own code, the names as `typed`, the
# `caller`, and, if they are not all the caller, the `homes` in which the arguments were written.
supplied_in <- function(definition, call, caller) {
  if (!any(startsWith(all.names(call), ".."))) {
    return(list(call = match.call(definition, call), typed = names(call), caller = caller))
  }
  arguments <- spell_out(call, caller)
  matched <- lapply(match_positions(definition, arguments), function(at) arguments[[at]])
  list(
    call = as.call(c(list(call[[1]]), lapply(matched, function(one) one$code))),
    typed = names(arguments), caller = caller, homes = lapply(matched, function(one) one$home)
  )
}

supplied_to <- function(frame) {
  running <- running_in(frame)
  supplied_in(running$definition, running$call, running$caller)
}

# The function whose frame this is, with its call and caller; NULL if it has returned.
running_in <- function(frame) {
  frames <- as.list(sys.frames())
  # eval() lists a frame again, so only its first place is the function's.
  places <- which(vapply(frames, identical, NA, frame))
  # Renjin lists eval()'s frames but does not number them, so only counting back is safe there.
  back <- places[1] - length(frames)
  if (length(places) == 0 || typeof(sys.function(back)) != "closure") {
    return(NULL)
  }
  is_numbered <- length(frames) == sys.nframe()
  parent <- sys.parents()[places[1]]
  caller <- if (is_numbered && parent < places[1]) {
    sys.frame(parent)
  } else if (!is_numbered || length(places) == 1) {
    # The call came from an environment that is no function's frame, such as a data mask.
    do.call(parent.frame, list(), envir = frame)
  }
  list(definition = sys.function(back), call = sys.call(back), caller = caller)
}

# The `code` and `home` of each argument of a call made in `env`, with `...` replaced by what it
# holds. A home that cannot be known is NULL.
spell_out <- function(call, env) {
  codes <- as.list(call)[-1]
  arguments <- list()
  for (i in seq_along(codes)) {
    symbol <- if (is.name(codes[[i]])) as.character(codes[[i]]) else "a value or a call"
    arguments <- c(arguments, if (symbol == "...") {
      trace_dots(env)
    } else if (grepl("^[.][.][0-9]+$", symbol)) {
      structure(trace_dots(env)[as.integer(substring(symbol, 3))], names = names(codes)[i])
    } else if (nzchar(symbol)) {
      structure(list(list(code = codes[[i]], home = env)), names = names(codes)[i])
    } else {
      structure(list(NULL), names = names(codes)[i])
    })
  }
  arguments
}

trace_dots <- function(env) {
  while (!exists("...", env, inherits = FALSE)) {
    env <- parent.env(env)
  }
  codes <- codes_of_dots(env)
  running <- running_in(env)
  if (!is.null(running$caller)) {
    outer <- spell_out(running$call, running$caller)
    traced <- outer[unlist(match_positions(running$definition, outer, FALSE)[["..."]])]
    # NextMethod() and Recall() can pass other arguments than their calls show.
    if (identical(unname(lapply(traced, function(one) one$code)), unname(codes)) ||
          any(startsWith(all.names(as.call(c(list(c), codes))), ".."))) {
      return(traced)
    }
  }
  lapply(codes, function(code) list(code = code))
}

codes_of_dots <- function(frame) {
  as.list(eval(quote(substitute(list(...))), frame))[-1]
}

# For each formal argument of `definition` that is given, its position among `arguments`.
match_positions <- function(definition, arguments, expand = TRUE) {
  positions <- structure(as.list(seq_along(arguments)), names = names(arguments))
  call <- match.call(definition, as.call(c(list(quote(f)), positions)), expand.dots = expand)
  # An argument left empty, as in f(a, , b), holds a place but is not given.
  Filter(function(at) !is.numeric(at) || !is.null(arguments[[at]]), as.list(call)[-1])
}

# The supplied call, such that it means the same when evaluated in its caller: what was written
# elsewhere is replaced by its value. Unnamed arguments and `columns` may mention `data`.
call_for_caller <- function(supplied, data, columns) {
  call <- as.list(supplied$call)
  for (i in seq_along(supplied$homes)) {
    home <- supplied$homes[[i]]
    if (is.language(call[[i + 1]]) && !is.null(home) && !identical(home, supplied$caller)) {
      name <- names(call)[i + 1]
      mask <- if (name %in% c("", columns) && needs_data(call[[i + 1]], data)) data
      call[i + 1] <- list(in_argument(name, eval(call[[i + 1]], mask, home)))
    }
  }
  as.call(call)
}
