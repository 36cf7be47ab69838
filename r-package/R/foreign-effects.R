# Effects from metafor's escalc(), or from khpool 0.1. Their attributes describe the column as a
# whole, and outlive sorting, binding and arithmetic; so they are held against the table's other
# columns, and trusted only where these do not speak against them.

foreign_origin <- function(yi, data) {
  values <- as.vector(yi)
  stored <- attributes(yi)
  if (!any(c("measure", "slab", "ni") %in% names(stored))) {
    return(list(value = values))
  }
  if (!is.data.frame(data) || nrow(data) != length(yi)) {
    return(stated_origin(values, stored))
  }
  # A fit asks more than once, and a script fits one table many times.
  if (!identical(last_foreign$asked, list(yi, data))) {
    last_foreign$asked <- NULL
    last_foreign$origin <- checked_origin(values, stored, data)
    last_foreign$asked <- list(yi, data)
  }
  last_foreign$origin
}

last_foreign <- new.env(parent = emptyenv())

stated_origin <- function(values, stored) {
  fitting <- function(x) if (length(x) == length(values)) x
  # khpool 0.1 kept the values that it labelled.
  labelled <- if (is.null(stored[["labelled"]])) values else stored[["labelled"]]
  measure <- as.character(c(stored[["measure"]], NA))[1]
  list(
    value = values, measure = ifelse(values %in% labelled, measure, NA_character_),
    slab = if (identical(labelled, values)) fitting(stored[["slab"]]), ni = fitting(stored[["ni"]])
  )
}

checked_origin <- function(values, stored, data) {
  origin <- stated_origin(values, stored)
  column <- which(vapply(data, holds_effects, NA, values))
  if (length(column) == 0) {
    return(derived_origin(origin, data))
  }
  if (length(values) > 2000) {
    return(origin)
  }
  vi <- data[[c(attr(data, "vi.names")[attr(data, "yi.names") == names(column)[1]], "vi")[1]]]
  others <- unclass(data)[-column]
  counts <- Filter(is_count_column, others)
  summands <- columns_adding_to(stored[["ni"]], counts)
  if (!is.null(summands)) {
    origin$ni <- as.double(Reduce(`+`, counts[summands]))
  }
  if (is.null(stored[["labelled"]]) && !is.null(stored[["slab"]])) {
    origin$slab <- checked_labels(
      stored, origin, others, !is.null(summands), is_sorted(data, values)
    )
    attr(origin, "lost.labels") <- is.null(origin$slab)
  }
  if (is.numeric(vi) && !anyNA(origin$measure)) {
    # dplyr can cut the stored sizes short.
    lacks_sizes <- is.null(summands) && length(stored[["ni"]]) != length(values)
    sets <- if (lacks_sizes) possible_summands(counts) else list(summands)
    origin$measure <- checked_measures(origin, as.vector(vi), others, counts, sets)
  }
  origin
}

# Raw correlations have the same values as their effects, but no attributes.
holds_effects <- function(column, values) {
  is.numeric(column) && !is.null(attributes(column)) && identical(as.vector(column), values)
}

# Effects that are no column of the table were computed, perhaps from one with their attributes.
derived_origin <- function(origin, data) {
  is_source <- function(x) is.numeric(x) && identical(attr(x, "measure")[1], origin$measure[1])
  sources <- Filter(is_source, unclass(data))
  if (length(sources) == 0) {
    return(origin)
  }
  source <- sources[[1]]
  is_rounded <- vapply(0:10, function(digits) {
    identical(round(as.vector(source), digits), origin$value)
  }, NA)
  revalue(origin_of(source, data), origin$value, any(is_rounded))
}

# Without their table, only the code that the user wrote can show that effects were converted.
without_stale_measure <- function(yi, code) {
  while (is.call(code) && deparse(code[[1]])[1] %in% c("(", "I")) {
    code <- code[[2]]
  }
  name <- if (is.call(code)) sub(".*::", "", deparse(code[[1]])[1]) else ""
  converts <- grepl("^([*/^+]|exp|log.*|sqrt|a?tanh|[pq](logis|norm)|transf[.].*)$", name) ||
    (name == "-" && length(code) == 3)
  if (converts && !inherits(yi, "kh_yi")) structure(yi, measure = NULL) else yi
}

is_count_column <- function(x) {
  is.numeric(x) && is.null(dim(x)) && all(x >= 0 & x == round(x), na.rm = TRUE) && !all(is.na(x))
}

# The names of the one, two or four columns whose sums are among the studies' stored sizes.
columns_adding_to <- function(sizes, counts) {
  adds_up <- function(set) all(Reduce(`+`, lapply(counts[set], as.double)) %in% sizes)
  if (length(sizes) > 0) Find(adds_up, summand_sets(counts[seq_len(min(length(counts), 16))]))
}

