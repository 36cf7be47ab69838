package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.khpool.bayes.BayesianAnalysis;
import org.khpool.bayes.BayesianModel;
import org.khpool.bayes.Marginal;
import org.khpool.bayes.Posterior;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/**
 * Sets the Bayesian models against stored runs of Stan and JAGS.
 *
 * @param stanIsOff the known Stan values that neither khpool nor JAGS reproduces
 */
record BayesCheck(Findings findings, List<Measurement> stanIsOff) {
  private static final double ALLOWED = 4;

  /** If every draw fell on one side, the batches show no error, but one draw is the resolution. */
  private static final double ONE_JAGS_DRAW = 1.0 / 400_000;

  /** The Stan run has too few draws at small phi. These count unless JAGS contradicts them too. */
  private static final Set<String> STAN_IS_OFF =
      Set.of("bcg hksj phi mean", "bcg hksj phi median", "bcg hksj tau mean", "bcg hksj tau q975");

  private record Summary(
      String fit, String parameter, String statistic, double value, double mcse) {
    String key() {
      return fit + " " + parameter + " " + statistic;
    }
  }

  static BayesCheck of(Path directory) {
    try {
      return compare(
          ReferenceFile.read(directory.resolve("data.csv")).rows(),
          summaries(directory.resolve("stan.csv")),
          summaries(directory.resolve("jags.csv")));
    } catch (DamagedReferenceException | InputException e) {
      return new BayesCheck(
          Findings.fault("A file in " + directory + " " + e.getMessage()), List.of());
    }
  }

  private static BayesCheck compare(
      List<Map<String, String>> data, Map<String, Summary> stan, Map<String, Summary> jags) {
    Map<String, Posterior> fits =
        jags.values().stream().map(Summary::fit).distinct().toList().parallelStream()
            .collect(Collectors.toMap(fit -> fit, fit -> fit(fit, data)));
    List<Measurement> counted = new ArrayList<>();
    List<Measurement> off = new ArrayList<>();
    for (Summary summary : jags.values()) {
      counted.add(measure("JAGS", summary, summary.mcse > 0 ? summary.mcse : ONE_JAGS_DRAW, fits));
    }
    for (Summary summary : stan.values()) {
      double mcse = stanError(summary, stan);
      boolean isOff =
          STAN_IS_OFF.contains(summary.key())
              && Math.abs(required(jags, summary.key()).value - summary.value) > ALLOWED * mcse;
      (isOff ? off : counted).add(measure("Stan", summary, mcse, fits));
    }
    int cases = (int) counted.stream().map(Measurement::subject).distinct().count();
    return new BayesCheck(new Findings(cases, counted, List.of()), off);
  }

  private static double stanError(Summary summary, Map<String, Summary> stan) {
    double ofMean = required(stan, summary.fit + " " + summary.parameter + " mean").mcse;
    return switch (summary.statistic) {
      case "mean" -> ofMean;
      case "sd", "median" -> 1.25 * ofMean;
      default -> 3 * ofMean;
    };
  }

  private static Measurement measure(
      String sampler, Summary summary, double mcse, Map<String, Posterior> fits) {
    double actual = computed(summary, required(fits, summary.fit));
    return new Measurement(
        sampler + " " + summary.fit,
        sampler,
        summary.parameter + " " + summary.statistic,
        summary.value,
        actual,
        Math.abs(actual - summary.value) / mcse,
        ALLOWED,
        () -> "");
  }

  private static double computed(Summary summary, Posterior posterior) {
    if (summary.parameter.equals("new")) {
      return summary.statistic.equals("q025")
          ? posterior.predictionInterval().lower()
          : posterior.predictionInterval().upper();
    }
    Marginal marginal =
        switch (summary.parameter) {
          case "mu" -> posterior.mu();
          case "tau" -> posterior.tau();
          default -> posterior.phi().orElseThrow(() -> unknown(summary));
        };
    return switch (summary.statistic) {
      case "mean" -> marginal.mean();
      case "sd" -> marginal.sd();
      case "q025" -> marginal.quantile(0.025);
      case "median" -> marginal.median();
      case "q975" -> marginal.quantile(0.975);
      case "above0" -> posterior.probabilityMuPositive();
      case "above1" -> posterior.probabilityPhiAboveOne().orElseThrow(() -> unknown(summary));
      default -> throw unknown(summary);
    };
  }

  private static DamagedReferenceException unknown(Summary summary) {
    return new DamagedReferenceException("has an unknown summary: " + summary.key());
  }

  private static Posterior fit(String name, List<Map<String, String>> data) {
    String[] parts = name.split(" ", 2);
    List<Map<String, String>> rows =
        data.stream().filter(row -> parts[0].equals(row.get("data"))).toList();
    return BayesianAnalysis.withDefaults()
        .with(BayesianModel.named(parts[1]))
        .fit(
            Studies.ofStandardErrors(
                rows.stream().mapToDouble(row -> number(row, "yi")).toArray(),
                rows.stream().mapToDouble(row -> number(row, "sei")).toArray()),
            rows.stream().mapToInt(row -> (int) number(row, "study")).toArray());
  }

  private static Map<String, Summary> summaries(Path file) {
    Map<String, Summary> summaries = new LinkedHashMap<>();
    for (Map<String, String> row : ReferenceFile.read(file).rows()) {
      Summary summary =
          new Summary(
              required(row, "data") + " " + required(row, "model"),
              required(row, "parameter"),
              required(row, "statistic"),
              number(row, "value"),
              number(row, "mcse"));
      summaries.put(summary.key(), summary);
    }
    if (summaries.isEmpty()) {
      throw new DamagedReferenceException("has no cases");
    }
    return summaries;
  }

  private static double number(Map<String, String> row, String column) {
    return ReferenceFile.numbers(required(row, column))[0];
  }
}
