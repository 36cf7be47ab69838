package org.khpool.validation.parity;

import java.util.List;
import java.util.stream.Stream;

/**
 * What one part of the validation found.
 *
 * @param cases the number of cases replayed
 * @param measurements for each field of each case, its worst element
 * @param faults failures that are not a difference between two numbers
 */
record Findings(int cases, List<Measurement> measurements, List<String> faults) {
  static Findings fault(String message) {
    return new Findings(0, List.of(), List.of(message));
  }

  static Findings merge(List<Findings> parts) {
    return new Findings(
        parts.stream().mapToInt(Findings::cases).sum(),
        parts.stream().flatMap(part -> part.measurements.stream()).toList(),
        parts.stream().flatMap(part -> part.faults.stream()).toList());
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
