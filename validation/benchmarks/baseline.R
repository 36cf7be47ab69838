# The peer for kh_batch(): REML with Knapp-Hartung in base R, vectorised over the rows of matrices.
# It relies on groups that are sorted and of equal size k, and drops rows as they converge. It
# neither looks for other maxima nor reports a failure to converge.

vectorised_reml <- function(yi, vi, k) {
  y <- matrix(yi, ncol = k, byrow = TRUE)
  v <- matrix(vi, ncol = k, byrow = TRUE)
  tau2 <- pmax(0, rowSums((y - rowMeans(y))^2) / (k - 1) - rowMeans(v))
  active <- seq_len(nrow(y))
  for (iteration in 1:100) {
    effects <- y[active, , drop = FALSE]
    w <- 1 / (v[active, , drop = FALSE] + tau2[active])
    w2 <- w * w
    total <- rowSums(w)
    squares <- rowSums(w2)
    residual <- effects - rowSums(w * effects) / total
    score <- rowSums(w2 * residual * residual) - total + squares / total
    information <- squares - 2 * rowSums(w2 * w) / total + (squares / total)^2
    updated <- pmax(0, tau2[active] + score / information)
    moved <- abs(updated - tau2[active]) > 1e-5
    tau2[active] <- updated
    active <- active[moved]
    if (length(active) == 0) break
  }
  w <- 1 / (v + tau2)
  total <- rowSums(w)
  estimate <- rowSums(w * y) / total
  se <- sqrt(rowSums(w * (y - estimate)^2) / (k - 1) / total)
  margin <- qt(0.975, k - 1) * se
  pval <- 2 * pt(-abs(estimate / se), k - 1)
  precision <- rowSums(1 / v)
  i2 <- 100 * tau2 / (tau2 + (k - 1) / (precision - rowSums(1 / (v * v)) / precision))
  data.frame(estimate, se, pval, ci.lb = estimate - margin, ci.ub = estimate + margin, tau2, i2)
}
