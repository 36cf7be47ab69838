# The ways in which a foreign table's columns can be read as the raw data of its effects. A wrong
# reading does no harm, since only one that gives a row's effect and variance exactly is believed.

# The raw columns, if they have metafor's names; or else every reading, one below the other. Each
# of `sets` names columns that may add up to the studies' sizes.
raw_candidates <- function(measure, columns, counts, sets) {
  needed <- engine("columns", measure = measure)$columns
  numbers <- Filter(function(x) is.numeric(x) && is.null(dim(x)) && !all(is.na(x)), columns)
  named <- with_non_events(numbers[names(numbers) %in% raw_arguments])
  if (all(needed %in% names(named))) {
    return(lapply(named[needed], as.double))
  }
  read <- switch(needed[1],
    ai = table_readings, m1i = mean_readings, ri = correlation_readings, x1i = rate_readings,
    event_readings
  )
  readings <- do.call(c, lapply(sets, function(set) {
    read(counts[set], counts[!names(counts) %in% set], numbers[!names(numbers) %in% set])
  }))
  if (length(readings) > 0) {
    stacked <- function(name) as.double(unlist(lapply(readings, `[[`, name)))
    without_impossible(lapply(structure(needed, names = needed), stacked))
  }
}

# The engine would refuse all the readings for one impossible row.
without_impossible <- function(raw) {
  sizes <- c(
    raw[names(raw) %in% c("n1i", "n2i", "ni", "ti", "t1i", "t2i", "sd1i", "sd2i")],
    list(raw[["ai"]] + raw[["bi"]], raw[["ci"]] + raw[["di"]], raw[["xi"]] + raw[["mi"]])
  )
  impossible <- unlist(lapply(sizes, function(size) which(size <= 0)))
  lapply(raw, function(x) replace(x, c(impossible, which(is.infinite(x))), NA))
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

first_few <- function(columns) {
  columns[seq_len(min(length(columns), 8))]
}

# Each possible column of events among `n`, with its non-events.
splits_of <- function(n, counts) {
  fitting <- Filter(function(x) all(x <= n, na.rm = TRUE), counts)
  lapply(first_few(fitting), function(x) list(x, n - x))
}

all_pairs <- function(first, second, join) {
  Map(join, rep(first, length(second)), rep(second, each = length(first)))
}

# Swapping the groups changes only the sign, so one order of them is enough.
table_readings <- function(sizes, counts, numbers) {
  tables <- if (length(sizes) == 4) {
    orders <- list(1:4, c(1, 3, 2, 4), c(1, 4, 2, 3))
    flips <- list(1:4, c(2, 1, 3, 4), c(1, 2, 4, 3), c(2, 1, 4, 3))
    all_pairs(orders, flips, function(order, flip) sizes[order[flip]])
  } else if (length(sizes) == 2) {
    all_pairs(splits_of(sizes[[1]], counts), splits_of(sizes[[2]], counts), c)
  }
  lapply(tables, structure, names = c("ai", "bi", "ci", "di"))
}

# Of one group: events among people, or in a time.
event_readings <- function(sizes, counts, numbers) {
  if (length(sizes) == 2) {
    total <- sizes[[1]] + sizes[[2]]
    return(lapply(sizes, function(x) list(xi = x, mi = total - x, ti = total)))
  }
  if (length(sizes) == 1) {
    lapply(first_few(counts), function(x) {
      list(xi = x, mi = ifelse(x > sizes[[1]], NA, sizes[[1]] - x), ti = sizes[[1]])
    })
  }
}

rate_readings <- function(sizes, counts, numbers) {
  if (length(sizes) == 2) {
    all_pairs(first_few(counts), first_few(counts), function(first, second) {
      list(x1i = first, t1i = sizes[[1]], x2i = second, t2i = sizes[[2]])
    })
  }
}

correlation_readings <- function(sizes, counts, numbers) {
  if (length(sizes) == 1) {
    fitting <- Filter(function(x) all(abs(x) <= 1, na.rm = TRUE), numbers)
    lapply(first_few(fitting), function(r) list(ri = r, ni = sizes[[1]]))
  }
}

# The means and SDs are taken to stand together, by group or by kind, in the order of the sizes.
mean_readings <- function(sizes, counts, numbers) {
  if (length(sizes) == 2 && length(numbers) >= 4) {
    layouts <- list(c("m1i", "sd1i", "m2i", "sd2i"), c("m1i", "m2i", "sd1i", "sd2i"))
    all_pairs(seq_len(min(length(numbers), 24) - 3), layouts, function(start, layout) {
      c(structure(numbers[start + 0:3], names = layout), list(n1i = sizes[[1]], n2i = sizes[[2]]))
    })
  }
}
