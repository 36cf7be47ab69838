package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.HALF;
import static org.khpool.validation.referee.Decimals.WORKING;

import ch.obermuhlner.math.big.BigDecimalMath;
import java.math.BigDecimal;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The median of the chi-square distribution. */
final class ChiSquare {
  private static final Map<Integer, BigDecimal> MEDIANS = new ConcurrentHashMap<>();

  private ChiSquare() {}

  static BigDecimal median(int df) {
    return MEDIANS.computeIfAbsent(df, ChiSquare::solveForMedian);
  }

  private static BigDecimal solveForMedian(int df) {
    RootFinder finder =
        new RootFinder(
            x -> HALF.subtract(cdf(x, df)), BigDecimal.ZERO, RootFinder.FULL_DIGITS + 10);
    // Chen and Rubin (1986): the median is less than 2/3 below the mean.
    BigDecimal mean = BigDecimal.valueOf(df);
    return finder.rootBetween(finder.at(mean.subtract(new BigDecimal("0.7"))), finder.at(mean));
  }

  /** The sum of exp(-x/2) (x/2)^(n/2) / Gamma(n/2 + 1) over n = df, df + 2, and so on. */
  private static BigDecimal cdf(BigDecimal x, int df) {
    BigDecimal term = BigDecimalMath.exp(x.multiply(HALF).negate(), WORKING);
    if (df % 2 == 1) {
      BigDecimal ratio = x.add(x).divide(BigDecimalMath.pi(WORKING), WORKING);
      term = term.multiply(ratio.sqrt(WORKING));
    }
    BigDecimal total = BigDecimal.ZERO;
    for (int n = df % 2; term.compareTo(total.movePointLeft(WORKING.getPrecision())) > 0; n += 2) {
      if (n >= df) {
        total = total.add(term);
      }
      term = term.multiply(x).divide(BigDecimal.valueOf(n + 2L), WORKING);
    }
    return total;
  }
}
