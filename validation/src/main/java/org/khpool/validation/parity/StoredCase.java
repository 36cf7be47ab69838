package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.khpool.inference.Inference;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.studies.Studies;

/**
 * One call of metafor and what came back.
 *
 * @param options further R arguments, separated by semicolons
 * @param error metafor's error message, or empty if {@code fields} holds its result
 * @param then the R code that follows the fit
 */
record StoredCase(
    Kind kind,
    DataSet data,
    String method,
    String test,
    String options,
    String error,
    Map<String, double[]> fields,
    String then) {

  static StoredCase of(Kind kind, Map<String, String> row, Map<String, DataSet> sets, String then) {
    String name = required(row, "dataset");
    String error = required(row, "error");
    Map<String, double[]> fields = new LinkedHashMap<>();
    if (error.isEmpty()) {
      row.entrySet().stream()
          .filter(cell -> !cell.getKey().matches("dataset|method|test|options|error"))
          .forEach(cell -> fields.put(cell.getKey(), ReferenceFile.numbers(cell.getValue())));
    }
    return new StoredCase(
        kind,
        name.isEmpty() ? DataSet.NONE : required(sets, name),
        required(row, "method"),
        required(row, "test"),
        required(row, "options"),
        error,
        fields,
        then);
  }

  Optional<String> option(String name) {
    return Arrays.stream(options.split(";"))
        .filter(option -> option.startsWith(name + "="))
        .map(option -> option.substring(name.length() + 1).replace("\"", ""))
        .findFirst();
  }

  Optional<Double> number(String name) {
    return option(name).map(text -> ReferenceFile.numbers(text)[0]);
  }

  MetaAnalysis analysis() {
    MetaAnalysis analysis =
        MetaAnalysis.withDefaults()
            .with(Estimator.named(method))
            .with(Inference.named(test))
            .withLevel(number("level").orElse(95.0) / 100);
    double[] btt =
        option("btt")
            .map(text -> ReferenceFile.numbers(text.replaceAll("[c()]", "").replace(',', ' ')))
            .orElse(new double[0]);
    analysis = analysis.withTested(Arrays.stream(btt).mapToInt(j -> (int) j - 1).toArray());
    return number("tau2").map(analysis::withTau2).orElse(analysis);
  }

  Studies studies() {
    Studies studies = data.studies();
    return option("weights").map(code -> studies.withWeights(weights(code))).orElse(studies);
  }

  Fit fit() {
    return analysis().fit(studies());
  }

  private double[] weights(String code) {
    double[] vi = data.get("vi");
    double[] weights = new double[vi.length];
    switch (code) {
      case "1/sqrt(vi)" -> Arrays.setAll(weights, i -> 1 / Math.sqrt(vi[i]));
      case "seq_along(vi)" -> Arrays.setAll(weights, i -> i + 1);
      default -> throw new DamagedReferenceException("has unknown weights: " + code);
    }
    return weights;
  }

  String describe() {
    return String.join(" ", kind.label(), data.name(), method, test, options)
        .replaceAll(" +", " ")
        .strip();
  }

  /** Returns R code that repeats the call. */
  String call() {
    String more = options.isEmpty() ? "" : ", " + options.replace(";", ", ").replace("=", " = ");
    return switch (kind) {
      case TAILS -> "# The upper tail of " + method + more;
      case EFFECTS ->
          data.definitions() + "escalc(\"" + method + "\", " + data.arguments() + more + ")";
      default ->
          data.definitions()
              + "fit <- rma(%s, method = \"%s\", test = \"%s\"%s)\n"
                  .formatted(data.arguments(), method, test, more)
              + then;
    };
  }
}