summand_sets <- function(counts) {
  sizes <- c(4, 2, 1)
  do.call(c, lapply(sizes[sizes <= length(counts)], subsets, items = names(counts)))
}

# Without stored sizes every set is possible, and a small table allows trying them all.
possible_summands <- function(counts) {
  if (length(counts) %in% 1:8 && length(counts[[1]]) <= 100) {
    summand_sets(counts)
  }
}

subsets <- function(items, size) {
  if (size == 0) {
    return(list(NULL))
  }
  starts <- seq_len(length(items) - size + 1)
  unlist(recursive = FALSE, lapply(starts, function(first) {
    lapply(subsets(items[-seq_len(first)], size - 1), function(rest) c(items[first], rest))
  }))
}

# dplyr renumbers the rows that it sorts, whereas `[` does not.
is_sorted <- function(data, yi) {
  is_monotone <- function(x) isFALSE(is.unsorted(x)) || isFALSE(is.unsorted(rev(x)))
  nrow(data) > 3 && identical(attr(data, "row.names"), seq_len(nrow(data))) &&
    (is_monotone(yi) || (is.numeric(data[["vi"]]) && is_monotone(data[["vi"]])))
}

# The stored sizes moved, or failed to, with the stored labels; so they tell which row has which.
checked_labels <- function(stored, origin, columns, knows.sizes, is.sorted) {
  slab <- stored[["slab"]]
  sizes <- as.double(stored[["ni"]])
  if (knows.sizes && length(slab) == length(sizes)) {
    if (anyDuplicated(sizes) == 0) {
      return(slab[match(origin$ni, sizes)])
    }
    if (!identical(origin$ni, sizes)) {
      return(NULL)
    }
  }
  if (length(slab) != length(origin$value)) {
    return(NULL)
  }
  verdicts <- unlist(lapply(columns, labels_agree, slab))
  if (if (length(verdicts) > 0) any(verdicts) else !is.sorted) slab
}

# Whether each label mentions its own row's value; NULL unless the labels are made of this column.
labels_agree <- function(column, slab) {
  if (!is.atomic(column) || !is.null(dim(column)) || 2 * length(unique(column)) <= length(slab)) {
    return(NULL)
  }
  as_words <- function(x) paste0(" ", gsub("[[:punct:][:space:]]+", " ", as.character(x)), " ")
  words <- gsub(" +", " ", as_words(column))
  labels <- as_words(slab)
  for (word in words) {
    if (!any(grepl(word, labels, fixed = TRUE))) {
      return(NULL)
    }
  }
  all(mapply(grepl, words, labels, fixed = TRUE))
}

related_measures <- list(
  c("OR", "RR", "RD", "PETO", "AS"), c("MD", "SMD", "ROM"), c("COR", "ZCOR"),
  c("PR", "PLO", "PLN", "PAS", "PFT"), c("IRR", "IRD", "IRSD"), c("IR", "IRLN", "IRS", "IRFT")
)

# Each row's measure: the stated one, unless the raw columns show it to be another, or converted.
checked_measures <- function(origin, vi, columns, counts, sets) {
  measures <- origin$measure
  stated <- measures[1]
  family <- unlist(Filter(function(codes) stated %in% codes, related_measures))
  raw <- if (!is.null(family)) raw_candidates(stated, columns, counts, sets)
  if (is.null(raw)) {
    return(measures)
  }
  size <- abs(origin$value)
  is_near <- function(a, b) abs(a - b) <= 1e-9 * abs(b)
  in_any <- function(hits) rowSums(matrix(hits, length(vi)), na.rm = TRUE) > 0
  own <- recomputed(stated, raw)
  # Rounding, and the correction of ROM that came with metafor 5, are no conversions.
  slack <- 0.005 + (stated == "ROM") * vi
  doubted <- !in_any(is_near(own$vi, vi) & abs(abs(own$yi) - size) <= slack) & !is.na(size)
  keeps_z <- size > 0 & is_near(own$yi^2 / own$vi, size^2 / vi)
  measures[doubted & in_any(is_near(own$vi, vi) | keeps_z)] <- NA
  for (code in if (any(doubted)) setdiff(family, stated)) {
    other <- recomputed(code, raw)
    measures[doubted & in_any(is_near(other$vi, vi) & is_near(abs(other$yi), size))] <- code
  }
  measures
}

recomputed <- function(measure, raw) {
  nothing <- function(e) list(yi = NA, vi = NA)
  options <- complete_options(NULL, NULL)
  tryCatch(engine("effects", measure = measure, .with = c(raw, options)), kh_error = nothing)
}
