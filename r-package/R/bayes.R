#' Bayesian small-sample models, without MCMC
#'
#' Computes the posterior of two models for few studies by quadrature, so the answer is the same
#' every time. Both have `K` studies, whose effects `u` are normal with mean 0 and standard
#' deviation `tau`, and a half-Cauchy prior on `tau`.
#'
#' * `"hksj"`: each effect follows t with `K - 1` degrees of freedom, location `mu + u` and scale
#'   `phi` times its standard error. `mu` has a normal prior, and `phi` a half-t prior with 3
#'   degrees of freedom.
#' * `"t_approx"`: each effect is normal with mean `mu + u` and its own variance. `mu` has a t prior
#'   with `K - 1` degrees of freedom.
#'
#' The default priors suit log ratios and standardised differences. For data in other units, set the
#' scales: there is a warning if the data plainly conflict with them, and if the integration error
#' is over 0.1% of a posterior standard deviation.
#'
#' With two or more studies, every mean and standard deviation reported exists. `"hksj"` has no
#' posterior at all if three or more effects are all identical, and says so. It takes up to 500
#' observations, and 50 per study.
#'
#' @inheritParams kh_pool
#' @param yi The effects.
#' @param study The study of each observation. By default each is its own.
#' @param model `"hksj"` or `"t_approx"`.
#' @param mu.scale,tau.scale,phi.scale The scales of the priors, which are all centred on 0.
#' @param level The level of the credible and predictive intervals.
#' @param x A result of `kh_bayes()`.
#' @param ... For `plot()`, arguments of [graphics::plot.default()].
#' @return A list of class `kh_bayes`:
#' \describe{
#'   \item{summary}{Rows `mu`, `tau` and any `phi`; columns `mean`, `sd`, `q025`, `median`, `q975`.}
#'   \item{intervals}{`ci.lb` and `ci.ub` of the same rows, at `level`.}
#'   \item{pi.lb, pi.ub}{The predictive interval for the true effect in a new study.}
#'   \item{p.positive, p.phi}{The probabilities that `mu` exceeds 0 and that `phi` exceeds 1.}
#'   \item{integration.error}{Its estimate, in posterior standard deviations.}
#'   \item{frequentist}{The [kh_pool()] fit, of each study's inverse-variance mean.}
#' }
#' `plot()` draws each prior and posterior, and returns their densities invisibly.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' posterior <- kh_bayes(yi, vi, data = trials, model = "t_approx")
#' posterior
#' plot(posterior)
#' @export
kh_bayes <- function(yi, vi, sei, study, data, model = "hksj", mu.scale = 1, tau.scale = 0.5,
                     phi.scale = 1, level = 95, ...) {
  refuse_unknown(...)
  data <- if (!missing(data)) as_data(data)
  given <- look_up(c("yi", "vi", "sei", "study"), match.call(), data, environment(), parent.frame())
  studies <- assemble_plain_studies(given, data)
  inputs <- c(studies[c("yi", "vi", "ids", "slab", "measure")], list(
    study = study_numbers(given$study, studies), model = check_word(model, "model"),
    level = as_alpha(level),
    scales = Map(
      check_number, list(mu.scale, tau.scale, phi.scale), c("mu.scale", "tau.scale", "phi.scale")
    )
  ))
  reply <- engine_bayes("bayes", inputs)
  parameters <- c("mu", "tau", "phi")[seq_along(reply$mean)]
  results <- list(
    summary = as_table(reply[c("mean", "sd", "q025", "median", "q975")], parameters),
    intervals = as_table(reply[c("ci.lb", "ci.ub")], parameters),
    frequentist = frequentist_fit(inputs), notes = c(studies$notes, posterior_notes(reply))
  )
  numbers <- reply[c("pi.lb", "pi.ub", "p.positive", "p.phi", "integration.error")]
  structure(c(results, numbers, inputs), class = "kh_bayes")
}

engine_bayes <- function(operation, inputs) {
  engine_job(
    operation,
    model = inputs$model, mu.scale = inputs$scales[[1]], tau.scale = inputs$scales[[2]],
    phi.scale = inputs$scales[[3]], level = 1 - inputs$level, yi = inputs$yi, vi = inputs$vi,
    study = inputs$study, .studies = inputs, .progress = list(show = identity)
  )
}

study_numbers <- function(study, studies) {
  if (is.null(study)) {
    return(seq_len(studies$k))
  }
  study <- as.character(check_length(study, "study", studies$k.all))[studies$ids]
  if (anyNA(study)) {
    kh_stop("`study` is missing", at = which(is.na(study)), studies = studies)
  }
  match(study, unique(study))
}

frequentist_fit <- function(inputs) {
  means <- inputs
  if (anyDuplicated(inputs$study) > 0) {
    means <- quietly(kh_batch(inputs$yi, inputs$vi, inputs$study, method = "EE"))
    means <- list(yi = means$estimate, vi = means$se^2)
  }
  effects <- describe_effects(means$yi, inputs$measure, NULL)
  quietly(do.call("kh_pool", list(effects, means$vi, level = 100 * (1 - inputs$level))))
}

posterior_notes <- function(reply) {
  c(
    if (reply$conflict == 1) {
      kh_warn(
        "suspect",
        "The scale of the data conflicts with the priors, which then decide the result. ",
        "Set `mu.scale` and `tau.scale` in the units of `yi`"
      )
    },
    if (reply$large.error == 1) {
      kh_warn("suspect", "The integration error is not small: ", describe_integration_error(reply))
    },
    if (reply$large.phi == 1) "phi lies well above 1: the reported standard errors look too small."
  )
}

describe_integration_error <- function(x) {
  paste0("about ", format_number(100 * x$integration.error, 2), "% of a posterior sd")
}
