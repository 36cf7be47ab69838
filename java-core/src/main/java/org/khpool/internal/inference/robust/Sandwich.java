package org.khpool.internal.inference.robust;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.khpool.internal.inference.LinearFit;
import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Design;
import org.khpool.internal.regression.Model;

/**
 * The parts of the CR2 variance. With M = (X'WX)^-1 and the working variances T = diag(v + tau2),
 * cluster j adds (g'e)^2 to the variance of c'b, where e are its residuals and g = A W X M c. The
 * matrix A = T^(1/2) B^(-1/2) T^(1/2), with B = T^(1/2) Var(e) T^(1/2), makes the sum unbiased
 * under the working model. No matrix is larger than a cluster.
 */
final class Sandwich {
  /** A residual direction with less of its variance left than this is fitted exactly. */
  private static final double FITTED_EXACTLY = 1e-10;

  private final Design design;
  private final int[][] members;
  private final double[][] x;
  private final double[] weights;
  private final double[] variances;
  private final double[] residuals;
  private final double[][] bread;
  private final double[][] modelCovariance;

  /** The rows of A W X M. */
  private final double[][] adjusted;

  Sandwich(LinearFit fit) {
    Model model = fit.model();
    design = model.design();
    members = members(model.clusters());
    x = new double[model.k()][design.size()];
    for (int j = 0; j < design.size(); j++) {
      double[] column = design.column(j, x.length);
      for (int i = 0; i < x.length; i++) {
        x[i][j] = column[i];
      }
    }
    weights = fit.weightedFit().weights();
    variances = model.totalVariances(fit.tau2());
    residuals = fit.weightedFit().residuals();
    bread = fit.weightedFit().covariance();
    modelCovariance = fit.weightedFit().sandwich(variances);
    adjusted = new double[x.length][];
    for (int[] cluster : members) {
      adjust(cluster);
    }
  }

  /** The positions of each cluster's studies. */
  static int[][] members(int[] clusters) {
    Map<Integer, List<Integer>> byCluster = new LinkedHashMap<>();
    for (int i = 0; i < clusters.length; i++) {
      byCluster.computeIfAbsent(clusters[i], unused -> new ArrayList<>()).add(i);
    }
    return byCluster.values().stream()
        .map(rows -> rows.stream().mapToInt(Integer::intValue).toArray())
        .toArray(int[][]::new);
  }

  private void adjust(int[] cluster) {
    int n = cluster.length;
    double[][] xm =
        Arrays.stream(cluster).mapToObj(i -> Vectors.product(bread, x[i])).toArray(double[][]::new);
    double[] sd = Arrays.stream(cluster).mapToDouble(i -> Math.sqrt(variances[i])).toArray();
    RealMatrix remaining = MatrixUtils.createRealMatrix(n, n);
    RealMatrix b = MatrixUtils.createRealMatrix(n, n);
    for (int r = 0; r < n; r++) {
      int i = cluster[r];
      double[] xs = Vectors.product(modelCovariance, x[i]);
      for (int c = 0; c <= r; c++) {
        int j = cluster[c];
        double covariance =
            (r == c ? variances[i] : 0)
                - Vectors.dot(xm[r], x[j]) * (weights[i] * variances[i] + weights[j] * variances[j])
                + Vectors.dot(xs, x[j]);
        setSymmetric(remaining, r, c, covariance / (sd[r] * sd[c]));
        setSymmetric(b, r, c, covariance * (sd[r] * sd[c]));
      }
    }
    // The rank is judged on the matrix that has no units, since B's eigenvalues are far apart.
    long rank =
        Arrays.stream(new EigenDecomposition(remaining).getRealEigenvalues())
            .filter(value -> value > FITTED_EXACTLY)
            .count();
    RealMatrix right = MatrixUtils.createRealMatrix(xm);
    for (int r = 0; r < n; r++) {
      right.setRowVector(r, right.getRowVector(r).mapMultiply(sd[r] * weights[cluster[r]]));
    }
    RealMatrix product = timesInverseRoot(b, (int) rank, right);
    for (int r = 0; r < n; r++) {
      adjusted[cluster[r]] = product.getRowVector(r).mapMultiply(sd[r]).toArray();
    }
  }

  private static void setSymmetric(RealMatrix matrix, int row, int column, double value) {
    matrix.setEntry(row, column, value);
    matrix.setEntry(column, row, value);
  }

  /** B^(-1/2) times a matrix, from B's largest eigenvalues. */
  private static RealMatrix timesInverseRoot(RealMatrix b, int rank, RealMatrix right) {
    EigenDecomposition eigen = new EigenDecomposition(b);
    RealMatrix rotated = eigen.getVT().multiply(right);
    for (int r = 0; r < rotated.getRowDimension(); r++) {
      double value = eigen.getRealEigenvalue(r);
      double factor = r < rank && value > 0 ? 1 / Math.sqrt(value) : 0;
      rotated.setRowVector(r, rotated.getRowVector(r).mapMultiply(factor));
    }
    return eigen.getV().multiply(rotated);
  }

  ClusterScores scores(double[] contrast) {
    double[] g = Vectors.product(adjusted, design.centre(contrast));
    int p = design.size();
    double[] observed = new double[members.length];
    double[][] own = new double[members.length][];
    double[][] left = new double[members.length][];
    double[][] right = new double[members.length][];
    for (int j = 0; j < members.length; j++) {
      double[] u = new double[p];
      double[] t = new double[p];
      for (int i : members[j]) {
        observed[j] += g[i] * residuals[i];
        Vectors.addMultiple(u, g[i], x[i]);
        Vectors.addMultiple(t, g[i] * weights[i] * variances[i], x[i]);
      }
      own[j] = Arrays.stream(members[j]).mapToDouble(i -> g[i] * Math.sqrt(variances[i])).toArray();
      // Fitting adds u_i'Var(b) u_j - u_i'M t_j - t_i'M u_j to the covariance of two scores.
      left[j] = new double[2 * p];
      right[j] = new double[2 * p];
      for (int a = 0; a < p; a++) {
        left[j][a] = u[a];
        left[j][p + a] = t[a];
        right[j][a] = Vectors.dot(modelCovariance[a], u) - Vectors.dot(bread[a], t);
        right[j][p + a] = -Vectors.dot(bread[a], u);
      }
    }
    return new ClusterScores(observed, own, left, right);
  }
}
