package org.khpool.internal.regression;

import java.util.Arrays;

/**
 * The intercept-only fit in closed form. The heaviest study is kept apart from the sums, and traces
 * are sums of positive terms, so one dominant study causes no cancellation.
 */
final class WeightedMean implements WeightedFit {
  private final double[] y;
  private final double[] w;
  private final int heaviest;
  private final double othersWeight;
  private final double totalWeight;
  private final double inverseTotal;

  /** The mean, less the heaviest study's effect. */
  private final double offset;

  private final double ypy;
  private final double yppy;
  private final double traceP;
  private final double tracePp;

  WeightedMean(double[] y, double[] w, int heaviest) {
    this.y = y;
    this.w = w;
    this.heaviest = heaviest;
    double others = 0;
    double moment = 0;
    for (int i = 0; i < y.length; i++) {
      others += i == heaviest ? 0 : w[i];
      moment += w[i] * (y[i] - y[heaviest]);
    }
    othersWeight = others;
    totalWeight = others + w[heaviest];
    inverseTotal = 1 / totalWeight;
    offset = moment * inverseTotal;

    double squares = 0;
    double scores = 0;
    double trace = 0;
    double traceOfSquare = 0;
    double earlier = 0;
    for (int i = 0; i < y.length; i++) {
      double residual = residual(i);
      double score = w[i] * residual;
      double diagonal = diagonal(i);
      double coupling = coupling(i);
      squares += score * residual;
      scores += score * score;
      trace += diagonal;
      traceOfSquare += diagonal * diagonal + 2 * coupling * earlier;
      earlier += coupling;
    }
    ypy = squares;
    yppy = scores;
    traceP = trace;
    tracePp = traceOfSquare;
  }

  private double residual(int i) {
    return (y[i] - y[heaviest]) - offset;
  }

  /** P_ii. */
  private double diagonal(int i) {
    return w[i] * inverseTotal * (i == heaviest ? othersWeight : totalWeight - w[i]);
  }

  /** Off the diagonal, P_ij squared is coupling(i) times coupling(j). */
  private double coupling(int i) {
    return w[i] * inverseTotal * w[i];
  }

  @Override
  public double[] weights() {
    return w;
  }

  @Override
  public double[] coefficients() {
    return new double[] {y[heaviest] + offset};
  }

  @Override
  public double[] residuals() {
    double[] residuals = new double[y.length];
    Arrays.setAll(residuals, this::residual);
    return residuals;
  }

  @Override
  public double[][] covariance() {
    return new double[][] {{inverseTotal}};
  }

  @Override
  public double[][] sandwich(double[] variances) {
    double variance = 0;
    for (int i = 0; i < w.length; i++) {
      double share = w[i] * inverseTotal;
      variance += share * share * variances[i];
    }
    return new double[][] {{variance}};
  }

  @Override
  public double[][] basis() {
    return new double[][] {Arrays.stream(w).map(x -> Math.sqrt(x * inverseTotal)).toArray()};
  }

  @Override
  public double logDetInformation() {
    return Math.log(totalWeight);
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
    double origin = w[heaviest] * residual(heaviest);
    double first = 0;
    double second = 0;
    for (int i = 0; i < y.length; i++) {
      double score = w[i] * residual(i) - origin;
      first += w[i] * score;
      second += w[i] * score * score;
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
      trace += diagonal(i) * d[i];
    }
    return trace;
  }

  @Override
  public double tracePdpd(double[] d) {
    double trace = 0;
    double earlier = 0;
    for (int i = 0; i < d.length; i++) {
      double diagonal = diagonal(i) * d[i];
      double coupling = coupling(i) * d[i];
      trace += diagonal * diagonal + 2 * coupling * earlier;
      earlier += coupling;
    }
    return trace;
  }
}
