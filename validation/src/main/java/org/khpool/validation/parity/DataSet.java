package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.khpool.studies.Studies;

/** The input of stored cases: named variables, as text that both Java and R can read. */
record DataSet(String name, Map<String, String> variables) {
  static final DataSet NONE = new DataSet("", Map.of());

  static Map<String, DataSet> allIn(ReferenceFile file) {
    Map<String, DataSet> sets = new LinkedHashMap<>();
    for (Map<String, String> row : file.rows()) {
      sets.computeIfAbsent(required(row, "dataset"), id -> new DataSet(id, new LinkedHashMap<>()))
          .variables
          .put(required(row, "variable"), required(row, "values"));
    }
    return sets;
  }

  double[] get(String variable) {
    return ReferenceFile.numbers(required(variables, variable));
  }

  boolean isPublished() {
    return variables.getOrDefault("source", "").startsWith("metadat");
  }

  boolean hasIntercept() {
    return !"0".equals(variables.get("intercept"));
  }

  int moderatorCount() {
    return (int) variables.keySet().stream().filter(key -> key.matches("x[0-9]+")).count();
  }

  Studies studies() {
    double[][] columns = new double[moderatorCount()][];
    Arrays.setAll(columns, j -> get("x" + (j + 1)));
    Studies studies = Studies.of(get("yi"), get("vi")).withModerators(columns);
    return hasIntercept() ? studies : studies.withoutIntercept();
  }

  /** Returns R code that defines the variables. */
  String definitions() {
    return variables.entrySet().stream()
        .filter(entry -> !entry.getKey().matches("source|intercept"))
        .map(entry -> entry.getKey() + " <- c(" + entry.getValue().replace(" ", ", ") + ")\n")
        .collect(Collectors.joining());
  }

  /** Returns the arguments that pass those variables to {@code rma()} or {@code escalc()}. */
  String arguments() {
    if (!variables.containsKey("yi")) {
      return variables.keySet().stream()
          .filter(key -> !key.equals("source"))
          .map(key -> key + " = " + key)
          .collect(Collectors.joining(", "));
    }
    String terms =
        IntStream.rangeClosed(1, moderatorCount())
            .mapToObj(j -> "x" + j)
            .collect(Collectors.joining(" + "));
    return "yi, vi"
        + (terms.isEmpty() ? "" : ", mods = ~ " + terms + (hasIntercept() ? "" : " - 1"));
  }
}
