# Data sets made for the purpose. Values are rounded, so that every platform draws the same ones.

grid_sets <- function() {
  set.seed(20031, kind = "Mersenne-Twister", normal.kind = "Inversion")
  grid <- expand.grid(
    i2 = c(0, 25, 50, 75, 90, 99), ratio = c(10, 1e5), k = c(2, 3, 4, 6, 10, 20, 50, 200)
  )
  sets <- Map(function(k, i2, ratio) {
    vi <- signif(0.05 * ratio^(c(0, 1, stats::runif(k - 2)) - 0.5), 6)
    typical <- (k - 1) * sum(1 / vi) / (sum(1 / vi)^2 - sum(1 / vi^2))
    yi <- stats::rnorm(k, 0.3, sqrt(vi + typical * i2 / (100 - i2)))
    list(source = "simulated", yi = signif(yi, 6), vi = vi)
  }, grid$k, grid$i2, grid$ratio)
  stats::setNames(sets, sprintf("grid/k%d-i%d-ratio%d", grid$k, grid$i2, grid$ratio))
}

hard_sets <- function(file) {
  table <- utils::read.csv(file, comment.char = "#")
  table <- table[!duplicated(table$yi), ]
  numbers <- function(text) as.numeric(strsplit(text, " ")[[1]])
  sets <- Map(
    function(yi, vi) list(source = "simulated", yi = numbers(yi), vi = numbers(vi)),
    table$yi, table$vi
  )
  stats::setNames(sets, paste0("hard/", seq_along(sets), "-", table$kind))
}

awkward_sets <- function() {
  set <- function(yi, vi, ...) list(source = "constructed", yi = yi, vi = vi, ...)
  dose <- c(1, 2, 4, 8, 3, 5)
  list(
    `awkward/one-study` = set(0.4, 0.09),
    `awkward/identical` = set(c(0.5, 0.5, 0.5), c(0.125, 0.25, 0.5)),
    `awkward/zero-variance` = set(c(1, 2, 4, 0), c(0, 0.2, 0.3, 0.1)),
    `awkward/zero-variance-homogeneous` = set(c(1, 1.1, 0.9, 1), c(0, 0.2, 0.3, 0.1)),
    # Through the origin, metafor is right only if the effects average zero.
    `awkward/through-origin` = set(
      c(-0.75, 0.25, -0.5, 1.5, -1, 0.5), c(0.02, 0.05, 0.1, 0.04, 0.03, 0.2),
      mods = cbind(dose), intercept = FALSE
    ),
    `awkward/redundant` = set(
      c(0.1, 0.9, 0.3, 1.4, -0.2, 0.8), c(0.02, 0.05, 0.1, 0.04, 0.03, 0.2),
      mods = cbind(dose, 2 * dose, c(0, 1, 0, 1, 1, 0)), intercept = TRUE
    )
  )
}
