package org.khpool.internal.numerics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.junit.jupiter.api.Test;

class StudentTailTest {
  @Test
  void theSeriesAgreesWithTheIncompleteBetaFunction() {
    for (int df = 1; df <= 31; df++) {
      for (double t = 1e-9; t < 1e99; t *= t > 0.1 && t < 100 ? 1.01 : 3) {
        double f = t * t;
        // The library's complement rounds 1 - x at df = 1, so it is no reference for a small t.
        double expected =
            f > 1
                ? RegularizedBeta.value(df / (df + f), df / 2.0, 0.5)
                : 1 - RegularizedBeta.value(f / (df + f), 0.5, df / 2.0);
        assertEquals(
            expected,
            Tails.twoSided(t, df),
            1e-13 * expected + 1e-305,
            "t = " + t + ", df = " + df);
      }
    }
  }

  @Test
  void theEndsAreExact() {
    for (int df = 1; df <= 30; df++) {
      assertEquals(1, Tails.twoSided(0, df));
      assertEquals(0, Tails.twoSided(Double.NEGATIVE_INFINITY, df));
      assertEquals(0, Tails.fisher(Double.POSITIVE_INFINITY, 1, df));
      assertEquals(Double.NaN, Tails.twoSided(Double.NaN, df));
    }
  }
}
