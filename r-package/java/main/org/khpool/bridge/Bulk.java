package org.khpool.bridge;

import java.util.List;
import org.khpool.bulk.Batch;
import org.khpool.bulk.Permutation;
import org.khpool.bulk.Progress;
import org.khpool.bulk.Sensitivity;
import org.khpool.bulk.Simulation;
import org.khpool.pooling.MetaAnalysis;

/** The operations that fit many models. */
final class Bulk {
  private Bulk() {}

  /** After the settings: yi and vi, sorted by group, and the size of each group. */
  static Reply batch(Request in, Progress progress) {
    MetaAnalysis analysis = in.analysis();
    double[] yi = in.vector();
    double[] vi = in.vector();
    int[] sizes = in.integers();
    Outcomes table = new Outcomes(sizes.length);
    Batch.fitConsecutive(analysis, yi, vi, sizes, progress, table::set);
    return table.reply();
  }

  static Reply leaveOneOut(Request in, Progress progress) {
    return Outcomes.tableWithQ(Sensitivity.leaveOneOut(in.fit(), progress));
  }

  /** After the fit: the studies in the order in which they are added. */
  static Reply cumulative(Request in, Progress progress) {
    return Outcomes.tableWithQ(Sensitivity.cumulative(in.fit(), in.positions(), progress));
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
}
