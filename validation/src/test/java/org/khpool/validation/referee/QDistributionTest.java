package org.khpool.validation.referee;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.khpool.validation.referee.Decimals.WORKING;

import ch.obermuhlner.math.big.BigDecimalMath;
import java.math.BigDecimal;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QDistributionTest {
  /**
   * Two groups of three like studies, each with its own mean, make Q a sum of two exponentials with
   * means 1 and m. Ratios in the hundreds and thousands are those that need a higher order.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-12})
  void matchesASumOfTwoExponentialsTo30Decimals(double m) {
    double[] v = {0.5, 0.5, 0.5, m / 2, m / 2, m / 2};
    double[][] groups = {{1, 1, 1, 0, 0, 0}, {0, 0, 0, 1, 1, 1}};
    QDistribution distribution =
        new QDistribution(
            new Model(new double[6], v, groups), Decimals.of(Fixtures.repeated(1, 6)));

    BigDecimal q = new BigDecimal("0.7");
    BigDecimal mean = new BigDecimal(m);
    // Beyond exp(-200) the fast term is nothing, and its exponent would overflow.
    BigDecimal exponent = q.divide(mean, WORKING).min(BigDecimal.valueOf(200));
    BigDecimal tail =
        BigDecimalMath.exp(q.negate(), WORKING)
            .subtract(mean.multiply(BigDecimalMath.exp(exponent.negate(), WORKING)))
            .divide(BigDecimal.ONE.subtract(mean), WORKING);

    assertThat(
        distribution.cdf(q, BigDecimal.ZERO),
        closeTo(BigDecimal.ONE.subtract(tail), new BigDecimal("1e-30")));
  }

  /** Like studies make Q a chi-square. With many, the transform is evaluated at every node. */
  @ParameterizedTest
  @ValueSource(ints = {2, 9, 60, 200})
  void halvesAChiSquareAtItsMedianTo30Decimals(int k) {
    double[] ones = Fixtures.repeated(1, k);
    QDistribution distribution =
        new QDistribution(new Model(ones, ones, Fixtures.intercept(k)), Decimals.of(ones));
    assertThat(
        distribution.cdf(ChiSquare.median(k - 1), BigDecimal.ZERO),
        closeTo(Decimals.HALF, new BigDecimal("1e-30")));
  }
}
