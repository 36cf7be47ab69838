package org.khpool.internal.regression;

import java.util.stream.IntStream;
import org.khpool.internal.numerics.Vectors;

/**
 * Traces involving M = I - QQ'. For a study with leverage h near 1, both 1 - h and the usual
 * expansion of tr(MDMD) cancel. At most 2p studies have h above 1/2, so their rows of M are formed
 * explicitly instead.
 */
final class ResidualMaker {
  private final double[][] q;
  private final double[] diagonal;
  private final int[] influential;

  ResidualMaker(double[][] q) {
    this.q = q;
    double[] leverage = new double[q[0].length];
    for (double[] column : q) {
      for (int i = 0; i < leverage.length; i++) {
        leverage[i] += column[i] * column[i];
      }
    }
    influential = IntStream.range(0, leverage.length).filter(i -> leverage[i] > 0.5).toArray();
    diagonal = new double[leverage.length];
    for (int i = 0; i < leverage.length; i++) {
      diagonal[i] = 1 - leverage[i];
    }
    for (int i : influential) {
      // M is idempotent, so M_ii h_i is the sum of the row's other squares.
      double[] row = offDiagonal(i);
      diagonal[i] = Vectors.dot(row, row) / leverage[i];
    }
  }

  /** Returns tr(MD). */
  double trace(double[] d) {
    return Vectors.dot(diagonal, d);
  }

  /** Returns tr(MDMD), the sum of M_ij^2 d_i d_j. */
  double traceOfSquare(double[] d) {
    double[] ordinary = d.clone();
    for (int i : influential) {
      ordinary[i] = 0;
    }
    double trace = 0;
    for (double[] row : gram(ordinary)) {
      trace += Vectors.dot(row, row);
    }
    for (int i = 0; i < d.length; i++) {
      trace += (2 * diagonal[i] - 1) * ordinary[i] * ordinary[i];
    }
    for (int i : influential) {
      double[] row = offDiagonal(i);
      row[i] = diagonal[i];
      for (int j = 0; j < d.length; j++) {
        // A pair with an ordinary study is met once here but stands twice in the sum.
        trace += row[j] * row[j] * d[i] * (d[j] + ordinary[j]);
      }
    }
    return trace;
  }

  /** Returns Q'DQ. */
  double[][] gram(double[] d) {
    double[][] gram = new double[q.length][q.length];
    for (int a = 0; a < q.length; a++) {
      double[] scaled = Vectors.times(q[a], d);
      for (int b = 0; b <= a; b++) {
        gram[a][b] = Vectors.dot(scaled, q[b]);
        gram[b][a] = gram[a][b];
      }
    }
    return gram;
  }

  private double[] offDiagonal(int i) {
    double[] row = new double[diagonal.length];
    for (double[] column : q) {
      Vectors.addMultiple(row, -column[i], column);
    }
    row[i] = 0;
    return row;
  }
}
