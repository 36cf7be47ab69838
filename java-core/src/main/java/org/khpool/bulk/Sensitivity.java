package org.khpool.bulk;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;

/** How the pooled effect depends on single studies. Each refit uses the fit's settings. */
public final class Sensitivity {
  private Sensitivity() {}

  /** Returns, for each study in turn, the pooling of all the others. */
  public static List<Outcome> leaveOneOut(Fit fit, Progress progress) {
    requirePlainPooling(fit);
    if (fit.k() < 2) {
      throw new InputException("`fit` has one study, so none can be left out");
    }
    return Blocks.map(
        fit.k(),
        progress,
        left -> refit(fit, IntStream.range(0, fit.k()).filter(i -> i != left).toArray()));
  }

  /**
   * Returns the pooling of the first one, two, ... studies, taken at these zero-based positions.
   */
  public static List<Outcome> cumulative(Fit fit, int[] order, Progress progress) {
    requirePlainPooling(fit);
    int[] sorted = Arrays.stream(order).sorted().toArray();
    if (!Arrays.equals(sorted, IntStream.range(0, fit.k()).toArray())) {
      throw new InputException("`order` must list each study once");
    }
    return Blocks.map(fit.k(), progress, last -> refit(fit, Arrays.copyOf(order, last + 1)));
  }

  private static Outcome refit(Fit fit, int[] positions) {
    return Outcome.of(
        positions.length, 0, () -> fit.analysis().fit(fit.studies().select(positions)));
  }

  private static void requirePlainPooling(Fit fit) {
    if (!fit.isPlainPooling()) {
      throw new InputException("Leave-one-out and cumulative pooling need a `fit` without `mods`");
    }
  }
}
