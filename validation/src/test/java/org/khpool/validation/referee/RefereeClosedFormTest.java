package org.khpool.validation.referee;

import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;
import static org.khpool.validation.referee.Fixtures.assertPromisedDigits;
import static org.khpool.validation.referee.Fixtures.intercept;
import static org.khpool.validation.referee.Fixtures.repeated;
import static org.khpool.validation.referee.Fixtures.tau2;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cases that algebra solves, to 50 digits (GENQM: 25). */
class RefereeClosedFormTest {
  private static final MathContext DIGITS = new MathContext(100);

  /** By df. From Rmpfr 0.9-1 at 400 bits, bisecting the finite sums in erf and exp. */
  private static final Map<Integer, BigDecimal> CHI_SQUARE_MEDIANS =
      Map.of(
          1, new BigDecimal("0.4549364231195727519425166469796493963164211065902219370421"),
          2, new BigDecimal("1.386294361119890618834464242916353136151000268720510508241"),
          30, new BigDecimal("29.33603151666158593323303312041360750480704349221253767509"),
          198, new BigDecimal("197.3337338584767258210332824839688267923858040416423324102"));

  /** With d the difference of the effects, Q(t) = d^2 / (v1 + v2 + 2t) and is a chi-square. */
  @ParameterizedTest
  @CsvSource({"0.3, 2.9, 0.01, 0.7", "1e-7, 9e-7, 1e-25, 1e-13", "-4e8, 3e9, 5e17, 2e9"})
  void twoStudies(double y1, double y2, double v1, double v2) {
    BigDecimal squared = new BigDecimal(y1).subtract(new BigDecimal(y2)).pow(2);
    BigDecimal total = new BigDecimal(v1).add(new BigDecimal(v2));
    Map<String, BigDecimal> expected = new HashMap<>();
    for (String method : List.of("REML", "PM", "EB", "SJIT", "DL", "HE", "GENQ")) {
      expected.put(method, over(squared.subtract(total), 2));
    }
    for (String method : List.of("PMM", "GENQM")) {
      BigDecimal scaled = squared.divide(CHI_SQUARE_MEDIANS.get(1), DIGITS);
      expected.put(method, over(scaled.subtract(total), 2));
    }
    expected.put("DLIT", over(squared.subtract(total), 4));
    check(expected, new double[] {y1, y2}, new double[] {v1, v2}, intercept(2), 3, 0.1);
  }

  /** Q(t) = RSS / (v + t), which is a chi-square under equal weights too. */
  @ParameterizedTest
  @ValueSource(ints = {3, 31, 199})
  void equalVariances(int k) {
    // The effects 0, ..., k - 1 have RSS = (k^3 - k)/12.
    double[] y = IntStream.range(0, k).asDoubleStream().toArray();
    BigDecimal rss = over(BigDecimal.valueOf(k * k * k - k), 12);
    BigDecimal v = new BigDecimal("0.25");
    Map<String, BigDecimal> expected = new HashMap<>();
    for (String method : List.of("REML", "PM", "DL", "HE", "HSk", "GENQ")) {
      expected.put(method, over(rss, k - 1).subtract(v));
    }
    for (String method : List.of("ML", "HS")) {
      expected.put(method, over(rss, k).subtract(v));
    }
    for (String method : List.of("PMM", "GENQM")) {
      expected.put(method, rss.divide(CHI_SQUARE_MEDIANS.get(k - 1), DIGITS).subtract(v));
    }
    // DLIT's equation is t = RSS/df - v - t here, so it finds half of what DL does.
    expected.put("DLIT", over(over(rss, k - 1).subtract(v), 2));
    BigDecimal start = over(rss, k);
    expected.put("SJ", over(start.multiply(rss).divide(v.add(start), DIGITS), k - 1));
    check(expected, y, repeated(0.25, k), intercept(k), repeated(7, k));
  }

  /** A quadratic in calendar years leaves, of four points, only the contrast (-1, 3, -3, 1). */
  @Test
  void uncentredModeratorsAndADominantStudy() {
    double[] y = {1, 5, -2, 4};
    double[] v = {0x1p-40, 1, 2, 3};
    double[][] x = {repeated(1, 4), {2001, 2002, 2003, 2004}, {4004001, 4008004, 4012009, 4016016}};
    BigDecimal squared = BigDecimal.valueOf(24 * 24);
    BigDecimal total = new BigDecimal(v[0]).add(BigDecimal.valueOf(9 + 18 + 3));
    BigDecimal moments = over(squared.subtract(total), 20);
    BigDecimal median = over(squared.divide(CHI_SQUARE_MEDIANS.get(1), DIGITS).subtract(total), 20);
    check(
        Map.of(
            "REML",
            moments,
            "PM",
            moments,
            "DL",
            moments,
            "DLIT",
            over(moments, 2),
            "GENQM",
            median),
        y,
        v,
        x,
        0x1p40,
        1,
        0.5,
        3);
  }

  /** Q(0) = 2/3 lies between the median of 0.4549 and the mean of 1. */
  @Test
  void medianEstimatorsCanBePositiveWhenTheOthersAreTruncated() {
    BigDecimal scaled = ONE.divide(CHI_SQUARE_MEDIANS.get(1), DIGITS);
    BigDecimal median = over(scaled.subtract(new BigDecimal("1.5")), 2);
    check(
        Map.of("REML", ZERO, "PM", ZERO, "GENQ", ZERO, "PMM", median, "GENQM", median),
        new double[] {0, 1},
        new double[] {0.5, 1},
        intercept(2),
        1,
        4);
  }

  private static void check(
      Map<String, BigDecimal> expected, double[] y, double[] v, double[][] x, double... weights) {
    expected.forEach(
        (method, value) -> assertPromisedDigits(method, tau2(method, y, v, x, weights), value));
  }

  private static BigDecimal over(BigDecimal value, int divisor) {
    return value.divide(BigDecimal.valueOf(divisor), DIGITS);
  }
}
