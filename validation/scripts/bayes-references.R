# Writes the data sets and the JAGS posteriors that the Bayesian models are tested against.
#
#   Rscript bayes-references.R OUTDIR
#
# Every chain is seeded, so the same versions write the same files. The models are stated as they
# are defined, with every study effect sampled: they share no algebra with the engine.

chains <- 4
batches_per_chain <- 10
burn_in <- 10000
draws_per_chain <- 100000
thinning <- 5

# JAGS takes precisions where the documentation has scales.
models <- list(
  hksj = "model {
    for (i in 1:N) { y[i] ~ dt(theta[study[i]], 1 / (phi * s[i])^2, K - 1) }
    for (j in 1:K) { theta[j] ~ dnorm(mu, 1 / tau^2) }
    mu ~ dnorm(0, 1)
    tau ~ dt(0, 4, 1) T(0, )
    phi ~ dt(0, 1, 3) T(0, )
    new ~ dnorm(mu, 1 / tau^2)
  }",
  t_approx = "model {
    for (i in 1:N) { y[i] ~ dnorm(theta[study[i]], 1 / s[i]^2) }
    for (j in 1:K) { theta[j] ~ dnorm(mu, 1 / tau^2) }
    mu ~ dt(0, 1, K - 1)
    tau ~ dt(0, 4, 1) T(0, )
    new ~ dnorm(mu, 1 / tau^2)
  }"
)

# Rounded here, so that JAGS sees exactly the numbers that are stored.
observations <- function(yi, vi, study = seq_along(yi)) {
  data.frame(
    study = match(study, unique(study)),
    yi = signif(as.numeric(yi), 10),
    sei = signif(sqrt(as.numeric(vi)), 10)
  )
}

log_risk_ratios <- function(...) {
  effects <- metafor::escalc("RR", ...)
  observations(effects$yi, effects$vi)
}

data_sets <- function() {
  bcg <- metadat::dat.bcg
  bcg <- log_risk_ratios(ai = bcg$tpos, bi = bcg$tneg, ci = bcg$cpos, di = bcg$cneg)
  hine <- metadat::dat.hine1989
  hine <- log_risk_ratios(ai = hine$ai, n1i = hine$n1i, ci = hine$ci, n2i = hine$n2i)
  schools <- metadat::dat.konstantopoulos2011
  schools <- observations(schools$yi, schools$vi, schools$district)
  list(
    bcg = bcg,
    hine = hine,
    two = bcg[1:2, ],
    three = bcg[1:3, ],
    outlier = rbind(hine, data.frame(study = 7, yi = 4, sei = 0.2)),
    districts = schools,
    three_districts = schools[schools$study <= 3, ]
  )
}

sample_chain <- function(data, model, seed) {
  inits <- list(mu = 0, tau = 0.5, .RNG.name = "base::Mersenne-Twister", .RNG.seed = seed)
  if (model == "hksj") inits$phi <- 1
  inputs <- list(y = data$yi, s = data$sei, study = data$study, N = nrow(data), K = max(data$study))
  code <- textConnection(models[[model]])
  on.exit(close(code))
  sampler <- rjags::jags.model(code, inputs, inits, quiet = TRUE)
  stats::update(sampler, burn_in, progress.bar = "none")
  monitored <- c("mu", "tau", "new", if (model == "hksj") "phi")
  draws <- rjags::coda.samples(
    sampler, monitored, draws_per_chain * thinning, thinning, progress.bar = "none"
  )
  as.matrix(draws)
}

statistics <- list(
  mean = mean,
  sd = stats::sd,
  q025 = function(x) stats::quantile(x, 0.025, names = FALSE),
  median = stats::median,
  q975 = function(x) stats::quantile(x, 0.975, names = FALSE),
  above0 = function(x) mean(x > 0),
  above1 = function(x) mean(x > 1)
)
summaries <- c("mean", "sd", "q025", "median", "q975")
reported <- list(
  mu = c(summaries, "above0"),
  tau = summaries,
  phi = c(summaries, "above1"),
  new = c("q025", "q975")
)

# The scatter of a statistic over long batches allows for autocorrelation, whatever the statistic.
summarise <- function(draws, parameter, statistic) {
  compute <- statistics[[statistic]]
  batches <- chains * batches_per_chain
  by_batch <- apply(matrix(draws[, parameter], ncol = batches), 2, compute)
  data.frame(
    parameter = parameter,
    statistic = statistic,
    value = signif(compute(draws[, parameter]), 6),
    mcse = signif(stats::sd(by_batch) / sqrt(batches), 2)
  )
}

posterior <- function(name, data, model) {
  message(name, " ", model)
  draws <- do.call(rbind, lapply(seq_len(chains), function(i) sample_chain(data, model, i)))
  rows <- lapply(intersect(names(reported), colnames(draws)), function(parameter) {
    do.call(rbind, lapply(reported[[parameter]], summarise, draws = draws, parameter = parameter))
  })
  cbind(data = name, model = model, do.call(rbind, rows))
}

write_table <- function(table, path, header) {
  lines <- utils::capture.output(utils::write.csv(table, row.names = FALSE, quote = FALSE))
  writeLines(lines, path)
  checks <- c(paste("rows:", nrow(table)), paste("md5:", tools::md5sum(path)))
  writeLines(c(paste("#", c("format: 1", header, checks)), lines), path)
}

versions <- function(...) {
  packages <- vapply(c(...), function(name) format(utils::packageVersion(name)), "")
  paste0("versions: R ", getRversion(), ", ", paste(names(packages), packages, collapse = ", "))
}

write_data <- function(sets, directory) {
  table <- do.call(rbind, Map(cbind, data = names(sets), sets))
  write_table(table, file.path(directory, "data.csv"), c(
    "produced by: validation/scripts/bayes-references.R",
    versions("metadat", "metafor"),
    "bcg: log risk ratios of metadat's dat.bcg, from Colditz et al. (1994)",
    "hine: log risk ratios of metadat's dat.hine1989, from Hine et al. (1989)",
    "two, three: the first two and three trials of bcg",
    "outlier: hine and one invented study",
    "districts: metadat's dat.konstantopoulos2011, from Konstantopoulos (2011); study = district",
    "three_districts: the first three of these districts"
  ))
}

write_posteriors <- function(sets, directory) {
  cases <- expand.grid(model = names(models), name = names(sets), stringsAsFactors = FALSE)
  table <- do.call(rbind, Map(posterior, cases$name, sets[cases$name], cases$model))
  write_table(table, file.path(directory, "jags.csv"), c(
    "produced by: validation/scripts/bayes-references.R",
    paste0(versions("rjags"), ", JAGS ", rjags::jags.version()),
    sprintf(
      "sampling: %d chains (seeds 1 to %d) of %d draws, thinned by %d, after %d of burn-in",
      chains, chains, draws_per_chain, thinning, burn_in
    ),
    "data: see data.csv, which has the credits",
    "new: the true effect of a new study; above0, above1: the probability of exceeding 0, 1",
    sprintf("mcse: Monte Carlo standard error, from %d batches", chains * batches_per_chain),
    "The mcse of an sd is only a guide where the fourth moment is infinite: tau with two or",
    "three studies, and mu in t_approx with two."
  ))
}

directory <- commandArgs(trailingOnly = TRUE)
if (length(directory) != 1) stop("Usage: Rscript bayes-references.R OUTDIR")
dir.create(directory, showWarnings = FALSE, recursive = TRUE)
sets <- data_sets()
write_data(sets, directory)
write_posteriors(sets, directory)
