# Base functions that Renjin gets wrong. Only the Renjin package holds these, and in its namespace
# they hide Renjin's own, so that the shared sources can be plain R.

# Renjin's stop at NULL.
is.na <- function(x) {
  if (is.null(x)) logical() else base::is.na(x)
}

anyNA <- function(x, recursive = FALSE) { # nolint: object_name_linter.
  if (recursive && is.list(x)) {
    return(any(vapply(x, anyNA, NA, TRUE)))
  }
  any(is.na(x))
}

# Of an empty vector, Renjin's stops or gives NAs.
rep <- function(x, ...) {
  if (length(x) == 0 && is.null(list(...)$length.out)) x else base::rep(x, ...)
}
