package org.khpool.validation.referee;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The Gaver-Stehfest inversion of a Laplace transform (Abate and Whitt 2006, INFORMS Journal on
 * Computing 18, 408-421). It needs the transform at real points only, and pays for that in
 * cancellation, which rules it out in double precision.
 */
final class Stehfest {
  /** The bits that are left after the cancellation: 60 digits. */
  private static final int RESULT_BITS = 200;

  private static final Map<Integer, Stehfest> RULES = new ConcurrentHashMap<>();

  private final int order;

  /** Each times 2^{@link #RESULT_BITS}. */
  private final BigInteger[] weights;

  /** The rule with 2 * order nodes. */
  static Stehfest ofOrder(int order) {
    return RULES.computeIfAbsent(order, Stehfest::new);
  }

  private Stehfest(int order) {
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
    weights = new BigInteger[2 * order];
    for (int n = 1; n <= weights.length; n++) {
      BigInteger divisor = factorial.multiply(BigInteger.valueOf((order + n) % 2 == 0 ? n : -n));
      weights[n - 1] = sums[n].shiftLeft(RESULT_BITS).divide(divisor);
    }
  }

  /** The precision the transform needs: the weights reach 2^(4.5 order), and then cancel. */
  int bits() {
    return order * 9 / 2 + RESULT_BITS;
  }

  /**
   * P(Z &lt;= z) from 2^bits E exp(-sZ) at s = n ln(2) / z, n = 1, 2, ...; spare values are
   * ignored.
   */
  BigDecimal probability(BigInteger[] transform, int bits) {
    BigInteger total = BigInteger.ZERO;
    for (int i = 0; i < weights.length; i++) {
      total = total.add(weights[i].multiply(transform[i]));
    }
    return new BigDecimal(total.shiftRight(bits))
        .divide(new BigDecimal(BigInteger.ONE.shiftLeft(RESULT_BITS)), Decimals.WORKING);
  }

  private static BigInteger timesRatio(BigInteger value, long numerator, long denominator) {
    return value.multiply(BigInteger.valueOf(numerator)).divide(BigInteger.valueOf(denominator));
  }
}
