# Sorting studies into the groups of a batch. Hashing millions of keys takes longer than fitting the
# groups, so the usual kinds of key avoid it.

# Returns the `order` that puts each group's studies together (NULL if they are), and in that order
# the groups' `sizes` and `leaders`, the rows at which they first appear.
find_groups <- function(by, size) {
  if (is.null(by) || !is.atomic(by) || size == 0) {
    kh_stop("`by` must be a vector with the group of each study, and there must be a study")
  }
  key <- check_length(as.vector(unclass(by)), "by", size)
  if (anyNA(by)) {
    kh_stop("`by` is missing", at = which(is.na(by)))
  }
  if (is.double(key)) {
    key <- integers_if_whole(key)
  }
  groups <- count_runs(key)
  if (is.null(groups)) {
    groups <- radix_groups(key)
  }
  if (is.null(groups)) match_groups(key) else groups
}

integers_if_whole <- function(key) {
  integers <- suppressWarnings(as.integer(key))
  if (isTRUE(all(integers == key))) integers else key
}

# NULL unless the keys are sorted group numbers.
count_runs <- function(key) {
  if (is.integer(key) && key[1] >= 1L && key[length(key)] <= length(key) && !is.unsorted(key)) {
    as_groups(NULL, tabulate(key))
  }
}

# NULL where grouping() will not do: it rounds fractions, refuses some encodings, may split a name
# that comes in two, and is absent from Renjin.
radix_groups <- function(key) {
  rows <- if (is.integer(key) || is.character(key)) {
    tryCatch(grouping(key), error = function(e) NULL)
  }
  ends <- attr(rows, "ends")
  if (is.null(ends)) {
    return(NULL)
  }
  attributes(rows) <- NULL
  groups <- as_groups(if (is.unsorted(rows)) rows, diff(c(0L, ends)))
  if (is.integer(key) || anyDuplicated(key[groups$leaders]) == 0) groups
}

match_groups <- function(key) {
  first <- match(key, key)
  as_groups(sorting_order(first), tabulate(first))
}

as_groups <- function(order, counts) {
  sizes <- counts[counts > 0L]
  starts <- cumsum(sizes) - sizes + 1L
  list(order = order, sizes = sizes, leaders = if (is.null(order)) starts else order[starts])
}

# NULL stands for the order that changes nothing, which pick() applies without a copy.
sorting_order <- function(numbers) {
  if (is.unsorted(numbers)) order(numbers, method = "radix")
}

pick <- function(values, order) {
  if (is.null(order)) values else values[order]
}
