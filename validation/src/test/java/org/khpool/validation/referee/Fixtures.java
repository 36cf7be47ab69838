package org.khpool.validation.referee;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;

import java.math.BigDecimal;
import java.util.Arrays;

/** What the referee's tests share. */
final class Fixtures {
  private Fixtures() {}

  static double[] numbers(String spaced) {
    return Arrays.stream(spaced.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
  }

  static double[] repeated(double value, int k) {
    double[] values = new double[k];
    Arrays.fill(values, value);
    return values;
  }

  static double[][] intercept(int k) {
    return new double[][] {repeated(1, k)};
  }

  /** tau2 before it is rounded to double precision. */
  static BigDecimal tau2(String method, double[] y, double[] v, double[][] x, double[] weights) {
    return new Estimators(new Model(y, v, x), Decimals.of(weights)).tau2(method);
  }

  /** 50 digits, or the 25 that are promised for GENQM. */
  static void assertPromisedDigits(String method, BigDecimal actual, BigDecimal expected) {
    int digits = method.equals("GENQM") ? 25 : 50;
    assertThat(method, actual, closeTo(expected, expected.abs().movePointLeft(digits)));
  }

  static void assertRelative(double actual, double expected, double error) {
    assertThat(actual, closeTo(expected, Math.abs(expected) * error));
  }
}
