package org.khpool.bulk;

import java.util.Arrays;
import java.util.List;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** One meta-analysis for each group of studies. */
public final class Batch {
  private Batch() {}

  /**
   * Pools every group. Studies with a NaN are left out and counted, and a group that cannot be
   * fitted does not stop the others.
   *
   * @param analysis the settings for every group
   * @param yi the effects
   * @param vi their variances
   * @param group each study's group, numbered from 0, in any order
   * @param progress a watcher
   * @return the outcomes by group number
   */
  public static List<Outcome> fit(
      MetaAnalysis analysis, double[] yi, double[] vi, int[] group, Progress progress) {
    if (vi.length != yi.length || group.length != yi.length) {
      throw new InputException("`yi`, `vi` and `by` must have the same length");
    }
    if (analysis.estimator().needsWeights()) {
      throw new InputException("This `method` needs weights, which a batch does not take");
    }
    int[] starts = starts(group);
    int[] next = starts.clone();
    int[] rows = new int[group.length];
    for (int i = 0; i < group.length; i++) {
      rows[next[group[i]]++] = i;
    }
    return Blocks.map(
        starts.length - 1,
        progress,
        g -> pool(analysis, yi, vi, Arrays.copyOfRange(rows, starts[g], starts[g + 1])));
  }

  private static int[] starts(int[] group) {
    int largest = -1;
    for (int number : group) {
      if (number < 0 || number >= group.length) {
        throw new InputException("`by` must number the groups from 0, but has " + number);
      }
      largest = Math.max(largest, number);
    }
    int[] starts = new int[largest + 2];
    for (int number : group) {
      starts[number + 1]++;
    }
    for (int g = 1; g < starts.length; g++) {
      starts[g] += starts[g - 1];
    }
    return starts;
  }

  private static Outcome pool(MetaAnalysis analysis, double[] yi, double[] vi, int[] rows) {
    double[] y = new double[rows.length];
    double[] v = new double[rows.length];
    int complete = 0;
    for (int row : rows) {
      if (!Double.isNaN(yi[row]) && !Double.isNaN(vi[row])) {
        y[complete] = yi[row];
        v[complete++] = vi[row];
      }
    }
    double[] effects = complete < rows.length ? Arrays.copyOf(y, complete) : y;
    double[] variances = complete < rows.length ? Arrays.copyOf(v, complete) : v;
    return Outcome.of(
        complete, rows.length - complete, () -> analysis.fit(Studies.of(effects, variances)));
  }
}
