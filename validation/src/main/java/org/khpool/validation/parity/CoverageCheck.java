package org.khpool.validation.parity;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.khpool.inference.Inference;
import org.khpool.validation.coverage.CoverageStudy;
import org.khpool.validation.coverage.CoverageStudy.Design;

/** Holds the inversion interval to its level on the designs of {@link CoverageStudy}. */
record CoverageCheck(List<Design> designs) {
  static final String NAME = "Coverage of the inversion interval";

  /** A study that runs beside other work, such as the reading of files on one core. */
  static final class Running {
    private final AtomicInteger done = new AtomicInteger();
    private final CompletableFuture<List<Design>> designs = new CompletableFuture<>();
    private volatile Runnable afterEach = () -> {};

    Running() {
      var unused =
          designs.completeAsync(
              () ->
                  CoverageStudy.run(
                      () -> {
                        done.incrementAndGet();
                        afterEach.run();
                      }),
              task -> {
                Thread thread = new Thread(task, "coverage");
                thread.setDaemon(true);
                thread.start();
              });
    }

    CoverageCheck await(Workers workers) {
      afterEach = () -> workers.show("Coverage", done.get(), CoverageStudy.size());
      afterEach.run();
      return new CoverageCheck(designs.join());
    }
  }

  /** Returns a line for each design on which the interval falls short. */
  List<String> problems() {
    if (designs.size() < CoverageStudy.size()) {
      return List.of(
          "only " + designs.size() + " of " + CoverageStudy.size() + " designs were run");
    }
    return designs.stream()
        .filter(design -> !design.keepsLevel(Inference.INVERSION))
        .map(
            design -> describe(design) + ": " + percent(design.lowestCoverage(Inference.INVERSION)))
        .toList();
  }

  String summary() {
    return "%s: %s designs, %s below 95%% beyond Monte Carlo error, lowest %s (Knapp-Hartung: %s)"
        .formatted(
            NAME,
            designs.size(),
            problems().size(),
            percent(lowest(Inference.INVERSION)),
            percent(lowest(Inference.KNHA)));
  }

  double lowest(Inference inference) {
    return designs.stream().mapToDouble(d -> d.lowestCoverage(inference)).min().orElse(Double.NaN);
  }

  static String describe(Design design) {
    return "k = " + design.k() + ", variances " + design.variances();
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }
}
