# The `yi` column of kh_escalc(): numbers that know where each of them came from. Tables of every
# kind move their rows with `[` and `[<-`, so these two methods carry the origin through sorting,
# merge(), rbind() and dplyr. An origin is a list of vectors with an element for each effect:
#   value, vi    the effect and variance as computed; a row counts only while its value is the same
#   measure, slab, ni
#   omission     why there is no effect
#   has.raw, the raw columns, added, double.zero, conventions and the options that were used
# Any but `value` may be absent or NA.

new_effects <- function(values, origin) {
  origin$value <- as.vector(values)
  measure <- unique(origin$measure)
  # metafor reads the first three.
  structure(
    values,
    measure = if (length(measure) == 1 && !is.na(measure)) measure,
    slab = if (!anyNA(origin$slab)) origin$slab, ni = if (!anyNA(origin$ni)) origin$ni,
    origin = origin, class = c("kh_yi", "numeric")
  )
}

describe_effects <- function(yi, measure, slab = NULL, ni = NULL) {
  new_effects(as.double(yi), list(measure = rep(measure, length(yi)), slab = slab, ni = ni))
}

bare_effects <- function(x) {
  attributes(x) <- attributes(x)[intersect(c("names", "dim", "dimnames"), names(attributes(x)))]
  x
}

as_effects <- function(yi, data = NULL) {
  values <- bare_effects(yi)
  storage.mode(values) <- "double"
  new_effects(values, origin_of(yi, data))
}

# The origin as far as it is still true. `data` is the table, if any, that has `yi` as a column.
origin_of <- function(yi, data = NULL) {
  origin <- attr(yi, "origin")
  if (is.null(origin)) {
    return(foreign_origin(yi, data))
  }
  recognise(origin, as.vector(yi))
}

# Values that moved or changed in unknown ways keep only the measure, and only if they are the same.
recognise <- function(origin, values) {
  if (identical(values, origin$value)) {
    return(origin)
  }
  is_certain <- length(unique(origin$measure)) == 1
  list(value = values, measure = if (is_certain) origin$measure[match(values, origin$value)])
}

rows_of <- function(origin, rows) {
  lapply(origin[lengths(origin) > 0], `[`, rows)
}

bind_origins <- function(first, second) {
  column <- function(origin, name) {
    if (is.null(origin[[name]])) rep(NA, length(origin$value)) else origin[[name]]
  }
  names <- union(names(first)[lengths(first) > 0], names(second)[lengths(second) > 0])
  structure(lapply(names, function(n) c(column(first, n), column(second, n))), names = names)
}

# The origin once the values have changed in place. The labels stay. The measure stays where
# `same.scale` says so, and where only the sign has changed, as when the groups are swapped.
revalue <- function(origin, values, same.scale = FALSE) {
  changed <- which(is.na(values) != is.na(origin$value) | values != origin$value)
  if (length(changed) > 0 && !is.null(origin$measure)) {
    codes <- origin$measure[changed]
    is_signed <- function(code) !is.na(code) && isTRUE(measure_of(code)$null == 0)
    signed <- codes %in% Filter(is_signed, unique(codes))
    flipped <- signed & values[changed] == -origin$value[changed]
    origin$measure[changed[!(same.scale | flipped %in% TRUE)]] <- NA
  }
  for (name in intersect(c("has.raw", "omission"), names(origin))) {
    origin[[name]][changed] <- NA
  }
  origin$value <- values
  origin
}

positions_in <- function(x) {
  structure(seq_along(x), names = names(x))
}

#' @export
`[.kh_yi` <- function(x, i, ...) {
  if (!is.null(dim(x))) {
    return(bare_effects(x)[i, ...])
  }
  if (missing(i)) x else new_effects(bare_effects(x)[i], rows_of(origin_of(x), positions_in(x)[i]))
}

