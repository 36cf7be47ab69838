package org.khpool.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * Prints the resource {@code brute-force.csv}. The tests only read it. To write it again, run this
 * class from {@code java-core} on the test class path; it takes about a quarter of an hour.
 */
final class BruteForceTable {
  /**
   * The grids of one case: the narrowest panel along mu, the ranges of log tau and log phi, and the
   * width of a panel in those.
   */
  private record Case(
      String data,
      double finest,
      double tauLow,
      double tauHigh,
      double phiLow,
      double phiHigh,
      double width) {
    /**
     * Every range is wider, and every panel narrower, when {@code extra} is 1 than when it is 0.
     */
    Map<String, Double> summaries(BayesianModel model, int extra) {
      DataSet set = DataSet.named(data);
      // With many studies mu has one peak, near the mean.
      DoubleStream peaks = Arrays.stream(set.yi());
      peaks = set.yi().length > 10 ? peaks.average().stream() : peaks;
      double[] anchors = DoubleStream.concat(peaks, DoubleStream.of(0)).toArray();
      double shrink = extra == 0 ? 1 : 0.7;
      double margin = extra * width;
      double reach = model == BayesianModel.HKSJ ? 12 + extra : 1000 + Math.exp(tauHigh + margin);
      Panels mus = Panels.graded(anchors, finest / (1 + extra), reach);
      Panels taus = Panels.even(tauLow - margin, tauHigh + margin, width * shrink);
      if (model == BayesianModel.NORMAL && set.yi().length <= 100) {
        // The half-normal prior ends early and steeply.
        taus = Panels.even(-3, 2 + margin / 4, shrink / 2).extendedTo(tauLow - 2 - margin);
      }
      Panels phis = Panels.even(phiLow - margin, phiHigh + margin, width * shrink);
      if (set.yi().length > 100) {
        // The peak is narrow, and fine panels would be wasted on the flat tails towards 0.
        double radius = 8 * finest / shrink;
        mus = Panels.even(anchors[0] - radius, anchors[0] + radius, 3 * finest * shrink);
        taus = taus.extendedTo(-15 - extra);
        phis =
            Panels.even(phiLow, phiHigh + margin / 4, width * shrink / 2.5).extendedTo(-6 - extra);
      }
      return new BruteForce(set, model, mus, taus, phis).summaries();
    }
  }

  private static final List<Case> CASES =
      List.of(
          new Case("bcg", 0.1, -11, 2, -12, 3, 0.8),
          new Case("hine", 0.01, -13, 3, -13, 3, 1.3),
          new Case("two", 0.002, -14, 14, -14, 5, 1.8),
          new Case("three", 0.005, -14, 7, -14, 4, 1.6),
          new Case("outlier", 0.1, -12, 5, -13, 4, 1),
          new Case("three_districts", 0.05, -14, 7, -3, 2, 0.8),
          new Case("tiny_errors", 0.05, -10, 8, -13, 11, 1.3),
          new Case("identical_pair", 1e-5, -16, 14, -15, 5, 1.8),
          new Case("nearly_identical", 1e-4, -19, 4, -17, 3, 1.5),
          new Case("precise_cluster", 3e-4, -19, 4, -10, 9, 1.2),
          new Case("hundreds", 0.5, -15, 11, -14, 7, 1),
          new Case("far_pair", 0.01, -15, 16, -14, 9, 1.8),
          new Case("discordant_within", 0.02, -14, 7, -4, 5, 1),
          new Case("many", 0.02, -2.8, -1, -0.3, 0.55, 0.35));

  private BruteForceTable() {}

  public static void main(String[] args) {
    System.out.println("# format: 1");
    System.out.println("# produced by: BruteForceTable, on fixed grids; the data are in DataSet");
    System.out.println("# error: the change when the grids are coarser and shorter");
    System.out.println("data,model,parameter,statistic,value,error");
    for (Case row : CASES) {
      for (BayesianModel model : BayesianModel.values()) {
        Map<String, Double> coarse = row.summaries(model, 0);
        String name = row.data() + "," + model.name().toLowerCase(Locale.ROOT);
        row.summaries(model, 1)
            .forEach(
                (key, value) ->
                    System.out.printf(
                        Locale.ROOT,
                        "%s,%s,%.9g,%.1e%n",
                        name,
                        key,
                        value,
                        Math.abs(value - coarse.get(key))));
      }
    }
  }
}
