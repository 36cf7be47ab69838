package org.khpool.bayes;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.khpool.inference.Interval;

/** One stored summary of a posterior; {@code error} is NaN where none was recorded. */
record Reference(
    String data, String model, String parameter, String statistic, double value, double error) {
  private static final Map<String, Posterior> FITS = new ConcurrentHashMap<>();

  static List<Reference> read(Path file) {
    return rows(file)
        .map(row -> new Reference(row[0], row[1], row[2], row[3], number(row[4]), number(row[5])))
        .toList();
  }

  static Stream<String[]> rows(Path file) {
    try {
      List<String> lines = Files.readAllLines(file);
      if (!lines.get(0).equals("# format: 1")) {
        throw new IllegalStateException(file + " has an unknown format");
      }
      return lines.stream()
          .filter(line -> !line.startsWith("#"))
          .skip(1)
          .map(line -> line.split(","));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the default fit of a named data set, which all tests share. */
  static Posterior fit(String data, BayesianModel model) {
    return FITS.computeIfAbsent(data + " " + model, key -> DataSet.named(data).fit(model));
  }

  Posterior posterior() {
    return fit(data, BayesianModel.valueOf(model.toUpperCase(Locale.ROOT)));
  }

  /** Returns what the engine gives for this summary. */
  double computed() {
    if (parameter.equals("new")) {
      Interval interval = posterior().predictionInterval();
      return statistic.equals("q025") ? interval.lower() : interval.upper();
    }
    return switch (statistic) {
      case "mean" -> marginal().mean();
      case "sd" -> marginal().sd();
      case "q025" -> marginal().interval().lower();
      case "median" -> marginal().median();
      case "q975" -> marginal().interval().upper();
      case "above0" -> posterior().probabilityMuPositive();
      case "above1" -> posterior().probabilityPhiAboveOne().orElseThrow();
      default -> throw new IllegalStateException(statistic);
    };
  }

  /** Returns another summary of the same posterior. */
  Reference sibling(List<Reference> table, String ofParameter, String wanted) {
    return table.stream()
        .filter(other -> other.data.equals(data) && other.model.equals(model))
        .filter(other -> other.parameter.equals(ofParameter) && other.statistic.equals(wanted))
        .findFirst()
        .orElseThrow();
  }

  @Override
  public String toString() {
    return String.join(" ", data, model, parameter, statistic);
  }

  private Marginal marginal() {
    return switch (parameter) {
      case "mu" -> posterior().mu();
      case "tau" -> posterior().tau();
      case "phi" -> posterior().phi().orElseThrow();
      default -> throw new IllegalStateException(parameter);
    };
  }

  private static double number(String text) {
    return text.equals("NA") ? Double.NaN : Double.parseDouble(text);
  }
}
