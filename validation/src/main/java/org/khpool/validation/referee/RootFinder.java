package org.khpool.validation.referee;

import static org.khpool.validation.referee.Decimals.HALF;
import static org.khpool.validation.referee.Decimals.WORKING;

import java.math.BigDecimal;
import java.util.function.UnaryOperator;

/**
 * False position as modified by Anderson and Bjorck (1973, BIT 13, 253-264). It stops only on a
 * change of sign across a narrow enough bracket, so slow progress cannot pass for convergence.
 */
final class RootFinder {
  /** The digits asked of a function that is computed in working precision. */
  static final int FULL_DIGITS = 55;

  private static final int MAX_STEPS = 1000;

  private final UnaryOperator<BigDecimal> function;
  private final BigDecimal scale;
  private final int digits;

  /** An argument and the function's value there. */
  record Point(BigDecimal x, BigDecimal value) {
    boolean isPositive() {
      return value.signum() > 0;
    }
  }

  /** Finds each root x to within (x + scale) / 10^digits. */
  RootFinder(UnaryOperator<BigDecimal> function, BigDecimal scale, int digits) {
    this.function = function;
    this.scale = scale;
    this.digits = digits;
  }

  Point at(BigDecimal x) {
    return new Point(x, function.apply(x));
  }

  /** The root of a decreasing function, or 0 if it is not positive there. */
  BigDecimal truncatedRoot() {
    return rootFrom(BigDecimal.ZERO, x -> x.add(scale).multiply(BigDecimal.TEN, WORKING));
  }

  /** The root of a decreasing function or start, whichever is larger; next proposes a bound. */
  BigDecimal rootFrom(BigDecimal start, UnaryOperator<BigDecimal> next) {
    Point low = at(start);
    if (!low.isPositive()) {
      return start;
    }
    for (int step = 0; step < MAX_STEPS; step++) {
      Point high = at(next.apply(low.x()));
      if (!high.isPositive()) {
        return rootBetween(low, high);
      }
      low = high;
    }
    throw new ArithmeticException("The referee could not bracket a root.");
  }

  /** A root between a point where the function is positive and one where it is not. */
  BigDecimal rootBetween(Point positive, Point other) {
    Point kept = positive;
    Point latest = other;
    for (int step = 0; step < MAX_STEPS; step++) {
      BigDecimal tolerance = latest.x().add(scale).scaleByPowerOfTen(-digits);
      BigDecimal span = kept.x().subtract(latest.x());
      if (latest.value().signum() == 0 || span.abs().compareTo(tolerance) <= 0) {
        return latest.x();
      }
      BigDecimal share = latest.value().divide(latest.value().subtract(kept.value()), WORKING);
      // A least move steps over a root that is already hit, and so closes the bracket.
      BigDecimal leastShare = tolerance.multiply(HALF).divide(span.abs(), WORKING);
      Point next = at(latest.x().add(span.multiply(share.max(leastShare))).round(WORKING));
      kept = next.isPositive() == latest.isPositive() ? damped(kept, latest, next) : latest;
      latest = next;
    }
    throw new ArithmeticException("The referee could not converge on a root.");
  }

  /** Shrinks the value at an end that stayed put, or the bracket would close from one side only. */
  private static Point damped(Point kept, Point previous, Point next) {
    BigDecimal factor = BigDecimal.ONE.subtract(next.value().divide(previous.value(), WORKING));
    // The floor keeps a flat stretch from throwing the next point onto the kept end.
    return new Point(kept.x(), kept.value().multiply(factor.max(HALF), WORKING));
  }
}
