package org.khpool.validation.parity;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The further R arguments of a stored call, such as {@code level=90;btt=c(2,3)}.
 *
 * @param code the R code of each argument, by name
 */
record Options(Map<String, String> code) {
  /** Refuses an argument that the replay would ignore. */
  static Options parse(String text, List<String> known) {
    Map<String, String> code = pairs(text, ";");
    for (String name : code.keySet()) {
      if (!known.contains(name)) {
        throw new DamagedReferenceException("has an unknown option: " + name);
      }
    }
    return new Options(code);
  }

  private static Map<String, String> pairs(String text, String separator) {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (String pair : text.isEmpty() ? new String[0] : text.split(separator, -1)) {
      String[] sides = pair.split("=", 2);
      if (sides.length != 2 || pairs.put(sides[0], sides[1]) != null) {
        throw new DamagedReferenceException("has malformed options: " + text);
      }
    }
    return pairs;
  }

  Optional<String> word(String name) {
    return Optional.ofNullable(code.get(name)).map(text -> text.replace("\"", ""));
  }

  Optional<Double> number(String name) {
    return word(name).map(Options::value);
  }

  Optional<Boolean> flag(String name) {
    return number(name).map(value -> value != 0);
  }

  /** Reads a number or {@code c(...)} of them; none if the option is absent. */
  double[] numbers(String name) {
    return word(name).stream()
        .flatMap(text -> Arrays.stream(text.replaceAll("^c\\(|\\)$", "").split(",", -1)))
        .mapToDouble(Options::value)
        .toArray();
  }

  /** Reads {@code list(name=number,...)}. */
  Map<String, Double> settings(String name) {
    Map<String, Double> settings = new LinkedHashMap<>();
    pairs(word(name).orElse("").replaceAll("^list\\(|\\)$", ""), ",")
        .forEach((key, text) -> settings.put(key, value(text)));
    return settings;
  }

  private static double value(String text) {
    return switch (text) {
      case "TRUE" -> 1;
      case "FALSE" -> 0;
      default -> ReferenceFile.numbers(text)[0];
    };
  }

  /** Returns the chosen options as they would continue an R call. */
  String asArguments(Predicate<String> chosen) {
    return code.entrySet().stream()
        .filter(option -> chosen.test(option.getKey()))
        .map(option -> ", " + option.getKey() + " = " + option.getValue())
        .collect(Collectors.joining());
  }

  @Override
  public String toString() {
    return code.entrySet().stream()
        .map(option -> option.getKey() + "=" + option.getValue())
        .collect(Collectors.joining(";"));
  }
}
