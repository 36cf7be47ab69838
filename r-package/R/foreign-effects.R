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
  column <- which(vapply(data, function(x) is.numeric(x) && identical(as.vector(x), values), NA))
  if (length(column) == 0 || length(values) > 2000) {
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
    sets <- if (is.null(stored[["ni"]])) possible_summands(counts) else list(summands)
    origin$measure <- checked_measures(origin, as.vector(vi), others, counts, sets)
  }
  origin
}

is_count_column <- function(x) {
  is.numeric(x) && is.null(dim(x)) && all(x >= 0 & x == round(x), na.rm = TRUE) && !all(is.na(x))
}

# The names of the one, two or four columns whose sums are among the studies' stored sizes.
columns_adding_to <- function(sizes, counts) {
  counts <- counts[seq_len(min(length(counts), 16))]
  for (size in c(4, 2, 1)[c(4, 2, 1) <= length(counts) & length(sizes) > 0]) {
    for (set in subsets(names(counts), size)) {
      if (all(Reduce(`+`, lapply(counts[set], as.double)) %in% sizes)) {
        return(set)
      }
    }
  }
  NULL
}

# Without stored sizes every set is possible, and a small table allows trying them all.
possible_summands <- function(counts) {
  if (length(counts) %in% 4:8 && length(counts[[1]]) <= 100) {
    c(subsets(names(counts), 4), subsets(names(counts), 2))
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

# The raw columns, if they have metafor's names; or for 2x2 tables, every reading of the counts
# that agrees with the studies' sizes, one below the other.
raw_candidates <- function(measure, columns, counts, sets) {
  needed <- engine("columns", measure = measure)$columns
  columns <- with_non_events(Filter(is.numeric, columns[names(columns) %in% raw_arguments]))
  if (all(needed %in% names(columns))) {
    return(lapply(columns[needed], as.double))
  }
  readings <- if ("ai" %in% needed) do.call(c, lapply(sets, table_readings, counts))
  if (length(readings) > 0) {
    cells <- lapply(1:4, function(j) as.double(unlist(lapply(readings, `[[`, j))))
    cells[[1]][which(cells[[1]] + cells[[2]] == 0 | cells[[3]] + cells[[4]] == 0)] <- NA
    structure(cells, names = needed)
  }
}

with_non_events <- function(columns) {
  for (events in intersect(names(counted_groups), names(columns))) {
    group <- counted_groups[[events]]
    if (identical(group %in% names(columns), c(FALSE, TRUE))) {
      columns[[group[1]]] <- columns[[group[2]]] - columns[[events]]
    }
  }
  columns
}

# Swapping the groups changes only the sign, so one order of them is enough.
table_readings <- function(summands, counts) {
  if (length(summands) == 4) {
    orders <- list(1:4, c(1, 3, 2, 4), c(1, 4, 2, 3))
    flips <- list(1:4, c(2, 1, 3, 4), c(1, 2, 4, 3), c(2, 1, 4, 3))
    return(unlist(recursive = FALSE, lapply(orders, function(order) {
      lapply(flips, function(flip) counts[summands[order[flip]]])
    })))
  }
  if (length(summands) == 2) {
    groups <- lapply(counts[summands], function(n) {
      fitting <- Filter(function(x) all(x <= n, na.rm = TRUE), counts[!names(counts) %in% summands])
      lapply(fitting[seq_len(min(length(fitting), 8))], function(x) list(x, n - x))
    })
    Map(c, rep(groups[[1]], length(groups[[2]])), rep(groups[[2]], each = length(groups[[1]])))
  }
}
