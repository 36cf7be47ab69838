package org.khpool.bridge;

import java.util.List;
import java.util.Map;
import org.khpool.bulk.Batch;
import org.khpool.bulk.Progress;
import org.khpool.bulk.Simulation;
import org.khpool.internal.rules.Limits;
import org.khpool.pooling.MetaAnalysis;

/** The operations that fit many models. */
final class Bulk {
  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(
          Map.entry("batch", Jobs.inBackground(Bulk::batch)),
          Map.entry("simulate", Jobs.inBackground(Bulk::simulate)),
          Map.entry("limits", in -> limits()));

  private Bulk() {}

  /** The studies come sorted by group. */
  static Reply batch(Request in, Progress progress) {
    MetaAnalysis analysis = in.analysis();
    double[] yi = in.vector("yi");
    double[] vi = in.vector("vi");
    int[] sizes = in.integers("sizes");
    Outcomes table = new Outcomes(sizes.length);
    Batch.fitConsecutive(analysis, yi, vi, sizes, progress, table::set);
    return table.reply();
  }

  static Reply simulate(Request in, Progress progress) {
    List<Simulation.Coverage> rows =
        Simulation.run(
            in.analysis(),
            in.studies(),
            in.number("truth"),
            in.integer("nsim"),
            in.integer("seed"),
            progress);
    return new Reply()
        .texts("test", rows, row -> row.inference().label())
        .each("coverage", rows, Simulation.Coverage::coverage)
        .each("mcse", rows, Simulation.Coverage::coverageError)
        .each("width", rows, Simulation.Coverage::width)
        .each("width.mcse", rows, Simulation.Coverage::widthError);
  }

  private static Reply limits() {
    return new Reply()
        .put("heap", (double) Runtime.getRuntime().maxMemory())
        .put("studies", Limits.MOST_STUDIES);
  }
}
