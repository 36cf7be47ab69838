# Base functions that Renjin gets wrong. Only the Renjin package holds these, and in its namespace
# they hide Renjin's own, so that the shared sources can be plain R.

# Both stop at NULL.
is.na <- function(x) {
  if (is.null(x)) logical() else base::is.na(x)
}

anyNA <- function(x) {
  !is.null(x) && base::anyNA(x)
}
