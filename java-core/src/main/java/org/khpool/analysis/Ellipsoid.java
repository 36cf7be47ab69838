package org.khpool.analysis;

import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealVector;

/** A variance matrix, factored as correlations so that the moderators' units do not matter. */
final class Ellipsoid {
  private final double[] scales;
  private final CholeskyDecomposition correlations;

  private Ellipsoid(double[] scales, CholeskyDecomposition correlations) {
    this.scales = scales;
    this.correlations = correlations;
  }

  /** The matrix times the factor; nothing if that is singular. */
  static Optional<Ellipsoid> of(double[][] covariance, double factor) {
    int p = covariance.length;
    double[] roots = new double[p];
    Arrays.setAll(roots, j -> Math.sqrt(covariance[j][j]));
    double[] scales = Arrays.stream(roots).map(root -> root * Math.sqrt(factor)).toArray();
    if (!Arrays.stream(scales).allMatch(scale -> scale > 0)) {
      return Optional.empty();
    }
    double[][] correlation = new double[p][p];
    for (int a = 0; a < p; a++) {
      for (int b = 0; b <= a; b++) {
        correlation[a][b] = covariance[a][b] / (roots[a] * roots[b]);
        correlation[b][a] = correlation[a][b];
      }
    }
    try {
      return Optional.of(
          new Ellipsoid(
              scales, new CholeskyDecomposition(MatrixUtils.createRealMatrix(correlation), 0, 0)));
    } catch (NonPositiveDefiniteMatrixException singular) {
      return Optional.empty();
    }
  }

  /** d'V^-1 d. */
  double squaredDistance(double[] difference) {
    RealVector scaled = new ArrayRealVector(difference).ebeDivide(new ArrayRealVector(scales));
    return correlations.getSolver().solve(scaled).dotProduct(scaled);
  }

  double logDeterminant() {
    double sum = 0;
    for (int j = 0; j < scales.length; j++) {
      sum += 2 * Math.log(scales[j] * correlations.getL().getEntry(j, j));
    }
    return sum;
  }
}
