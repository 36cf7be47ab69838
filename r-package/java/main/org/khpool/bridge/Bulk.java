package org.khpool.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.khpool.bulk.Batch;
import org.khpool.bulk.Outcome;
import org.khpool.bulk.Permutation;
import org.khpool.bulk.Progress;
import org.khpool.bulk.Sensitivity;
import org.khpool.bulk.Simulation;
import org.khpool.bulk.Summary;
import org.khpool.pooling.MetaAnalysis;

/** The operations that fit many models. */
final class Bulk {
  private Bulk() {}

  /** After the settings: yi and vi, sorted by group, and the size of each group. */
  static Reply batch(Request in, Progress progress) {
    MetaAnalysis analysis = in.analysis();
    double[] yi = in.vector();
    double[] vi = in.vector();
    double[] sizes = in.vector();
    int[] group = new int[yi.length];
    for (int g = 0, start = 0; g < sizes.length; start += (int) sizes[g++]) {
      Arrays.fill(group, start, start + (int) sizes[g], g);
    }
    return table(Batch.fit(analysis, yi, vi, group, progress));
  }

  static Reply leaveOneOut(Request in, Progress progress) {
    return tableWithQ(Sensitivity.leaveOneOut(in.fit(), progress));
  }

  /** After the fit: the studies in the order in which they are added. */
  static Reply cumulative(Request in, Progress progress) {
    return tableWithQ(Sensitivity.cumulative(in.fit(), in.positions(), progress));
  }

  /** After the settings and studies: the true tau2, the number of draws and the seed. */
  static Reply simulate(Request in, Progress progress) {
    List<Simulation.Coverage> rows =
        Simulation.run(
            in.analysis(), in.studies(), in.number(), in.integer(), in.integer(), progress);
    return new Reply()
        .texts("test", rows, row -> row.inference().label())
        .each("coverage", rows, Simulation.Coverage::coverage)
        .each("mcse", rows, Simulation.Coverage::coverageError)
        .each("width", rows, Simulation.Coverage::width)
        .each("width.mcse", rows, Simulation.Coverage::widthError);
  }

  /** After the fit: the most arrangements to try, and the seed. */
  static Reply permute(Request in, Progress progress) {
    Permutation test = Permutation.run(in.fit(), in.integer(), in.integer(), progress);
    return new Reply()
        .put("pval", test.pValues())
        .put("QMp", test.omnibusPValue())
        .put("iter", test.arrangements())
        .flag("exact", test.isExact());
  }

  private static Reply tableWithQ(List<Outcome> outcomes) {
    return table(outcomes)
        .each("QE", outcomes, column(s -> s.heterogeneity().cochranQ().statistic()))
        .each("QEp", outcomes, column(s -> s.heterogeneity().cochranQ().pValue()));
  }

  /** Statuses repeat, so each is sent once and the rows refer to it by number. */
  private static Reply table(List<Outcome> outcomes) {
    Map<String, Integer> statuses = new LinkedHashMap<>();
    return new Reply()
        .each("k", outcomes, Outcome::k)
        .each("estimate", outcomes, column(s -> s.pooled().value()))
        .each("se", outcomes, column(s -> s.pooled().standardError()))
        .each("pval", outcomes, column(Summary::pValue))
        .each("ci.lb", outcomes, column(s -> s.pooled().interval().lower()))
        .each("ci.ub", outcomes, column(s -> s.pooled().interval().upper()))
        .each("tau2", outcomes, column(Summary::tau2))
        .each("I2", outcomes, column(s -> s.heterogeneity().i2()))
        .each(
            "status", outcomes, o -> statuses.computeIfAbsent(status(o), s -> statuses.size() + 1))
        .texts("statuses", List.copyOf(statuses.keySet()), status -> status);
  }

  private static ToDoubleFunction<Outcome> column(ToDoubleFunction<Summary> value) {
    return outcome ->
        outcome.summary().isPresent() ? value.applyAsDouble(outcome.summary().get()) : Double.NaN;
  }

  private static String status(Outcome outcome) {
    if (outcome.summary().isEmpty()) {
      return "error: " + outcome.failure().orElseThrow();
    }
    if (outcome.dropped() == 0 && outcome.summary().get().notices().isEmpty()) {
      return "ok";
    }
    List<String> remarks = new ArrayList<>();
    if (outcome.dropped() > 0) {
      remarks.add("missing");
    }
    outcome.summary().get().notices().forEach(notice -> remarks.add(Reply.kind(notice)));
    return String.join(", ", remarks);
  }
}
