# The table that kh_escalc() returns. As in metafor, `yi` carries its measure and labels.

describe_effects <- function(yi, measure, slab) {
  yi <- as.vector(yi)
  structure(yi, measure = measure, slab = slab, labelled = if (!is.null(slab)) yi)
}

# Some packages reorder a column but not its attributes, so labels count only while they still fit.
labels_of_effects <- function(yi) {
  slab <- attr(yi, "slab")
  labelled <- attr(yi, "labelled")
  if (length(slab) == length(yi) && (is.null(labelled) || identical(labelled, as.vector(yi)))) slab
}

with_effects <- function(data, yi, vi) {
  if (is.null(data)) {
    data <- as_table(list(yi = yi))
  } else if (!is.data.frame(data)) {
    data <- as.data.frame(data, stringsAsFactors = FALSE)
  }
  check_length(yi, "yi", nrow(data), "data")
  data$yi <- yi
  data$vi <- vi
  # Other kinds of table have their own rules for subsetting.
  if (identical(class(data), "data.frame")) {
    class(data) <- c("kh_effects", "data.frame")
  }
  data
}

#' @export
`[.kh_effects` <- function(x, i, ...) {
  part <- NextMethod()
  if (is.data.frame(part) && !is.null(part[["yi"]]) && is.null(attr(part[["yi"]], "measure"))) {
    rows <- as_table(list(row = seq_len(nrow(x))), rownames(x))[i, "row"]
    part$yi <- describe_effects(part$yi, attr(x$yi, "measure"), labels_of_effects(x$yi)[rows])
  }
  part
}
