package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How many cases each file must hold, for each method with each test. It is part of the program and
 * not of the references, so that cutting them cannot cut it too.
 */
final class Manifest {
  private static final List<Map<String, String>> LINES =
      ReferenceFile.read(new Folder.InJar("/org/khpool/validation/parity"), "manifest.csv").rows();

  private Manifest() {}

  /** Returns the number of cases required of a file, by method and test. */
  static Map<String, Integer> of(String file) {
    Map<String, Integer> counts = new LinkedHashMap<>();
    for (Map<String, String> line : LINES) {
      if (required(line, "file").equals(file)) {
        for (String method : required(line, "methods").split(" ", -1)) {
          for (String test : required(line, "tests").split(" ", -1)) {
            counts.put(label(method, test), Integer.parseInt(required(line, "cases")));
          }
        }
      }
    }
    if (counts.isEmpty()) {
      throw new IllegalStateException("The manifest lacks " + file);
    }
    return counts;
  }

  /** Counts rows by the values of two columns, as {@link #of} does. */
  static Map<String, Integer> count(List<Map<String, String>> rows, String method, String test) {
    Map<String, Integer> counts = new HashMap<>();
    rows.forEach(
        row -> counts.merge(label(required(row, method), required(row, test)), 1, Integer::sum));
    return counts;
  }

  /** Says what a file with these counts lacks, if anything. */
  static Optional<String> shortfall(String file, Map<String, Integer> counts) {
    List<String> gaps =
        of(file).entrySet().stream()
            .filter(wanted -> counts.getOrDefault(wanted.getKey(), 0) < wanted.getValue())
            .map(
                wanted ->
                    "%s has %s of %s"
                        .formatted(
                            wanted.getKey(),
                            counts.getOrDefault(wanted.getKey(), 0),
                            wanted.getValue()))
            .toList();
    String more = gaps.size() > 1 ? ", and " + (gaps.size() - 1) + " more are short" : "";
    return gaps.stream().findFirst().map(gap -> "lacks cases of the manifest: " + gap + more);
  }

  private static String label(String method, String test) {
    return test.isEmpty() ? method : method + " with " + test;
  }
}
