# The table that kh_escalc() returns. Its `yi` looks after itself; these methods bring older tables,
# and metafor's, up to that before their rows move.

with_effects <- function(data, yi, vi, names = c("yi", "vi")) {
  if (is.null(data)) {
    data <- as_table(structure(list(yi), names = names[1]))
  } else if (!is.data.frame(data)) {
    data <- as.data.frame(data, stringsAsFactors = FALSE)
  }
  check_length(yi, "yi", nrow(data), "data")
  data[[names[1]]] <- yi
  data[[names[2]]] <- vi
  if (!identical(names, c("yi", "vi")) || !is.null(attr(data, "yi.names"))) {
    attr(data, "yi.names") <- union(names[1], attr(data, "yi.names"))
    attr(data, "vi.names") <- union(names[2], attr(data, "vi.names"))
  }
  # Other kinds of table have their own rules for subsetting.
  if (identical(class(data), "data.frame")) {
    class(data) <- c("kh_effects", "data.frame")
  }
  data
}

upgrade_table <- function(x) {
  yi <- if (is.data.frame(x)) x[["yi"]]
  if (!is.null(attr(yi, "measure")) && !inherits(yi, "kh_yi")) {
    x[["yi"]] <- as_effects(yi, x)
  }
  x
}

#' @export
`[.kh_effects` <- function(x, i, ...) {
  x <- upgrade_table(x)
  NextMethod()
}

#' @export
`$.kh_effects` <- function(x, name) {
  x <- upgrade_table(x)
  NextMethod()
}

#' @method as.data.frame kh_effects
#' @export
as.data.frame.kh_effects <- function(x, ...) {
  x <- upgrade_table(x)
  NextMethod()
}

# Registered so that Renjin does not see it: with such a method, its rbind() returns a matrix.
#' @rawNamespace S3method(base::rbind, kh_effects, bind_tables)
NULL

bind_tables <- function(..., deparse.level = 1) {
  tables <- lapply(list(...), upgrade_table)
  # The first table's column decides how the others are joined to it.
  first <- which(vapply(tables, NROW, 0) > 0)[1]
  if (is.data.frame(tables[[first]]) && is.numeric(tables[[first]][["yi"]])) {
    tables[[first]][["yi"]] <- as_effects(tables[[first]][["yi"]])
  }
  do.call(rbind.data.frame, c(tables, list(deparse.level = deparse.level)))
}

#' @export
print.kh_effects <- function(x, ...) {
  shown <- structure(x, class = "data.frame")
  if (!is.null(attr(x, "decimals"))) {
    for (name in intersect(c("yi", "vi", attr(x, "yi.names"), attr(x, "vi.names")), names(x))) {
      shown[[name]] <- format_fixed(as.vector(x[[name]]), attr(x, "decimals"))
    }
  }
  print(shown, ...)
  invisible(x)
}
