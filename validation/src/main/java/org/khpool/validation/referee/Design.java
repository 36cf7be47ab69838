package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.dot;
import static org.khpool.validation.referee.Decimals.sum;
import static org.khpool.validation.referee.Decimals.vector;

import java.math.BigDecimal;
import java.util.Arrays;

/** The k x p model matrix X, and its exact products. */
final class Design {
  private final BigDecimal[][] columns;

  /** Element [a][b][i] is x_ia x_ib for b up to a: every weighting needs the same ones. */
  private final BigDecimal[][][] products;

  Design(double[][] xColumns) {
    columns = Arrays.stream(xColumns).map(Decimals::of).toArray(BigDecimal[][]::new);
    products = new BigDecimal[columns.length][][];
    for (int a = 0; a < columns.length; a++) {
      products[a] = new BigDecimal[a + 1][];
      for (int b = 0; b <= a; b++) {
        BigDecimal[] left = columns[a];
        BigDecimal[] right = columns[b];
        products[a][b] = vector(left.length, i -> left[i].multiply(right[i]));
      }
    }
  }

  int p() {
    return columns.length;
  }

  BigDecimal[] column(int j) {
    return columns[j];
  }

  /** X' diag(weights) X. */
  Matrix gram(BigDecimal[] weights) {
    BigDecimal[][] rows = new BigDecimal[p()][p()];
    for (int a = 0; a < p(); a++) {
      for (int b = 0; b <= a; b++) {
        rows[a][b] = dot(products[a][b], weights);
        rows[b][a] = rows[a][b];
      }
    }
    return new Matrix(rows);
  }

  BigDecimal[] transposeTimes(BigDecimal[] perStudy) {
    return vector(p(), a -> dot(columns[a], perStudy));
  }

  BigDecimal fitted(int study, BigDecimal[] coefficients) {
    return sum(p(), a -> columns[a][study].multiply(coefficients[a]));
  }
}