#' @export
`[<-.kh_yi` <- function(x, i, ..., value) {
  values <- bare_effects(x)
  if (missing(i) && is.null(dim(x))) values[] <- value else values[i, ...] <- value
  if (!is.double(values) || !is.null(dim(x))) {
    return(values)
  }
  origin <- origin_of(x)
  if (missing(i)) {
    return(new_effects(values, recognise(origin, as.vector(values))))
  }
  if (is.null(c(attr(value, "origin"), attr(value, "measure")))) {
    return(new_effects(values, revalue(rows_of(origin, seq_along(values)), as.vector(values))))
  }
  sources <- positions_in(x)
  suppressWarnings(sources[i] <- length(x) + seq_along(value))
  new_effects(values, rows_of(bind_origins(origin, origin_of(value)), sources))
}

# S3 dispatch sets .Generic in a method's own frame; this is for code checkers.
.Generic <- NULL # nolint: object_name_linter.

# Arithmetic gives plain numbers, unless it changed nothing but signs.
#' @export
Ops.kh_yi <- function(e1, e2) {
  operator <- get(.Generic, mode = "function")
  bare <- function(x) if (inherits(x, "kh_yi")) bare_effects(x) else x
  result <- if (missing(e2)) operator(bare(e1)) else operator(bare(e1), bare(e2))
  effects <- if (inherits(e1, "kh_yi")) e1 else e2
  is_flip <- .Generic %in% c("-", "*") && is.null(dim(result)) && !is.object(result) &&
    identical(abs(as.vector(result)), abs(as.vector(effects)))
  if (is_flip) new_effects(result, revalue(origin_of(effects), as.vector(result))) else result
}

#' @export
Math.kh_yi <- function(x, ...) {
  result <- get(.Generic, mode = "function")(bare_effects(x), ...)
  is_rounding <- .Generic %in% c("round", "signif") && length(result) == length(x)
  if (is_rounding) new_effects(result, revalue(origin_of(x), as.vector(result), TRUE)) else result
}

# For an object, sort() would not return the index that metafor asks it for.
#' @method sort kh_yi
#' @export
sort.kh_yi <- function(x, decreasing = FALSE, ...) {
  sort(bare_effects(x), decreasing = decreasing, ...)
}

#' @export
print.kh_yi <- function(x, ...) {
  print(bare_effects(x), ...)
  invisible(x)
}

#' @export
format.kh_yi <- function(x, ...) {
  format(bare_effects(x), ...)
}

#' @method all.equal kh_yi
#' @export
all.equal.kh_yi <- function(target, current, ...) {
  bare <- function(x) if (is.numeric(x)) bare_effects(x) else x
  all.equal(bare(target), bare(current), ...)
}

# For vctrs, on which dplyr and tibbles rest: effects combine with any numbers, and what `[` and
# `[<-` made is left as it is.

effects_prototype <- function(x, y, ...) {
  new_effects(double(), list())
}

cast_to_effects <- function(x, to, ...) {
  as_effects(x)
}

cast_from_effects <- function(x, to, ...) {
  bare_effects(x)
}

#' @rawNamespace S3method(vctrs::vec_restore, kh_yi, cast_to_effects)
#' @rawNamespace S3method(vctrs::vec_ptype2, kh_yi.kh_yi, effects_prototype)
#' @rawNamespace S3method(vctrs::vec_ptype2, kh_yi.double, effects_prototype)
#' @rawNamespace S3method(vctrs::vec_ptype2, double.kh_yi, effects_prototype)
#' @rawNamespace S3method(vctrs::vec_ptype2, kh_yi.integer, effects_prototype)
#' @rawNamespace S3method(vctrs::vec_ptype2, integer.kh_yi, effects_prototype)
#' @rawNamespace S3method(vctrs::vec_cast, kh_yi.kh_yi, cast_to_effects)
#' @rawNamespace S3method(vctrs::vec_cast, kh_yi.double, cast_to_effects)
#' @rawNamespace S3method(vctrs::vec_cast, kh_yi.integer, cast_to_effects)
#' @rawNamespace S3method(vctrs::vec_cast, double.kh_yi, cast_from_effects)
NULL
