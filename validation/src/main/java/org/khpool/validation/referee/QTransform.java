package org.khpool.validation.referee;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;

/**
 * The Laplace transform of Q under fixed weights a, at whole multiples n of one point.
 *
 * <p>No eigenvalues are needed. With u_i = 1 + n r_i, Sylvester's determinant identity gives it as
 * sqrt(D(0) / D(n)), where D(n) = prod(u) det(X' diag(a/u) X).
 *
 * <p>Most of the referee's work is here, so it is done in integers: {@link BigDecimal} rounds by a
 * long division, which costs ten times a product. An integer is rounded by a shift.
 */
final class QTransform {
  /** Rounding that is the same at every node only nudges the variances: it is not amplified. */
  static final int RATE_BITS = 140;

  private static final BigInteger RATE_UNIT = BigInteger.ONE.shiftLeft(RATE_BITS);

  private final int p;

  /** Element [i] is the lower triangle of a_i x_i x_i', up to factors that cancel in the ratio. */
  private final BigInteger[][] terms;

  QTransform(Design design, BigDecimal[] weights) {
    p = design.p();
    BigInteger[] a = inProportion(weights);
    BigInteger[][] x = new BigInteger[p][];
    Arrays.setAll(x, j -> inProportion(design.column(j)));
    terms = new BigInteger[weights.length][p * (p + 1) / 2];
    for (int i = 0; i < terms.length; i++) {
      for (int row = 0, cell = 0; row < p; row++) {
        for (int column = 0; column <= row; column++) {
          terms[i][cell++] = a[i].multiply(x[row][i]).multiply(x[column][i]);
        }
      }
    }
  }

  /**
   * The transform at n = 1 to {@code nodes}, times 2^bits.
   *
   * @param rates each r_i times 2^{@link #RATE_BITS}
   */
  BigInteger[] at(int nodes, BigInteger[] rates, int bits) {
    // D is a polynomial of degree k - p, so with few studies its first values give the others by
    // additions. That amplifies their rounding by less than 2^(degree + nodes).
    int degree = rates.length - p;
    boolean extrapolates = 2 * degree < nodes;
    // The terms are whole numbers over u, so its bits keep even the smallest to full precision.
    int largestU = Arrays.stream(rates).mapToInt(BigInteger::bitLength).max().orElse(0) - RATE_BITS;
    int kept = bits + Math.max(0, largestU) + Integer.SIZE + (extrapolates ? degree + nodes : 0);
    BigInteger[] d = new BigInteger[nodes + 1];
    BigInteger[] u = new BigInteger[rates.length];
    Arrays.fill(u, RATE_UNIT);
    for (int n = 0; n <= (extrapolates ? degree : nodes); n++) {
      d[n] = determinantAt(u, kept);
      Arrays.setAll(u, i -> u[i].add(rates[i]));
    }
    if (extrapolates) {
      extrapolate(d, degree);
    }
    BigInteger atZero = d[0].shiftLeft(2 * bits);
    BigInteger[] transform = new BigInteger[nodes];
    Arrays.setAll(transform, i -> squareRoot(atZero.divide(d[i + 1])));
    return transform;
  }

  /** Fills in a polynomial's values after the first degree + 1, by its differences. */
  private static void extrapolate(BigInteger[] values, int degree) {
    BigInteger[] differences = Arrays.copyOf(values, degree + 1);
    for (int order = 1; order <= degree; order++) {
      for (int i = 0; i <= degree - order; i++) {
        differences[i] = differences[i + 1].subtract(differences[i]);
      }
    }
    for (int n = degree + 1; n < values.length; n++) {
      for (int i = 1; i <= degree; i++) {
        differences[i] = differences[i].add(differences[i - 1]);
      }
      values[n] = differences[degree];
    }
  }

  /**
   * D at one node, times a constant. The sum of a x x' / u is kept as a fraction over prod(u), so
   * nothing is divided.
   */
  private BigInteger determinantAt(BigInteger[] u, int kept) {
    BigInteger product = BigInteger.ONE.shiftLeft(kept);
    BigInteger[] gram = new BigInteger[terms[0].length];
    Arrays.fill(gram, BigInteger.ZERO);
    int exponent = 0;
    for (int i = 0; i < u.length; i++) {
      BigInteger next = product.multiply(u[i]);
      int excess = next.bitLength() - kept;
      for (int cell = 0; cell < gram.length; cell++) {
        BigInteger added = product.multiply(terms[i][cell]).shiftLeft(RATE_BITS);
        gram[cell] = gram[cell].multiply(u[i]).add(added).shiftRight(excess);
      }
      product = next.shiftRight(excess);
      exponent += excess - RATE_BITS;
    }
    BigInteger determinant = determinant(gram);
    return (p == 1 ? determinant : determinant.divide(product.pow(p - 1))).shiftLeft(exponent);
  }

  /** Bareiss's elimination, whose divisions are exact, on a lower triangle. */
  private BigInteger determinant(BigInteger[] triangle) {
    BigInteger[][] rows = new BigInteger[p][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(triangle, i * (i + 1) / 2, (i + 1) * (i + 2) / 2));
    BigInteger lastPivot = BigInteger.ONE;
    for (int step = 0; step < p; step++) {
      BigInteger pivot = rows[step][step];
      if (pivot.signum() <= 0) {
        throw new IllegalArgumentException("The model matrix does not have full rank.");
      }
      for (int i = step + 1; i < p; i++) {
        for (int j = step + 1; j <= i; j++) {
          BigInteger cross = rows[i][step].multiply(rows[j][step]);
          rows[i][j] = rows[i][j].multiply(pivot).subtract(cross).divide(lastPivot);
        }
      }
      lastPivot = pivot;
    }
    return lastPivot;
  }

  /** The smallest whole numbers in the same proportions. */
  private static BigInteger[] inProportion(BigDecimal[] values) {
    int scale = Arrays.stream(values).mapToInt(BigDecimal::scale).max().orElse(0);
    BigInteger[] whole = new BigInteger[values.length];
    Arrays.setAll(whole, i -> values[i].setScale(scale).unscaledValue());
    BigInteger common =
        Arrays.stream(whole).reduce(BigInteger.ZERO, BigInteger::gcd).max(BigInteger.ONE);
    Arrays.setAll(whole, i -> whole[i].divide(common));
    return whole;
  }

  /**
   * To within 2. One step of Newton's method doubles the digits of the leading half's root, where
   * {@link BigInteger#sqrt} takes every step at full length.
   */
  private static BigInteger squareRoot(BigInteger value) {
    if (value.bitLength() < Long.SIZE) {
      return BigInteger.valueOf((long) Math.sqrt((double) value.longValue()));
    }
    int dropped = value.bitLength() / 4 - 2;
    BigInteger guess = squareRoot(value.shiftRight(2 * dropped)).shiftLeft(dropped);
    return guess.add(value.divide(guess)).shiftRight(1);
  }
}
