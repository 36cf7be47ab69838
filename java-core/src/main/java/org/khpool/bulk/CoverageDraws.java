package org.khpool.bulk;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.khpool.inference.Conclusion;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.internal.numerics.QuasiNormals;
import org.khpool.internal.numerics.Tails;
import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Design;
import org.khpool.internal.regression.Model;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.pooling.Solver;

/**
 * Repeats a fit on effects drawn at one true tau2.
 *
 * <p>The estimate that knows tau2 is normal and independent of the residuals, and every interval
 * moves with it. So each draw gives the chance that its interval covers, not just a hit or a miss,
 * which needs far fewer draws.
 */
final class CoverageDraws {
  private final Fit fit;
  private final MetaAnalysis analysis;
  private final double[] spreads;

  /** Study positions, the most precise first, since those get the most even draws. */
  private final int[] order;

  /** For each coefficient, the multipliers of the effects that give its best estimate. */
  private final double[][] best;

  private final double[] bestErrors;

  CoverageDraws(Fit fit, double tau2) {
    this.fit = fit;
    analysis = fit.analysis().with(Solver.EXACT).with(Inference.Z);
    Model model = Model.of(fit.studies());
    double[] total = model.totalVariances(tau2);
    spreads = Arrays.stream(total).map(Math::sqrt).toArray();
    order =
        IntStream.range(0, total.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> total[i]))
            .mapToInt(Integer::intValue)
            .toArray();
    Design design = model.design();
    double[][] covariance = model.at(tau2).covariance();
    best = new double[fit.p()][];
    bestErrors = new double[fit.p()];
    for (int j = 0; j < best.length; j++) {
      double[] contrast = design.centre(Vectors.unit(best.length, j));
      double[] solved = Vectors.product(covariance, contrast);
      double[] combined = new double[total.length];
      for (int column = 0; column < solved.length; column++) {
        Vectors.addMultiple(combined, solved[column], design.column(column, total.length));
      }
      best[j] = Vectors.times(combined, Vectors.reciprocals(total, 0));
      bestErrors[j] = Math.sqrt(Vectors.dot(contrast, solved));
    }
  }

  /** The coverage of each test for each coefficient, from one replicate. */
  double[][] coverage(List<Inference> tests, int replicate) {
    int draws = fit.isPlainPooling() ? 256 : 64;
    // SJ starts from the variance of the effects themselves, which the true slopes are part of.
    boolean dependsOnSlopes = analysis.estimator() == Estimator.SJ && !fit.isPlainPooling();
    double[] means = dependsOnSlopes ? fit.fitted() : new double[fit.k()];
    QuasiNormals normals = new QuasiNormals(fit.k(), -1L - replicate);
    double[][] coverage = new double[tests.size()][fit.p()];
    for (int draw = 0; draw < draws; draw++) {
      double[] z = normals.next();
      double[] y = means.clone();
      for (int rank = 0; rank < y.length; rank++) {
        y[order[rank]] += spreads[order[rank]] * z[rank];
      }
      Fit drawn = analysis.fit(fit.studies().withEffects(y));
      double[] centres = Vectors.product(best, dependsOnSlopes ? means : y);
      for (int test = 0; test < tests.size(); test++) {
        List<Conclusion> conclusions = drawn.with(tests.get(test)).conclusions();
        for (int j = 0; j < centres.length; j++) {
          Interval interval = conclusions.get(j).interval();
          double hit = interval.contains(centres[j]) ? 1 : 0;
          coverage[test][j] += (dependsOnSlopes ? hit : chance(interval, centres[j], j)) / draws;
        }
      }
    }
    return coverage;
  }

  private double chance(Interval interval, double centre, int j) {
    return Tails.normalAbove((interval.lower() - centre) / bestErrors[j])
        - Tails.normalAbove((interval.upper() - centre) / bestErrors[j]);
  }
}
