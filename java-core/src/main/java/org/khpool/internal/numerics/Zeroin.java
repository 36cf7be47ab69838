package org.khpool.internal.numerics;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

/**
 * Zeroin: bisection, safeguarding secant and inverse quadratic steps. The method is Brent's (1973),
 * in the variant of netlib's C version, on which R's {@code uniroot} is built. Brent accepts an
 * interpolated step if it is under half of the step before last; this variant sets it against the
 * last step, and so keeps no earlier one.
 *
 * <p>The result is within {@code 4 eps |x| + tolerance} of a sign change. Library versions follow
 * Brent's rule, and probe the midpoint first, so they stop elsewhere than {@code uniroot}. With a
 * loose tolerance that shows in the digits, which is why this one is written out.
 */
public final class Zeroin {
  private static final double EPSILON = Math.ulp(1.0);

  private Zeroin() {}

  private record Point(double x, double y) {}

  /** Returns a root, or nothing if the ends do not bracket one or the steps run out. */
  public static OptionalDouble solve(
      DoubleUnaryOperator f, double lower, double upper, double tolerance, int maxSteps) {
    Point previous = new Point(lower, f.applyAsDouble(lower));
    Point best = new Point(upper, f.applyAsDouble(upper));
    if (previous.y == 0) {
      return OptionalDouble.of(lower);
    }
    if (!(Math.signum(previous.y) * Math.signum(best.y) <= 0)) {
      return OptionalDouble.empty();
    }
    Point opposite = previous;
    for (int taken = 0; taken <= maxSteps; taken++) {
      double lastStep = Math.abs(best.x - previous.x);
      if (Math.abs(opposite.y) < Math.abs(best.y)) {
        previous = best;
        best = opposite;
        opposite = previous;
      }
      double resolution = 2 * EPSILON * Math.abs(best.x) + tolerance / 2;
      double step = (opposite.x - best.x) / 2;
      if (Math.abs(step) <= resolution || best.y == 0) {
        return OptionalDouble.of(best.x);
      }
      if (lastStep >= resolution && Math.abs(previous.y) > Math.abs(best.y)) {
        double proposal = interpolatedStep(previous, best, opposite);
        double towardsOpposite = proposal * Math.signum(step);
        if (towardsOpposite < 1.5 * Math.abs(step) - resolution / 2
            && Math.abs(proposal) < lastStep / 2) {
          step = proposal;
        }
      }
      double x = best.x + Math.copySign(Math.max(Math.abs(step), resolution), step);
      previous = best;
      best = new Point(x, f.applyAsDouble(x));
      if (Math.signum(best.y) * Math.signum(opposite.y) > 0) {
        opposite = previous;
      }
    }
    return OptionalDouble.empty();
  }

  /** The step from {@code best} to where x, as a polynomial in y through the points, has y = 0. */
  private static double interpolatedStep(Point previous, Point best, Point opposite) {
    double toPrevious = (previous.x - best.x) * (best.y / (best.y - previous.y));
    if (previous.x == opposite.x) {
      return toPrevious;
    }
    double toOpposite = (opposite.x - best.x) * (best.y / (best.y - opposite.y));
    double gap = opposite.y - previous.y;
    return toPrevious * (opposite.y / gap) - toOpposite * (previous.y / gap);
  }
}
