package org.khpool.internal.numerics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

class NormalTableTest {
  @Test
  void isWithin1e9OfTheLibrary() {
    NormalDistribution normal = NormalDistribution.of(0, 1);
    for (int n = -8000; n <= 8000; n++) {
      assertEquals(normal.cumulativeProbability(n / 1000.0), NormalTable.cdf(n / 1000.0), 1e-9);
    }
  }
}
