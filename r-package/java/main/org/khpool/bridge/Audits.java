package org.khpool.bridge;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.khpool.internal.rules.ErrorFloors;
import org.khpool.internal.rules.Materiality;
import org.khpool.pooling.Estimator;

/** The engine's rules for judging another program's fit, as {@code kh_audit} asks for them. */
final class Audits {
  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(
          Map.entry("floors", Audits::floors),
          Map.entry("materiality", Audits::materiality),
          Map.entry(
              "estimator",
              in ->
                  new Reply().flag("iterative", Estimator.named(in.word("method")).isIterative())));

  private Audits() {}

  /** The floor of each element of one field, which has a standard error for each. */
  private static Reply floors(Request in) {
    String field = in.word("field");
    double median = in.number("median.vi");
    DoubleStream errors = Arrays.stream(in.vector("se"));
    return new Reply().put("floors", errors.map(se -> ErrorFloors.of(field, se, median)).toArray());
  }

  private static Reply materiality(Request in) {
    double[] lower = in.vector("lower");
    double[] upper = in.vector("upper");
    double[] rightLower = in.vector("right.lower");
    double[] rightUpper = in.vector("right.upper");
    boolean matters =
        IntStream.range(0, lower.length)
            .anyMatch(j -> Materiality.matters(lower[j], upper[j], rightLower[j], rightUpper[j]));
    return new Reply().flag("matters", matters).put("share", Materiality.NEGLIGIBLE_MOVE);
  }
}
