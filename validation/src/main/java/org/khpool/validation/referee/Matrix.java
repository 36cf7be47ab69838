package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.WORKING;
import static org.khpool.validation.referee.Decimals.dot;
import static org.khpool.validation.referee.Decimals.sum;
import static org.khpool.validation.referee.Decimals.vector;

import java.math.BigDecimal;
import java.util.Arrays;

/** A symmetric p x p matrix. Only positive definite ones are eliminated, so no rows are swapped. */
final class Matrix {
  private final BigDecimal[][] rows;

  Matrix(BigDecimal[][] rows) {
    this.rows = rows;
  }

  BigDecimal[] times(BigDecimal[] column) {
    return vector(rows.length, i -> dot(rows[i], column).round(WORKING));
  }

  BigDecimal traceOfProduct(Matrix other) {
    return sum(rows.length, i -> dot(rows[i], other.rows[i])).round(WORKING);
  }

  /** The diagonal of this * filling * this. */
  BigDecimal[] sandwichDiagonal(Matrix filling) {
    return vector(rows.length, i -> dot(rows[i], filling.times(rows[i])).round(WORKING));
  }

  /** The product of the pivots of Gaussian elimination, which needs only the lower triangle. */
  BigDecimal determinant() {
    BigDecimal[][] work = copyOfRows();
    BigDecimal product = BigDecimal.ONE;
    for (int step = 0; step < work.length; step++) {
      BigDecimal pivot = requirePositive(work[step][step]);
      product = product.multiply(pivot, WORKING);
      for (int i = step + 1; i < work.length; i++) {
        BigDecimal factor = work[i][step].divide(pivot, WORKING);
        for (int j = step + 1; j <= i; j++) {
          work[i][j] = work[i][j].subtract(factor.multiply(work[j][step])).round(WORKING);
        }
      }
    }
    return product;
  }

  /** Gauss-Jordan elimination, in which each cleared column makes room for one of the inverse. */
  Matrix inverse() {
    BigDecimal[][] work = copyOfRows();
    for (int step = 0; step < work.length; step++) {
      BigDecimal[] pivotRow = work[step];
      BigDecimal pivot = requirePositive(pivotRow[step]);
      pivotRow[step] = BigDecimal.ONE;
      Arrays.setAll(pivotRow, j -> pivotRow[j].divide(pivot, WORKING));
      for (int i = 0; i < work.length; i++) {
        if (i != step) {
          BigDecimal[] row = work[i];
          BigDecimal factor = row[step];
          row[step] = BigDecimal.ZERO;
          Arrays.setAll(row, j -> row[j].subtract(factor.multiply(pivotRow[j])).round(WORKING));
        }
      }
    }
    return new Matrix(work);
  }

  private BigDecimal[][] copyOfRows() {
    return Arrays.stream(rows).map(BigDecimal[]::clone).toArray(BigDecimal[][]::new);
  }

  private static BigDecimal requirePositive(BigDecimal pivot) {
    if (pivot.signum() <= 0) {
      throw new IllegalArgumentException("The model matrix does not have full rank.");
    }
    return pivot;
  }
}
