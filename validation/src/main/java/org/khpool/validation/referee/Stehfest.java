package org.khpool.validation.referee;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Arrays;

/**
 * The Gaver-Stehfest inversion of a Laplace transform (Abate and Whitt 2006, INFORMS Journal on
 * Computing 18, 408-421). It needs the transform at real points only, and pays for that in
 * cancellation, which rules it out in double precision.
 */
final class Stehfest {
  private final int order;
  private final BigDecimal[] weights;

  /** A rule with 2 * order nodes. */
  Stehfest(int order) {
    this.order = order;
    BigInteger[] sums = new BigInteger[2 * order + 1];
    Arrays.fill(sums, BigInteger.ZERO);
    BigInteger factorial = BigInteger.ONE;
    // The j-th pass adds j^(order + 1) C(order, j) C(2j, j) C(j, i) to node j + i.
    BigInteger binomials = BigInteger.ONE;
    for (int j = 1; j <= order; j++) {
      factorial = factorial.multiply(BigInteger.valueOf(j));
      binomials = timesRatio(binomials, (order - j + 1L) * (4L * j - 2), (long) j * j);
      BigInteger term = binomials.multiply(BigInteger.valueOf(j).pow(order + 1));
      for (int i = 0; i <= j; i++) {
        sums[j + i] = sums[j + i].add(term);
        term = timesRatio(term, j - i, i + 1);
      }
    }
    MathContext context = context();
    weights = new BigDecimal[2 * order];
    for (int n = 1; n <= weights.length; n++) {
      BigInteger divisor = factorial.multiply(BigInteger.valueOf((order + n) % 2 == 0 ? n : -n));
      weights[n - 1] = new BigDecimal(sums[n]).divide(new BigDecimal(divisor), context);
    }
  }

  int order() {
    return order;
  }

  /** The precision the transform needs: the weights reach 10^(1.35 order), and then cancel. */
  MathContext context() {
    return new MathContext(order * 27 / 20 + 60);
  }

  /** P(Z &lt;= z) from E exp(-sZ) at s = n ln(2) / z, n = 1, 2, ...; spare values are ignored. */
  BigDecimal probability(BigDecimal[] transform) {
    return Decimals.dot(weights, transform).round(Decimals.WORKING);
  }

  private static BigInteger timesRatio(BigInteger value, long numerator, long denominator) {
    return value.multiply(BigInteger.valueOf(numerator)).divide(BigInteger.valueOf(denominator));
  }
}
