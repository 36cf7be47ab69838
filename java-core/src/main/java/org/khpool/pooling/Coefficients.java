package org.khpool.pooling;

import java.util.Arrays;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealVector;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.inference.OmnibusTest;
import org.khpool.internal.numerics.Tails;
import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;
import org.khpool.studies.InputException;

/** The coefficients at one tau2, with their variance under one kind of inference. */
final class Coefficients {
  private static final double NORMAL = Double.POSITIVE_INFINITY;

  private final Model model;
  private final double level;
  private final WeightedFit inverseVarianceFit;
  private final WeightedFit fit;
  private final double[][] waldCovariance;
  private final double varianceFactor;
  private final double df;

  Coefficients(Model model, double tau2, Inference inference, double level) {
    this.model = model;
    this.level = level;
    inverseVarianceFit = model.at(tau2);
    if (model.hasUserWeights()) {
      fit = model.userWeighted();
      waldCovariance = fit.sandwich(model.totalVariances(tau2));
    } else {
      fit = inverseVarianceFit;
      waldCovariance = fit.covariance();
    }
    Inference rule = resolve(inference);
    varianceFactor = rule == Inference.KNHA ? q() : 1;
    df = rule == Inference.Z ? NORMAL : model.df();
  }

  /** Every variant comes down to Z, T or KNHA for given data. */
  private Inference resolve(Inference inference) {
    return switch (inference) {
      case Z, T, KNHA -> inference;
      case ADHOC -> q() < 1 ? Inference.T : Inference.KNHA;
      case HYBRID -> isNarrowerThanWald(waldCovariance[0][0]) ? Inference.Z : Inference.KNHA;
      case IQWIG6 -> isNarrowerThanWald(classicVariance()) ? Inference.T : Inference.KNHA;
    };
  }

  private boolean isNarrowerThanWald(double variance) {
    return Tails.critical(1 - level, model.df()) * Math.sqrt(q() * waldCovariance[0][0])
        < Tails.critical(1 - level, NORMAL) * Math.sqrt(variance);
  }

  private double classicVariance() {
    if (!model.design().isInterceptOnly()) {
      throw new InputException("`test` \"iqwig6\" is not defined for models with `mods`");
    }
    if (model.hasZeroVariance()) {
      throw new InputException("`test` \"iqwig6\" needs a positive `vi`", model.zeroVariances());
    }
    return model.at(Estimator.DL.algorithm().exact(model)).covariance()[0][0];
  }

  /**
   * The Knapp-Hartung factor, from the inverse-variance fit even under user weights, since only its
   * sum of squares is chi-square. One at rounding level is zero, as in metafor.
   */
  double q() {
    double squares = inverseVarianceFit.ypy();
    return (squares <= Math.ulp(1.0) ? 0 : squares) / model.df();
  }

  double varianceFactor() {
    return varianceFactor;
  }

  double df() {
    return df;
  }

  double sumOfSquares() {
    double[] residuals = fit.residuals();
    return Vectors.dot(residuals, Vectors.times(residuals, inverseVarianceFit.weights()));
  }

  WeightedFit fit() {
    return fit;
  }

  WeightedFit inverseVarianceFit() {
    return inverseVarianceFit;
  }

  Estimate get(int position) {
    return combination(unit(position));
  }

  /** The estimate of x'b. */
  Estimate combination(double[] row) {
    double[] centred = model.design().centre(row);
    double value = Vectors.dot(centred, fit.coefficients()) + row[0] * model.origin();
    double variance = varianceFactor * Vectors.dot(timesWaldCovariance(centred), centred);
    return new Estimate(value, Math.sqrt(variance), df, level);
  }

  double[][] covariance() {
    double[][] rows = new double[waldCovariance.length][];
    Arrays.setAll(rows, j -> model.design().centre(unit(j)));
    double[][] covariance = new double[rows.length][rows.length];
    for (int a = 0; a < rows.length; a++) {
      double[] product = timesWaldCovariance(rows[a]);
      for (int b = 0; b <= a; b++) {
        covariance[a][b] = varianceFactor * Vectors.dot(product, rows[b]);
        covariance[b][a] = covariance[a][b];
      }
    }
    return covariance;
  }

  /** Tests that the coefficients at these positions are all zero. */
  OmnibusTest test(int[] positions) {
    double chiSquare = varianceFactor > 0 ? chiSquare(positions) : Double.NaN;
    return new OmnibusTest(
        Double.isInfinite(df) ? chiSquare : chiSquare / positions.length, positions.length, df);
  }

  /** Works with t statistics and correlations, so that the moderators' units do not matter. */
  private double chiSquare(int[] positions) {
    double[] t = new double[positions.length];
    Arrays.setAll(t, j -> get(positions[j]).statistic());
    if (t.length == 1) {
      return t[0] * t[0];
    }
    double[][] covariance = covariance();
    double[] se = Arrays.stream(positions).mapToDouble(j -> Math.sqrt(covariance[j][j])).toArray();
    double[][] correlation = new double[t.length][t.length];
    for (int a = 0; a < t.length; a++) {
      for (int b = 0; b < t.length; b++) {
        correlation[a][b] = covariance[positions[a]][positions[b]] / (se[a] * se[b]);
      }
    }
    try {
      RealVector statistics = new ArrayRealVector(t);
      return new CholeskyDecomposition(MatrixUtils.createRealMatrix(correlation), 0, 1e-14)
          .getSolver()
          .solve(statistics)
          .dotProduct(statistics);
    } catch (NonPositiveDefiniteMatrixException singular) {
      return Double.NaN;
    }
  }

  private double[] timesWaldCovariance(double[] row) {
    double[] product = new double[row.length];
    for (int j = 0; j < row.length; j++) {
      product[j] = Vectors.dot(waldCovariance[j], row);
    }
    return product;
  }

  private double[] unit(int position) {
    double[] row = new double[waldCovariance.length];
    row[position] = 1;
    return row;
  }
}
