package org.khpool.internal.regression;

import java.util.Arrays;
import org.khpool.internal.numerics.Vectors;
import org.khpool.studies.InputException;

/** The general fit, from W^(1/2) X = QR. Then P = W^(1/2) M W^(1/2) with M = I - QQ'. */
final class WeightedRegression implements WeightedFit {
  private static final double SINGULAR = 1e-12;

  private final double[] w;
  private final Orthonormal qr = new Orthonormal();
  private final double[] coefficients;
  private final double[] weightedResiduals;
  private final double[] y;
  private final Design design;
  private final ResidualMaker residualMaker;

  WeightedRegression(double[] y, Design design, double[] w) {
    this.y = y;
    this.design = design;
    this.w = w;
    double[] roots = Arrays.stream(w).map(Math::sqrt).toArray();
    for (int j = 0; j < design.size(); j++) {
      double[] column = Vectors.times(roots, design.column(j, y.length));
      if (!qr.add(column, SINGULAR * Math.sqrt(Vectors.dot(column, column)))) {
        throw new InputException(
            "The coefficients of `mods` cannot be told apart: too few studies carry any weight");
      }
    }
    weightedResiduals = Vectors.times(roots, y);
    coefficients = qr.solve(qr.project(weightedResiduals));
    residualMaker = new ResidualMaker(qr.columns());
  }

  @Override
  public double[] weights() {
    return w;
  }

  @Override
  public double[] coefficients() {
    return coefficients;
  }

  @Override
  public double[] residuals() {
    double[] residuals = y.clone();
    for (int j = 0; j < coefficients.length; j++) {
      Vectors.addMultiple(residuals, -coefficients[j], design.column(j, y.length));
    }
    return residuals;
  }

  @Override
  public double[][] covariance() {
    double[][] identity = new double[coefficients.length][coefficients.length];
    for (int j = 0; j < identity.length; j++) {
      identity[j][j] = 1;
    }
    return betweenInverses(identity);
  }

  @Override
  public double[][] sandwich(double[] variances) {
    return betweenInverses(residualMaker.gram(Vectors.times(w, variances)));
  }

  /** R^-1 S R^-T for a symmetric S. */
  private double[][] betweenInverses(double[][] middle) {
    double[][] half = Arrays.stream(middle).map(qr::solve).toArray(double[][]::new);
    double[][] whole = new double[half.length][];
    for (int j = 0; j < half.length; j++) {
      int row = j;
      whole[j] = qr.solve(Arrays.stream(half).mapToDouble(column -> column[row]).toArray());
    }
    return whole;
  }

  @Override
  public double[][] basis() {
    return qr.columns();
  }

  @Override
  public double logDetInformation() {
    return qr.logDeterminant();
  }

  @Override
  public double traceW() {
    return Vectors.sum(w);
  }

  @Override
  public double traceWw() {
    return Vectors.dot(w, w);
  }

  @Override
  public double ypy() {
    return Vectors.dot(weightedResiduals, weightedResiduals);
  }

  @Override
  public double yppy() {
    return Vectors.dot(weightedResiduals, Vectors.times(w, weightedResiduals));
  }

  @Override
  public double ypppy() {
    double[] scores = Vectors.times(w, weightedResiduals);
    qr.project(scores);
    return Vectors.dot(scores, scores);
  }

  @Override
  public double traceP() {
    return residualMaker.trace(w);
  }

  @Override
  public double tracePp() {
    return residualMaker.traceOfSquare(w);
  }

  @Override
  public double tracePd(double[] d) {
    return residualMaker.trace(Vectors.times(w, d));
  }

  @Override
  public double tracePdpd(double[] d) {
    return residualMaker.traceOfSquare(Vectors.times(w, d));
  }
}
