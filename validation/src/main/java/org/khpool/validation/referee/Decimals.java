package org.khpool.validation.referee;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.function.IntFunction;

/** The working precision, and the arithmetic on vectors that {@link BigDecimal} lacks. */
final class Decimals {
  /** 50 digits for the answer and 50 for the normal equations to lose. */
  static final MathContext WORKING = new MathContext(100);

  static final BigDecimal HALF = new BigDecimal("0.5");

  private Decimals() {}

  /** The binary values that the engine sees, not the shortest decimals that print as them. */
  static BigDecimal[] of(double[] values) {
    return aligned(vector(values.length, i -> new BigDecimal(values[i], WORKING)));
  }

  /** The same numbers with one scale, so that sums of their exact products need no rescaling. */
  static BigDecimal[] aligned(BigDecimal[] values) {
    int scale = Arrays.stream(values).mapToInt(BigDecimal::scale).max().orElse(0);
    return vector(values.length, i -> values[i].setScale(scale));
  }

  static BigDecimal[] vector(int length, IntFunction<BigDecimal> element) {
    BigDecimal[] result = new BigDecimal[length];
    Arrays.setAll(result, element);
    return result;
  }

  /** Exact, which is also faster than rounding each term. There must be a term. */
  static BigDecimal sum(int count, IntFunction<BigDecimal> term) {
    BigDecimal total = term.apply(0);
    for (int i = 1; i < count; i++) {
      total = total.add(term.apply(i));
    }
    return total;
  }

  /** Exact. */
  static BigDecimal dot(BigDecimal[] left, BigDecimal[] right) {
    return sum(left.length, i -> left[i].multiply(right[i]));
  }

  /** Exact: rounding a product costs several times as much as forming it. */
  static BigDecimal[] times(BigDecimal[] left, BigDecimal[] right) {
    return vector(left.length, i -> left[i].multiply(right[i]));
  }
}
