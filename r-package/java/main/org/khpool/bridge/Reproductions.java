package org.khpool.bridge;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.khpool.analysis.Reported;
import org.khpool.analysis.Reproduction;
import org.khpool.effects.Conventions;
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
    List<Reproduction.Group> groups = Reproduction.grouped(outcomes);
    List<Reproduction.Outcome> matches =
        groups.stream().flatMap(group -> group.outcomes().stream()).toList();
    List<Fit> fits = outcomes.stream().map(outcome -> outcome.candidate().fit()).toList();
    return new Reply()
        .texts("method", fits, fit -> fit.analysis().method())
        .texts("conventions", fits, fit -> fit.analysis().conventions().label())
        .texts("setting", outcomes, outcome -> outcome.candidate().setting().orElse(""))
        .positions("grouped", matches.stream().mapToInt(outcomes::indexOf).toArray())
        .each("group.size", groups, group -> group.outcomes().size())
        .texts("test", fits, fit -> fit.inference().label())
        .texts("solver", fits, fit -> fit.solver().label())
        .texts("input", outcomes, outcome -> outcome.candidate().entry().description())
        .each("estimate", outcomes, Reproduction.Outcome::estimate)
        .intervals("ci", outcomes.stream().map(Reproduction.Outcome::interval).toList())
        .each("matches", outcomes, outcome -> outcome.matches() ? 1 : 0)
        .each("distance", outcomes, Reproduction.Outcome::distance);
  }

  private static Reproduction read(Request request) {
    Studies studies = Studies.of(request.vector("yi"), request.vector("vi"));
    double level = request.number("level");
    return request.has("measure")
        ? Reproduction.of(
            studies,
            Conventions.named(request.word("conventions")),
            EffectSizes.rawData(request),
            level)
        : Reproduction.of(studies, level);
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
