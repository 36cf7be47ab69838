#' Bayesian models for few studies, without MCMC
#'
#' Computes a posterior by quadrature, so the answer is the same every time. Each model has `K`
#' studies, whose true effects are normal with mean `mu` and standard deviation `tau`.
#'
#' * `"normal"`: each effect is normal about its study's true effect, with its own variance. `mu`
#'   has a flat prior, and `tau` a half-normal prior. This is the usual Bayesian choice for three or
#'   four studies. With so few the result depends on `tau.scale`, so report it, and try another.
#' * `"t_approx"`: the same likelihood. `mu` has a t prior with `K - 1` degrees of freedom, and
#'   `tau` a half-Cauchy prior.
#' * `"hksj"`: each effect follows t with `K - 1` degrees of freedom, and its scale is `phi` times
#'   its standard error. `mu` has a normal prior, `tau` a half-Cauchy prior, and `phi` a half-t
#'   prior with 3 degrees of freedom.
#'
#' The priors are on the scale of analysis, and the defaults suit log ratios and standardised
#' differences. For data in other units, set the scales: there is a warning if the data plainly
#' conflict with them, and if the integration error is over 0.1% of a posterior standard deviation.
#'
#' `"normal"` takes one study or more, and the others two or more. Every mean and standard deviation
#' reported exists. `"hksj"` has no posterior at all if three or more effects are all identical, and
#' says so. It takes up to 500 observations, and 50 per study. A long fit shows its progress in an
#' interactive session, and can be interrupted.
#'
#' @inheritParams kh_pool
#' @param yi The effects.
#' @param study The study of each observation. By default each is its own.
#' @param model `"hksj"`, `"t_approx"` or `"normal"`.
#' @param mu.scale,tau.scale,phi.scale The scales of the priors, which are all centred on 0.
#'   `"normal"` takes only `tau.scale`, and `"t_approx"` warns that it has no use for `phi.scale`.
#' @param level The level of the credible and predictive intervals.
#' @param measure The measure that `yi` holds, such as `"RR"` for log risk ratios. It overrides a
#'   stored one.
#' @param x A result of `kh_bayes()`.
#' @param ... For `plot()`, arguments of [graphics::plot.default()], which apply to every panel.
#' @return A list of class `kh_bayes`, on the scale of analysis:
#' \describe{
#'   \item{summary}{Rows `mu`, `tau` and any `phi`; columns `mean`, `sd`, `q025`, `median`, `q975`.}
#'   \item{intervals}{The equal-tailed `ci.lb` and `ci.ub` of the same rows, at `level`.}
#'   \item{pi.lb, pi.ub}{The predictive interval for the true effect in a new study.}
#'   \item{p.positive, p.phi}{The probabilities that `mu` exceeds 0 and that `phi` exceeds 1.}
#'   \item{p.above.null}{The probability that `mu` exceeds the measure's value of no effect. It is
#'     `NA` for a measure that has none, such as a proportion.}
#'   \item{integration.error}{Its estimate, in posterior standard deviations.}
#'   \item{frequentist}{The [kh_pool()] fit, of each study's inverse-variance mean.}
#' }
#' `plot()` draws each prior and posterior, shades the credible interval, and marks no effect and
#' `phi = 1` by dotted lines. It returns the densities invisibly, on the scale of analysis; that of
#' a flat prior is `NA`.
#' @examples
#' trials <- kh_escalc("RR", ai = tpos, bi = tneg, ci = cpos, di = cneg, data = bcg)
#' posterior <- kh_bayes(yi, vi, data = trials[1:4, ], model = "normal", tau.scale = 0.5)
#' posterior
#' plot(posterior)
#' @export
kh_bayes <- function(yi, vi, sei, study, data, model = "hksj", mu.scale = 1, tau.scale = 0.5,
                     phi.scale = 1, level = 95, ..., measure = NULL) {
  refuse_unknown(...)
  check_scales_used(check_word(model, "model"), !missing(mu.scale), !missing(phi.scale))
  data <- if (!missing(data)) as_data(data)
  given <- given_arguments(c("yi", "vi", "sei", "study"), data)
  studies <- bayes_studies(given, data, measure)
  kept <- intersect(c("yi", "vi", "ids", "slab", "measure", "ni"), names(studies))
  inputs <- c(studies[kept], list(
    study = study_numbers(given$study, studies), model = model, level = as_alpha(level),
    scales = Map(
      check_number, list(mu.scale, tau.scale, phi.scale), c("mu.scale", "tau.scale", "phi.scale")
    )
  ))
  null <- measure_of(inputs)$null
  reply <- engine_bayes("bayes", inputs, null = if (!is.na(null)) null)
  parameters <- c("mu", "tau", "phi")[seq_along(reply$mean)]
  results <- list(
    summary = as_table(reply[c("mean", "sd", "q025", "median", "q975")], parameters),
    intervals = as_table(reply[c("ci.lb", "ci.ub")], parameters),
    frequentist = frequentist_fit(inputs), notes = c(studies$notes, posterior_notes(reply, model))
  )
  numbers <- reply[c("pi.lb", "pi.ub", "p.positive", "p.above.null", "p.phi", "integration.error")]
  structure(c(results, numbers, inputs), class = "kh_bayes")
}

check_scales_used <- function(model, has_mu_scale, has_phi_scale) {
  if (model == "normal" && has_mu_scale) {
    kh_stop("The \"normal\" model has a flat prior on mu, and so no `mu.scale`")
  }
  if (model == "normal" && has_phi_scale) {
    kh_stop("The \"normal\" model has no phi, and so no `phi.scale`")
  }
  # Scripts may pass the same scales to this model and to "hksj", and must keep working.
  if (model == "t_approx" && has_phi_scale) {
    kh_warn("suspect", "The \"t_approx\" model has no phi, so `phi.scale` has no effect")
  }
}

bayes_studies <- function(given, data, measure) {
  if (is.null(measure) || inherits(given$yi, "formula")) {
    return(assemble_plain_studies(given, data))
  }
  options <- list(measure = measure, method = "REML", weighted = TRUE, intercept = TRUE)
  assemble_studies(given, data, options)
}

engine_bayes <- function(operation, inputs, ...) {
  engine_job(
    operation, ...,
    model = inputs$model, mu.scale = inputs$scales[[1]], tau.scale = inputs$scales[[2]],
    phi.scale = inputs$scales[[3]], level = 1 - inputs$level, yi = inputs$yi, vi = inputs$vi,
    study = inputs$study, .studies = inputs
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
  means <- if (anyDuplicated(inputs$study) > 0) study_means(inputs) else inputs
  labels <- if (is.character(means$slab)) means$slab
  effects <- describe_effects(means$yi, inputs$measure, labels, means[["ni"]])
  quietly(do.call("kh_pool", list(effects, means$vi, level = 100 * (1 - inputs$level))))
}

study_means <- function(inputs) {
  means <- quietly(kh_batch(inputs$yi, inputs$vi, inputs$study, method = "EE"))
  sizes <- if (!is.null(inputs[["ni"]])) unname(vapply(split(inputs$ni, inputs$study), sum, 0))
  list(yi = means$estimate, vi = means$se^2, ni = sizes)
}

posterior_notes <- function(reply, model) {
  c(
    if (reply$conflict == 1) {
      kh_warn(
        "suspect",
        "The scale of the data conflicts with the priors, which then decide the result. Set ",
        if (model != "normal") "`mu.scale` and ", "`tau.scale` in the units of `yi`"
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
