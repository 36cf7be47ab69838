# Writes the CSV files beside it: Rscript reference-values.R, from this folder (minutes).
suppressMessages({
  library(metafor)
  library(Rmpfr)
})

# RefereeAgainstRTest holds the same studies.
yi <- c(-0.89, -1.59, 0.35, -1.44, -0.22, 0.79, -1.62, 0.01)
vi <- c(0.33, 0.19, 0.42, 0.02, 0.05, 0.007, 0.22, 0.004)
year <- c(1948, 1949, 1960, 1977, 1973, 1953, 1973, 1980)
dose <- c(4.4, 5.5, 4.2, 5.2, 1.3, 4.4, 1.9, 1.3)
weights <- c(1, 2, 0.5, 7, 4, 12, 2, 16)

write_table <- function(file, source, rows) writeLines(c(paste("#", source), rows), file)
version <- function(package) paste(package, packageDescription(package)$Version)

metafor_row <- function(method, weighted) {
  tight <- list(threshold = 1e-14, tol = 1e-15, maxiter = 10000)
  given <- list(yi, vi, mods = cbind(year - 1965, dose), method = method, test = "knha")
  fit <- do.call(rma, c(given, list(control = tight), if (weighted) list(weights = weights)))
  paste(c(method, tolower(weighted), sprintf("%.15g", c(fit$tau2, fit$b, diag(fit$vb)))),
        collapse = ",")
}
# No DLIT: on these studies metafor's iteration does not converge.
methods <- c("REML", "ML", "PM", "EB", "SJIT", "PMM", "DL", "HE", "HS", "HSk", "SJ", "EE")
write_table(
  "metafor-fits.csv",
  paste(version("metafor"), "by reference-values.R: method, weighted, tau2, b, diag(vb)"),
  c(sapply(methods, metafor_row, FALSE), sapply(c("REML", "GENQ"), metafor_row, TRUE))
)

# From here on 400 bits, and k x k matrices. P is diag(w) with X's columns projected out in turn.
big <- function(x) mpfr(x, 400)
k <- length(yi)
y <- big(yi)
v <- big(vi)
trace <- function(m) sum(m[seq(1, k * k, by = k + 1)])
form <- function(m) sum(y * (m %*% y))
p_matrix <- function(w) {
  m <- big(diag(k)) * w
  for (x in list(rep(1, k), year, dose)) {
    mx <- m %*% big(x)
    m <- m - (mx %*% t(mx)) / sum(mx * x)
  }
  m
}
bisected <- function(f, low = big(0), high = big(16)) {
  for (step in 1:200) {
    middle <- (low + high) / 2
    if (f(middle) > 0) low <- middle else high <- middle
  }
  low
}
solved <- function(f) bisected(function(t) f(p_matrix(1 / (v + t)), t))
chisq5 <- function(x) erf(sqrt(x / 2)) - sqrt(2 * x / Const("pi", 400)) * exp(-x / 2) * (1 + x / 3)
median5 <- bisected(function(x) 0.5 - chisq5(x))

# P(Q <= q) term by term from the power series of det(I + 2s PV)^(-1/2) in 1/s, with 5 df.
genqm_cdf <- function(t) {
  pa <- p_matrix(big(weights))
  m <- pa * (v + t) * (2 / form(pa))
  power <- m
  sums <- trace(m)
  e <- big(1)
  for (j in 1:5) { # Newton's identities give the determinant's coefficients.
    e <- c(e, sum((-1)^(0:(j - 1)) * e[j:1] * sums[1:j]) / j)
    power <- power %*% m
    sums <- c(sums, trace(power))
  }
  f <- rev(e) / e[6]
  g <- big(1)
  for (n in 1:200) { # The series of f^(-1/2).
    j <- seq_len(min(n, 5))
    g <- c(g, sum((j / 2 - n) * f[j + 1] * g[n - j + 1]) / n)
  }
  sum(g / gamma(big(3.5 + 0:200))) / sqrt(e[6])
}
genqm <- unirootR(function(t) genqm_cdf(t) - 0.5, big(c(0.5, 4)), tol = 1e-50)$root

tau2 <- list(
  REML = solved(function(p, t) form(p %*% p) - trace(p)),
  ML = solved(function(p, t) form(p %*% p) - sum(1 / (v + t))),
  PM = solved(function(p, t) form(p) - 5),
  PMM = solved(function(p, t) form(p) - median5),
  DLIT = solved(function(p, t) (form(p) - 5) / trace(p) - t),
  GENQM = genqm
)
write_table(
  "mpfr-tau2.csv",
  paste(version("Rmpfr"), "by reference-values.R: method, tau2"),
  paste0(names(tau2), ",", sapply(tau2, formatMpfr, digits = 55))
)
