# P(sum(lambda * z^2) > q), to about 1e-12. It works from metafor's eigenvalues and along the
# Bromwich line, so it shares neither step with the engine.
farebrother <- function(q, lambda, ...) {
  damping <- 16
  # The trapezoidal rule aliases in exp(-damping) times the probability at 3q.
  below <- damped_probability(q, lambda, damping) -
    exp(-damping) * damped_probability(3 * q, lambda, damping)
  # Noise about 0 or 1 would decide ties in metafor's root search, and so where it stops.
  if (abs(below - round(below)) < 1e-12) {
    below <- round(below)
  }
  list(Qq = 1 - below, ifault = 0)
}

damped_probability <- function(q, lambda, damping) {
  if (q <= 0) {
    return(0)
  }
  spread <- sqrt(sum(lambda^2))
  if (q > sum(lambda) + 2 * sqrt(40) * spread + 80 * max(lambda)) {
    # By a Chernoff bound, the probability here and at every alias is within exp(-40) of 1.
    return(1 / (1 - exp(-damping)))
  }
  j <- 0:(150 + 4 * q / spread)
  s <- complex(real = damping / 2, imaginary = pi * j) / q
  transform <- exp(-rowSums(log(1 + 2 * outer(s, lambda))) / 2) / s
  terms <- (-1)^j * Re(transform) * ifelse(j == 0, 0.5, 1)
  # Euler's average of the last partial sums speeds up the alternating series.
  exp(damping / 2) / q * sum(utils::tail(cumsum(terms), 31) * stats::dbinom(0:30, 30, 0.5))
}
