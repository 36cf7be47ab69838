# Writes inversion.csv by brute force, from the definition alone. At each tau2 it draws 2,000,000
# sets of effects, and takes the empirical quantile of the statistic.
#   Rscript inversion.R > inversion.csv

# Each row of `y` is a set of effects.
statistic <- function(y, v, mu, tau2) {
  k <- length(v)
  c0 <- if (k < 6) 1.2 else if (k < 10) 0.6 else 0.2
  w <- 1 / v
  q <- drop(y^2 %*% w - (y %*% w)^2 / sum(w))
  total <- outer(pmax(0, (q - k + 1) / (sum(w) - sum(w^2) / sum(w))), v, "+")
  s <- rowSums(1 / total)
  m <- rowSums(y / total) / s
  at_estimate <- -rowSums(log(total) + (y - m)^2 / total) / 2
  at_tested <- -(sum(log(v + tau2)) + drop((y - mu)^2 %*% (1 / (v + tau2)))) / 2
  (m - mu)^2 * s + c0 * (at_estimate - at_tested)
}

# The accepted range of mu at one tau2, and the p-value of mu = 0.
at_tau2 <- function(tau2, y, v, level, noise) {
  draws <- statistic(noise * rep(sqrt(v + tau2), each = nrow(noise)), v, 0, tau2)
  values <- vapply(-1:1, function(mu) statistic(t(y), v, mu, tau2), 0)
  quadratic <- solve(outer(-1:1, 0:2, "^"), values - quantile(draws, level))
  roots <- polyroot(quadratic)
  bounds <- if (abs(Im(roots[1])) < 1e-9) range(Re(roots)) else c(Inf, -Inf)
  c(-bounds[1], bounds[2], mean(draws > values[2]))
}

invert <- function(y, v, level) {
  set.seed(1)
  noise <- matrix(rnorm(2e6 * length(v)), ncol = length(v))
  over <- function(u, rows) {
    part <- noise[seq_len(rows), ]
    vapply(min(v) * expm1(pmax(u, 0)), at_tau2, numeric(3), y, v, level, part)
  }
  grid <- seq(0, 12, 0.2)
  rough <- over(grid, 1e5)
  best <- vapply(1:3, function(j) {
    max(over(grid[which.max(rough[j, ])] + c(-0.2, -0.1, 0, 0.1, 0.2), 2e6)[j, ])
  }, 0)
  c(-best[1], best[2], best[3])
}

cases <- list(
  list(c(-0.62, -0.10, -0.45, 0.21), c(0.012, 0.09, 0.15, 0.11), 0.95),
  list(c(-0.62, -0.10, -0.45), c(0.01, 0.1, 0.15), 0.95),
  list(c(-0.62, -0.10, -0.45), c(0.01, 0.1, 0.15), 0.8),
  list(
    c(0.12, 0.55, 0.31, -0.2, 0.8, 0.4, 0.25), c(0.004, 0.06, 0.09, 0.12, 0.2, 0.05, 0.03), 0.95
  ),
  list(c(0.3, 0.3, 0.3, 0.3), c(0.01, 0.05, 0.08, 0.1), 0.95),
  list(c(0.1, 0.5), c(0.02, 0.05), 0.95),
  list(c(0.4, -0.9, 1.5, 0.2, 2.1), c(0.001, 1, 1, 1, 1), 0.95)
)
writeLines(c("yi,vi,level,lower,upper,p", "# By inversion.R, beside this file."))
for (case in cases) {
  inputs <- vapply(case, paste, "", collapse = " ")
  writeLines(paste(c(inputs, sprintf("%.4f", do.call(invert, case))), collapse = ","))
}
