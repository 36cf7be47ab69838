package org.khpool.bridge;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.khpool.analysis.Reported;
import org.khpool.analysis.Reproduction;
import org.khpool.pooling.Fit;
import org.khpool.studies.Studies;

/**
 * The operations behind {@code kh_reproduce}. Only R can apply the user's transformation, so it
 * first asks for every number that needs transforming, and then sends the results back.
 */
final class Reproductions {
  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(
          Map.entry("candidates", Reproductions::candidates),
          Map.entry("reproduce", Reproductions::compare));

  private Reproductions() {}

  static Reply candidates(Request request) {
    return new Reply().put("values", values(read(request)));
  }

  static Reply compare(Request request) {
    Reproduction reproduction = read(request);
    double[] values = values(reproduction);
    double[] transformed = request.vector("transformed");
    Map<Double, Double> transformation = new HashMap<>();
    for (int i = 0; i < values.length; i++) {
      transformation.put(values[i], transformed[i]);
    }
    double[] numbers = request.vector("reported");
    double[] digits = request.vector("digits");
    Reported.Rounded[] rounded = new Reported.Rounded[3];
    Arrays.setAll(rounded, i -> new Reported.Rounded(numbers[i], (int) digits[i]));
    List<Reproduction.Outcome> outcomes =
        reproduction.compareWith(
            new Reported(rounded[0], rounded[1], rounded[2]),
            value -> Objects.requireNonNull(transformation.get(value)));
    List<Fit> fits = outcomes.stream().map(outcome -> outcome.candidate().fit()).toList();
    return new Reply()
        .texts("method", fits, fit -> fit.analysis().estimator().label())
        .texts("test", fits, fit -> fit.inference().label())
        .texts("solver", fits, fit -> fit.solver().label())
        .texts("input", outcomes, outcome -> outcome.candidate().entry().description())
        .each("estimate", outcomes, Reproduction.Outcome::estimate)
        .intervals("ci", outcomes.stream().map(Reproduction.Outcome::interval).toList())
        .each("matches", outcomes, outcome -> outcome.matches() ? 1 : 0)
        .each("distance", outcomes, Reproduction.Outcome::distance);
  }

  private static Reproduction read(Request request) {
    return Reproduction.of(
        Studies.of(request.vector("yi"), request.vector("vi")), request.number("level"));
  }

  private static double[] values(Reproduction reproduction) {
    return reproduction.candidates().stream()
        .map(Reproduction.Candidate::fit)
        .flatMapToDouble(
            fit ->
                DoubleStream.of(
                    fit.pooled().value(), fit.interval().lower(), fit.interval().upper()))
        .toArray();
  }
}
