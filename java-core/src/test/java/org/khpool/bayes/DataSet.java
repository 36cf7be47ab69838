package org.khpool.bayes;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.khpool.studies.Studies;

/** The data of one test case. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record DataSet(double[] yi, double[] sei, int[] study) {
  static final Path REFERENCES = Path.of("../validation/references/bayes");

  static DataSet of(double[] yi, double... sei) {
    return new DataSet(yi, sei, IntStream.range(0, yi.length).toArray());
  }

  /** Returns an invented hard case, or else a stored data set. */
  static DataSet named(String name) {
    return switch (name) {
      case "tiny_errors" -> of(new double[] {0.1, 0.5, -0.3}, 1e-4, 2e-4, 1e-4);
      case "identical_pair" -> of(new double[] {0.3, 0.3}, 0.1, 0.2);
      case "nearly_identical" -> of(new double[] {0.3, 0.301, 0.298, 0.3005}, 0.1, 0.2, 0.1, 0.3);
      case "precise_cluster" ->
          of(new double[] {0.3, 0.301, 0.298, 1.5, -1}, 1e-3, 1e-3, 1e-3, 0.3, 0.3);
      case "hundreds" -> of(new double[] {310, 290, 305, 330}, 10, 12, 8, 15);
      case "far_pair" -> of(new double[] {6, 6.2}, 0.1, 0.1);
      case "discordant_within" ->
          new DataSet(
              new double[] {0.1, 2.1, 0.4, 0.5, -0.2},
              new double[] {0.05, 0.05, 0.1, 0.2, 0.3},
              new int[] {1, 1, 2, 2, 3});
      case "many" -> simulated(200);
      default -> stored(name);
    };
  }

  /** The algorithm of {@link Random} is specified, so these are the same numbers everywhere. */
  static DataSet simulated(int size) {
    Random random = new Random(1);
    double[] sei = new double[size];
    double[] yi = new double[size];
    Arrays.setAll(sei, i -> 0.1 + 0.3 * random.nextDouble());
    Arrays.setAll(yi, i -> 0.3 + StrictMath.hypot(0.2, sei[i]) * random.nextGaussian());
    return of(yi, sei);
  }

  Posterior fit(BayesianAnalysis analysis) {
    return analysis.fit(Studies.ofStandardErrors(yi, sei), study);
  }

  Posterior fit(BayesianModel model) {
    return fit(BayesianAnalysis.withDefaults().with(model));
  }

  private static DataSet stored(String name) {
    List<String[]> rows =
        Reference.rows(REFERENCES.resolve("data.csv")).filter(row -> row[0].equals(name)).toList();
    return new DataSet(
        rows.stream().mapToDouble(row -> Double.parseDouble(row[2])).toArray(),
        rows.stream().mapToDouble(row -> Double.parseDouble(row[3])).toArray(),
        rows.stream().mapToInt(row -> Integer.parseInt(row[1])).toArray());
  }
}
