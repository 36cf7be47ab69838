# Requests to the Java engine. The classes Request, Reply and Parcels describe the packing.

# In numbers per request: more would not fit in rJava's default heap.
largest_request <- 1e7

# A vector this long crosses in a call of its own, and `parcel_mark` stands for its length.
shortest_parcel <- 10000
parcel_mark <- -1

# `studies` has the `ids` and `slab` by which an error names studies.
engine <- function(words, vectors, studies = NULL) {
  sizes <- lengths(vectors, FALSE)
  if (sum(sizes) > largest_request) {
    kh_stop("The input is too large: one fit takes at most 2000000 studies, and fewer with `mods`")
  }
  if (max(sizes) >= shortest_parcel) {
    long <- which(sizes >= shortest_parcel)
    for (position in long) {
      unpack(call_java(c("deposit", position), as.double(vectors[[position]])))
    }
    vectors[long] <- NULL
    sizes[long] <- parcel_mark
  }
  numbers <- c(as.double(length(sizes)), sizes, vectors, recursive = TRUE, use.names = FALSE)
  unpack(call_java(words, numbers), studies)
}

# Returns the fields of a reply, or raises its error.
unpack <- function(packed, studies = NULL) {
  packed <- nan_to_na(packed)
  count <- packed[1]
  text_end <- 2 + count + packed[2]
  codes <- packed[(count + 3):text_end]
  if (!identical(codes, last_text$codes)) {
    read_text(codes)
  }
  sizes <- packed[seq_len(count) + 2]
  fields <- if (all(sizes == 1)) {
    as.vector(packed[seq_len(count) + text_end], "list")
  } else {
    cut_fields(packed, sizes, text_end)
  }
  names(fields) <- last_text$names
  strings <- last_text$strings
  if (!is.null(strings[["error"]])) {
    kh_stop(strings[["error"]], at = fields$error.studies, studies = studies)
  }
  if (is.null(strings)) fields else c(fields, strings)
}

cut_fields <- function(packed, sizes, start) {
  Map(function(position, size, end) {
    if (size == parcel_mark) {
      return(collect_parcel(position))
    }
    if (size > 0) packed[(end - size + 1):end] else double()
  }, seq_along(sizes), sizes, start + cumsum(pmax(sizes, 0)))
}

collect_parcel <- function(position) {
  parcel <- call_java(c("collect", position), c(0, 0))
  # What is too short for a parcel is an error, and must not pass for results.
  if (length(parcel) < shortest_parcel) unpack(parcel) else nan_to_na(parcel)
}

nan_to_na <- function(numbers) {
  if (anyNA(numbers)) {
    numbers[is.na(numbers)] <- NA_real_
  }
  numbers
}

# One fit's reply has the same text as the one before, and reading it costs more than the fit.
last_text <- new.env(parent = emptyenv())

read_text <- function(codes) {
  characters <- floor(rep(codes, each = 7) / 128^(0:6)) %% 128
  lines <- strsplit(intToUtf8(characters[characters > 0]), "\n", fixed = TRUE)[[1]]
  strings <- lines[-1]
  last_text$codes <- NULL
  last_text$names <- strsplit(lines[1], " ", fixed = TRUE)[[1]]
  last_text$strings <- if (length(strings) > 0) {
    split(sub("^[^\t]*\t", "", strings), sub("\t.*", "", strings))
  }
  last_text$codes <- codes
}

# Runs an operation on a model: a fit, or a list with the same inputs under the same names.
engine_on <- function(operation, model, words = NULL, vectors = NULL, run = engine) {
  run(
    c(operation, model$method, model$test, model$solver.asked, words),
    c(settings_vectors(model), studies_vectors(model), vectors),
    model
  )
}

settings_vectors <- function(model) {
  list(1 - model$level, if (model$tau2.fix) model$tau2, model$btt)
}

studies_vectors <- function(model) {
  moderators <- if (!model$int.incl) model$X else if (length(model$X) > model$k) model$X[, -1]
  list(model$yi, model$vi, model$weights, moderators, model$int.incl)
}

# Builds a data frame without touching names or strings, as data.frame() may.
as_table <- function(columns, rows = .set_row_names(NROW(columns[[1]]))) {
  structure(columns, class = "data.frame", row.names = rows)
}
