package org.khpool.bridge;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.khpool.analysis.Comparison;
import org.khpool.bulk.Progress;
import org.khpool.bulk.RealCoverage;
import org.khpool.inference.Inference;
import org.khpool.pooling.Fit;

/** The operations behind {@code kh_compare}. */
final class Comparisons {
  static final Map<String, Operation> OPERATIONS =
      Map.of(
          "compare", in -> compare(in.fit()), "coverage", Jobs.inBackground(Comparisons::coverage));

  private Comparisons() {}

  private static Reply compare(Fit fit) {
    Comparison comparison = Comparison.of(fit);
    List<Comparison.Result> rows = comparison.results();
    return new Reply()
        .texts("test", rows, row -> row.inference().label())
        .each("coefficient", rows, row -> row.coefficient() + 1)
        .conclusions("", rows.stream().map(Comparison.Result::conclusion).toList())
        .each("critical", rows, row -> row.conclusion().criticalValue().orElse(Double.NaN))
        .put("width.change", comparison.widthChange())
        .flag("significance.changed", comparison.significanceChanged())
        .put("q", fit.knappHartungFactor())
        .text("advice", comparison.advice());
  }

  private static Reply coverage(Request in, Progress progress) {
    Fit fit = in.fit();
    Optional<String> obstacle = RealCoverage.obstacle(fit);
    if (obstacle.isPresent()) {
      return new Reply().text("obstacle", obstacle.get());
    }
    RealCoverage coverage = RealCoverage.of(fit, progress);
    return new Reply()
        .each("coverage", coverage.results(), RealCoverage.Lowest::coverage)
        .each("mcse", coverage.results(), RealCoverage.Lowest::error)
        .put("tau2", coverage.tau2Range().lower(), coverage.tau2Range().upper())
        .flag("falls.short", coverage.fallsShort(Inference.KNHA))
        .text("advice", coverage.advice());
  }
}
