package org.khpool.validation.parity;

import java.util.List;
import java.util.stream.Stream;

/**
 * What one part of the validation found.
 *
 * @param compared the number of cases that were compared field by field
 * @param explained for each case that is held to a known difference instead, the explanation
 * @param failures the number in which metafor has no result, so that only the cause was compared
 * @param measurements for each field of each case, its worst element
 * @param faults failures that are not a difference between two numbers
 */
record Findings(
    int compared,
    List<String> explained,
    int failures,
    List<Measurement> measurements,
    List<String> faults) {
  static final Findings SAME_FAILURE = new Findings(0, List.of(), 1, List.of(), List.of());

  static Findings of(int compared, List<Measurement> measurements) {
    return new Findings(compared, List.of(), 0, measurements, List.of());
  }

  static Findings fault(String message) {
    return new Findings(0, List.of(), 0, List.of(), List.of(message));
  }

  static Findings merge(List<Findings> parts) {
    return new Findings(
        parts.stream().mapToInt(Findings::compared).sum(),
        parts.stream().flatMap(part -> part.explained.stream()).toList(),
        parts.stream().mapToInt(Findings::failures).sum(),
        parts.stream().flatMap(part -> part.measurements.stream()).toList(),
        parts.stream().flatMap(part -> part.faults.stream()).toList());
  }

  /** Moves one case from those compared to those explained. */
  Findings explainedBy(String explanation) {
    return new Findings(0, List.of(explanation), 0, measurements, faults);
  }

  /** Returns a line for each fault and each value that is out of tolerance. */
  List<String> disagreements() {
    return Stream.concat(
            faults.stream(),
            measurements.stream().filter(m -> !m.agrees()).map(Measurement::describe))
        .toList();
  }

  double largestError() {
    return measurements.stream().mapToDouble(Measurement::error).max().orElse(0);
  }
}
