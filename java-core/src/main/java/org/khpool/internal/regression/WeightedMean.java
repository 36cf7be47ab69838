package org.khpool.internal.regression;

import java.util.Arrays;
import org.khpool.internal.numerics.Vectors;

/**
 * The intercept-only fit in closed form, with weights 1 / (v + shift). The heaviest study is kept
 * apart from the sums, so one dominant study causes no cancellation.
 *
 * <p>A batch spends most of its time here, so the usual forms come from one pass over the studies,
 * and weights are recomputed rather than stored.
 */
final class WeightedMean implements WeightedFit {
  /** A sum of squares that is this much smaller than its terms is summed again, from residuals. */
  private static final double MOST_CANCELLATION = 16;

  private final double[] y;
  private final double[] v;
  private final double shift;
  private final int heaviest;
  private final double othersWeight;
  private final double totalWeight;
  private final double inverseTotal;
  private final double traceWw;

  /** The mean, less the heaviest study's effect. */
  private final double offset;

  private final double ypy;
  private final double yppy;
  private final double traceP;
  private final double tracePp;

  WeightedMean(double[] y, double[] v, double shift, int heaviest) {
    this.y = y;
    this.v = v;
    this.shift = shift;
    this.heaviest = heaviest;
    double origin = y[heaviest];
    double least = v[heaviest] + shift;

    // Sums over the other studies, named for their terms; d is the effect less the origin.
    double sumW = 0;
    double sumWd = 0;
    double sumWdd = 0;
    double sumWw = 0;
    double sumWwd = 0;
    double sumWwdd = 0;
    double sumWwwLeast = 0;
    for (int i = 0; i < y.length; i++) {
      if (i != heaviest) {
        double w = 1 / (v[i] + shift);
        double d = y[i] - origin;
        double wd = w * d;
        sumW += w;
        sumWd += wd;
        sumWdd += wd * d;
        sumWw += w * w;
        sumWwd += w * wd;
        sumWwdd += wd * wd;
        sumWwwLeast += w * w * (w * least); // A bare cube could overflow.
      }
    }

    double most = 1 / least;
    othersWeight = sumW;
    totalWeight = sumW + most;
    inverseTotal = 1 / totalWeight;
    traceWw = sumWw + most * most;
    offset = sumWd * inverseTotal;

    double share = most * inverseTotal;
    double ownDiagonal = share * sumW;
    double couplings = sumWw * inverseTotal;
    traceP = ownDiagonal + sumW - couplings;
    tracePp =
        ownDiagonal * ownDiagonal
            + (sumWw - 2 * share * sumWwwLeast)
            + couplings * (2 * share * most + couplings);

    double ownScore = most * offset;
    double squares = sumWdd - offset * sumWd;
    double scores = sumWwdd - offset * (2 * sumWwd - offset * sumWw) + ownScore * ownScore;
    if (!(sumWdd / MOST_CANCELLATION <= squares && sumWwdd / MOST_CANCELLATION <= scores)) {
      double[] residuals = residuals();
      double[] weighted = Vectors.times(weights(), residuals);
      squares = Vectors.dot(weighted, residuals);
      scores = Vectors.dot(weighted, weighted);
    }
    ypy = squares;
    yppy = scores;
  }

  private double weight(int i) {
    return 1 / (v[i] + shift);
  }

  private double residual(int i) {
    return (y[i] - y[heaviest]) - offset;
  }

  /** P_ii, given that study's weight. */
  private double diagonal(int i, double w) {
    return w * inverseTotal * (i == heaviest ? othersWeight : totalWeight - w);
  }

  @Override
  public double[] weights() {
    return Vectors.reciprocals(v, shift);
  }

  @Override
  public double[] coefficients() {
    return new double[] {y[heaviest] + offset};
  }

  @Override
  public double[] residuals() {
    double[] residuals = new double[y.length];
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = residual(i);
    }
    return residuals;
  }

  @Override
  public double[][] covariance() {
    return new double[][] {{inverseTotal}};
  }

  @Override
  public double[][] sandwich(double[] variances) {
    double variance = 0;
    for (int i = 0; i < y.length; i++) {
      double share = weight(i) * inverseTotal;
      variance += share * share * variances[i];
    }
    return new double[][] {{variance}};
  }

  @Override
  public double[][] basis() {
    return new double[][] {
      Arrays.stream(weights()).map(w -> Math.sqrt(w * inverseTotal)).toArray()
    };
  }

  @Override
  public double logDetInformation() {
    return Math.log(totalWeight);
  }

  @Override
  public double traceW() {
    return totalWeight;
  }

  @Override
  public double traceWw() {
    return traceWw;
  }

  @Override
  public double ypy() {
    return ypy;
  }

  @Override
  public double yppy() {
    return yppy;
  }

  @Override
  public double ypppy() {
    // The weighted sum of squares of the scores Py, taken about the heaviest study's score.
    double origin = weight(heaviest) * residual(heaviest);
    double first = 0;
    double second = 0;
    for (int i = 0; i < y.length; i++) {
      double w = weight(i);
      double score = w * residual(i) - origin;
      first += w * score;
      second += w * score * score;
    }
    return second - first * inverseTotal * first;
  }

  @Override
  public double traceP() {
    return traceP;
  }

  @Override
  public double tracePp() {
    return tracePp;
  }

  @Override
  public double tracePd(double[] d) {
    double trace = 0;
    for (int i = 0; i < d.length; i++) {
      trace += diagonal(i, weight(i)) * d[i];
    }
    return trace;
  }

  @Override
  public double tracePdpd(double[] d) {
    // Off the diagonal, P_ij squared is the product of the two studies' couplings.
    double trace = 0;
    double earlier = 0;
    for (int i = 0; i < d.length; i++) {
      double w = weight(i);
      double diagonal = diagonal(i, w) * d[i];
      double coupling = w * inverseTotal * w * d[i];
      trace += diagonal * diagonal + 2 * coupling * earlier;
      earlier += coupling;
    }
    return trace;
  }
}
