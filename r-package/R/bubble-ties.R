# Finds columns that were computed from a bubble plot's moderator before the fit. A line that held
# them still would not be the model's.

# Returns their names. `moving` are the columns that are known to move with `x`.
tied_columns <- function(fit, x, moving) {
  held <- setdiff(moderator_columns(fit), moving)
  if (length(held) == 0 || length(unique(x)) == 1) {
    return(character())
  }
  is_basis <- is.null(fit[["coding"]]) &&
    any(all.names(fit$call$mods) %in% c("poly", "ns", "bs", "rcs"))
  tied <- is_basis | tied_by_products(fit$X, x, moving, held) | vapply(held, function(column) {
    z <- fit$X[, column]
    are_dummies_of_one_factor(x, z) || follows_smoothly(z, x) || follows_smoothly(x, z)
  }, NA)
  colnames(fit$X)[held[tied]]
}

standardised <- function(x) {
  centred <- x - mean(x)
  centred / max(abs(centred), .Machine$double.xmin)
}

# For each of the `columns`, whether it is a weighted sum of a constant and the columns of `basis`.
is_spanned <- function(columns, basis) {
  basis <- cbind(1, apply(as.matrix(basis), 2, standardised))
  residuals <- qr.resid(qr(basis), as.matrix(columns))
  colSums(abs(residuals) > 1e-7) == 0
}

# Squares and interactions: a product of two columns that the model holds only thanks to a column
# on the other side.
tied_by_products <- function(design, x, moving, held) {
  scaled <- apply(design, 2, standardised)
  x <- standardised(x)
  tied <- logical(length(held))
  products <- x * cbind(x, scaled[, held])
  for (i in which(is_spanned(products, scaled))) {
    known <- cbind(x, scaled[, c(moving, held[i - 1])])
    if (!is_spanned(products[, i], known)) {
      tied <- tied | vapply(held, function(z) !is_spanned(products[, i], scaled[, -z]), NA)
    }
  }
  # The axis may itself be the product. The search takes a time that is cubic in the columns.
  for (i in seq_along(held)[length(held) <= 20]) {
    products <- scaled[, held[i]] * scaled[, held, drop = FALSE]
    tied <- tied | (is_spanned(products, scaled) & !is_spanned(products, scaled[, held]))
  }
  tied
}

are_dummies_of_one_factor <- function(x, z) {
  all(c(x, z) %in% 0:1) && all(x * z == 0)
}

# Whether `z` is a cubic of `x`, or turns so seldom along it that chance is no explanation.
follows_smoothly <- function(z, x) {
  first <- !duplicated(x)
  count <- sum(first)
  if (count < 3 || any(abs(z - z[match(x, x)]) > 1e-9 * diff(range(z)))) {
    return(FALSE)
  }
  z <- standardised(z[first][order(x[first])])
  x <- sort(x[first])
  powers <- outer(standardised(x), seq_len(min(3, count - 2)), "^")
  logs <- if (x[1] > 0) list(log(x), sqrt(x), 1 / x)
  if (length(unique(z)) > 2 && any(vapply(c(list(powers), logs), is_spanned, NA, columns = z))) {
    return(TRUE)
  }
  steps <- sign(diff(z))
  runs <- length(rle(steps[steps != 0])$lengths)
  # At most 2 runs^count of the orders of z have so few runs.
  orders <- sum(log(seq_len(count))) - sum(log(sequence(tabulate(match(z, z)))))
  log(2) + count * log(runs) - orders < log(0.003)
}
