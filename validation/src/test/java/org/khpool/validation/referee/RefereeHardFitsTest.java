package org.khpool.validation.referee;

import static org.khpool.validation.referee.Fixtures.assertRelative;
import static org.khpool.validation.referee.Fixtures.intercept;
import static org.khpool.validation.referee.Fixtures.numbers;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Inputs on which metafor's defaults fail, or stop at a local maximum or too early. */
class RefereeHardFitsTest {
  /** The stored values have 12 digits. */
  private static final double ERROR = 1e-11;

  @ParameterizedTest
  @CsvFileSource(resources = "hard-fits-exact.csv")
  void findsTheExactFit(
      String method, String yi, String vi, double tau2, double estimate, double upper, double t) {
    double[] y = numbers(yi);
    Referee.Result result = Referee.of(y, numbers(vi), intercept(y.length), null).solve(method);
    double b = result.coefficients().get(0);

    assertRelative(result.tau2(), tau2, ERROR);
    assertRelative(b, estimate, ERROR);
    assertRelative(b + t * Math.sqrt(result.variances().get(0)), upper, ERROR);
  }
}
