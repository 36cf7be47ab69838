#' Permutation test
#'
#' Refits the model to rearranged data, and gives the share of arrangements whose statistic is at
#' least as far from zero as the observed one. Without moderators the effects' signs are flipped;
#' with them, the rows of the model matrix are permuted. It is the test of `metafor::permutest()`.
#'
#' With five studies or fewer, the test of a pooled effect cannot reach p < 0.05. A long run shows
#' its progress, and can be interrupted.
#'
#' @param fit A result of [kh_pool()].
#' @param iter The most arrangements to fit. If there are no more than this, all are fitted and the
#'   test is exact. Otherwise they are the observed one and `iter - 1` random ones.
#' @inheritParams kh_simulate
#' @return A list of class `kh_permutation`: `pval` for each coefficient, `QMp` for the omnibus
#'   test, whether the test is `exact`, and the number of arrangements `iter`.
#' @references Follmann DA, Proschan MA (1999). Valid inference in random effects meta-analysis.
#'   *Biometrics* 55(3), 732-737.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' kh_permute(kh_pool(yi, vi, data = trials))
#' @export
kh_permute <- function(fit, iter = 10000, seed = NULL) {
  check_fit(fit)
  reply <- engine_job_on("permute", fit, iter = check_count(iter, "iter"), seed = as_seed(seed))
  structure(
    list(
      pval = reply$pval, QMp = reply$QMp, exact = reply$exact == 1, iter = as.integer(reply$iter),
      terms = rownames(fit$b), model.pval = fit$pval, test = fit$test
    ),
    class = "kh_permutation"
  )
}

#' @export
print.kh_permutation <- function(x, digits = 4, ...) {
  kind <- if (x$exact) "Exact permutation test, all" else "Approximate permutation test,"
  writeLines(c(paste(kind, x$iter, "arrangements"), ""))
  cells <- list(format_p(x$pval, digits), format_p(x$model.pval, digits))
  write_table(x$terms, structure(cells, names = c("Permutation p", paste(test_label(x$test), "p"))))
  if (length(x$terms) > 1) {
    writeLines(c("", paste("Omnibus test:", format_p(x$QMp, digits, "p"))))
  }
  invisible(x)
}
