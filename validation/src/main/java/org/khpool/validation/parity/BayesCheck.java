package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.khpool.bayes.BayesianAnalysis;
import org.khpool.bayes.BayesianModel;
import org.khpool.bayes.Marginal;
import org.khpool.bayes.Posterior;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** Sets the Bayesian models against stored runs of JAGS. */
final class BayesCheck {
  private static final double ALLOWED = 4;

  /** If every draw fell on one side, the batches show no error, but one draw is the resolution. */
  private static final double ONE_DRAW = 1.0 / 400_000;

  /** A value cannot judge if more than this share of the posterior's spread would pass. */
  private static final double WIDEST_ALLOWANCE = 0.1;

  private static final String DATA = "data.csv";
  private static final String POSTERIORS = "jags.csv";

  private record Summary(
      String fit, String parameter, String statistic, double value, double mcse) {
    String key() {
      return fit + " " + parameter + " " + statistic;
    }
  }

  private BayesCheck() {}

  static Findings of(Folder folder, Workers workers) {
    List<String> faults = new ArrayList<>();
    List<Map<String, String>> data = read(folder, DATA, faults);
    List<Map<String, String>> rows = read(folder, POSTERIORS, faults);
    List<Findings> found = new ArrayList<>();
    try {
      ReferenceFile.byKey(rows, List.of("data", "model", "parameter", "statistic"));
      Manifest.shortfall(POSTERIORS, Manifest.count(rows, "data", "model"))
          .ifPresent(gap -> faults.add(folder.nameOf(POSTERIORS) + " " + gap));
      Map<String, List<Summary>> byFit =
          rows.stream()
              .map(BayesCheck::summary)
              .collect(
                  Collectors.groupingBy(Summary::fit, LinkedHashMap::new, Collectors.toList()));
      found.addAll(
          workers.map("Against JAGS", List.copyOf(byFit.values()), each -> compare(each, data)));
    } catch (DamagedReferenceException e) {
      faults.add(folder.nameOf(POSTERIORS) + " " + e.getMessage());
    }
    faults.forEach(fault -> found.add(Findings.fault(fault)));
    return Findings.merge(found);
  }

  private static List<Map<String, String>> read(Folder folder, String name, List<String> faults) {
    try {
      ReferenceFile file = ReferenceFile.read(folder, name);
      file.verify(fault -> faults.add(folder.nameOf(name) + " " + fault));
      return file.rows();
    } catch (DamagedReferenceException e) {
      faults.add(folder.nameOf(name) + " " + e.getMessage());
      return List.of();
    }
  }

  private static Findings compare(List<Summary> summaries, List<Map<String, String>> data) {
    String name = summaries.get(0).fit;
    try {
      Posterior posterior = fit(name, data);
      List<Measurement> measurements = new ArrayList<>();
      Map<String, Double> computed = new HashMap<>();
      summaries.forEach(summary -> computed.put(summary.key(), computed(summary, posterior)));
      for (Summary summary : summaries) {
        double mcse = summary.mcse == 0 ? ONE_DRAW : summary.mcse;
        if (!(mcse > 0 && ALLOWED * mcse <= WIDEST_ALLOWANCE * spread(summary, computed))) {
          return Findings.fault(summary.key() + " cannot judge: its Monte Carlo error is " + mcse);
        }
        double actual = required(computed, summary.key());
        double error = Math.abs(actual - summary.value) / mcse;
        measurements.add(
            new Measurement(
                name,
                "JAGS",
                summary.parameter + " " + summary.statistic,
                summary.value,
                actual,
                Double.isNaN(error) ? Double.POSITIVE_INFINITY : error,
                ALLOWED,
                () -> ""));
      }
      return Findings.of(1, measurements);
    } catch (DamagedReferenceException | InputException e) {
      return Findings.fault(name + " cannot be replayed: " + e.getMessage());
    }
  }

  /** The width of the parameter's 95% interval, or of the range of a probability. */
  private static double spread(Summary summary, Map<String, Double> computed) {
    String of = summary.fit + " " + summary.parameter;
    return summary.statistic.startsWith("above")
        ? 1
        : required(computed, of + " q975") - required(computed, of + " q025");
  }

  private static double computed(Summary summary, Posterior posterior) {
    if (summary.parameter.equals("new")) {
      return switch (summary.statistic) {
        case "q025" -> posterior.predictionInterval().lower();
        case "q975" -> posterior.predictionInterval().upper();
        default -> throw unknown(summary);
      };
    }
    Marginal marginal =
        switch (summary.parameter) {
          case "mu" -> posterior.mu();
          case "tau" -> posterior.tau();
          case "phi" -> posterior.phi().orElseThrow(() -> unknown(summary));
          default -> throw unknown(summary);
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
    return new DamagedReferenceException("there is no summary " + summary.key());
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

  private static Summary summary(Map<String, String> row) {
    return new Summary(
        required(row, "data") + " " + required(row, "model"),
        required(row, "parameter"),
        required(row, "statistic"),
        number(row, "value"),
        number(row, "mcse"));
  }

  private static double number(Map<String, String> row, String column) {
    return ReferenceFile.numbers(required(row, column))[0];
  }
}
