package org.khpool.internal.inference.inversion;

import java.util.stream.IntStream;
import org.khpool.internal.numerics.Tails;

/**
 * Normal tails by linear interpolation, to 5e-7. One interval needs a million of them, and with the
 * error function it takes about twice as long.
 */
final class NormalTable {
  private static final int STEPS_PER_UNIT = 256;
  private static final int END = 8;
  private static final double[] TAILS =
      IntStream.rangeClosed(0, END * STEPS_PER_UNIT)
          .mapToDouble(i -> Tails.normalAbove((double) i / STEPS_PER_UNIT))
          .toArray();

  private NormalTable() {}

  static double above(double z) {
    double place = Math.abs(z) * STEPS_PER_UNIT;
    double tail = 0;
    if (place < END * STEPS_PER_UNIT) {
      int i = (int) place;
      tail = TAILS[i] + (place - i) * (TAILS[i + 1] - TAILS[i]);
    }
    return z < 0 ? 1 - tail : tail;
  }
}
