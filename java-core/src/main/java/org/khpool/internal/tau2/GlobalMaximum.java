package org.khpool.internal.tau2;

import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/**
 * The global maximum of a likelihood that may have several, within a few roundings of tau2 +
 * min(v). It uses no grid: it splits [0, infinity) until each piece provably holds at most one
 * maximum.
 *
 * <p>The likelihood rises where R = A / B exceeds 1. Here A = y'PPy is a sum of terms z^2 / (l +
 * t)^2, and B, the penalty, a sum of terms 1 / (l + t), in t = tau2. Write A'/A = -2 / (alpha + t)
 * and B'/B = -1 / (beta + t). By the Cauchy-Schwarz inequality alpha and beta never decrease, so
 * their values at the ends of a piece bound the slope of log R on all of it.
 */
final class GlobalMaximum {
  private static final double EPSILON = Math.ulp(1.0);
  private static final int MAX_NEWTON_STEPS = 200;

  /** A piece this narrow, relative to tau2 + beta, is taken to hold one maximum at most. */
  private static final double NARROW = 1e-7;

  /** The most that rounding changes alpha + t or beta + t, relatively. */
  private static final double ROUNDING = 1e-9;

  /** Where t dwarfs alpha or beta they are lost in its rounding, so upper bounds allow for that. */
  private record Point(double t, double ratio, double alpha, double beta) {
    double alphaAtMost() {
      return alpha + ROUNDING * t;
    }

    double betaAtMost() {
      return beta + ROUNDING * t;
    }
  }

  private final Model model;
  private final Likelihood likelihood;
  private double best = Double.NaN;

  private GlobalMaximum(Model model, Likelihood likelihood) {
    this.model = model;
    this.likelihood = likelihood;
  }

  static double of(Model model, Likelihood likelihood) {
    double lowest = ExactRoot.lowestTau2(model);
    if (model.unweighted().ypy() == 0) {
      return 0;
    }
    GlobalMaximum search = new GlobalMaximum(model, likelihood);
    Point first = search.evaluate(lowest);
    if (first.ratio <= 1 && !search.isUnboundedAtZero()) {
      search.offer(lowest);
    }
    search.searchFrom(first);
    return search.best > lowest ? search.best : 0;
  }

  /** Zero variances can make the likelihood infinite at 0; only interior maxima count then. */
  private boolean isUnboundedAtZero() {
    return model.hasZeroVariance()
        && model.zeroVariances().length > model.k() - likelihood.observations(model);
  }

  private void searchFrom(Point first) {
    // alpha rises to this limit, so R falls for all t beyond limit - 2 beta.
    WeightedFit plain = model.unweighted();
    double[] residuals = plain.residuals();
    double limit =
        Vectors.dot(residuals, Vectors.times(residuals, model.variances())) / plain.ypy();
    Point last = first;
    if (limit - 2 * first.beta > first.t) {
      last = evaluate(limit - 2 * first.beta);
      search(first, last);
    }
    if (last.ratio > 1) {
      offer(refine(last, Double.POSITIVE_INFINITY));
    }
  }

  private void search(Point left, Point right) {
    boolean falls = 2 * left.beta + left.t >= right.alphaAtMost();
    if (falls || right.t - left.t < NARROW * (left.beta + left.t)) {
      if (left.ratio > 1 && right.ratio <= 1) {
        offer(refine(left, right.t));
      }
      return;
    }
    boolean rises = 2 * right.beta + right.t < left.alpha;
    if (rises || staysAbove(left, right) || staysBelow(left, right)) {
      return;
    }
    double near = Math.sqrt(left.beta + left.t);
    double share = near / (near + Math.sqrt(left.beta + right.t));
    Point middle = evaluate(left.t + share * (right.t - left.t));
    search(left, middle);
    search(middle, right);
  }

  private static boolean staysAbove(Point left, Point right) {
    return left.ratio > 1
        && right.ratio > 1
        && extrapolate(left, left.alpha, right.betaAtMost(), right.t) > 1;
  }

  private static boolean staysBelow(Point left, Point right) {
    double peak = Math.min(Math.max(right.alphaAtMost() - 2 * left.beta, left.t), right.t);
    return right.ratio <= 1 && extrapolate(left, right.alphaAtMost(), left.beta, peak) <= 1;
  }

  /** R at t, were alpha and beta constant from {@code from} on. */
  private static double extrapolate(Point from, double alpha, double beta, double t) {
    double shrink = (alpha + from.t) / (alpha + t);
    return from.ratio * shrink * shrink * (beta + t) / (beta + from.t);
  }

  /** Newton's method on 1 / R, which is nearly linear, kept inside a shrinking bracket. */
  private double refine(Point start, double end) {
    Point point = start;
    double lower = start.t;
    double upper = end;
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
      double scale = model.smallestVariance() + point.t;
      double step = (point.ratio - 1) / (2 / (point.alpha + point.t) - 1 / (point.beta + point.t));
      double next = point.t + step;
      // Convergence is quadratic, so after a step this small the error is at rounding level.
      if (Math.abs(step) <= 1e-9 * scale || upper - lower <= 4 * EPSILON * scale) {
        return Math.min(Math.max(next, lower), upper);
      }
      double ceiling = Math.min(upper, point.t + 4 * point.ratio * (point.alpha + point.t));
      point = evaluate(next > lower && next < ceiling ? next : (lower + ceiling) / 2);
      if (point.ratio > 1) {
        lower = point.t;
      } else {
        upper = point.t;
      }
    }
    throw ExactRoot.outOfRange();
  }

  private void offer(double tau2) {
    if (Double.isNaN(best) || likelihood.kernel(model, tau2) > likelihood.kernel(model, best)) {
      best = tau2;
    }
  }

  private Point evaluate(double t) {
    WeightedFit fit = model.at(t);
    double a = fit.yppy();
    double b = likelihood.penalty(fit);
    double smallest = model.smallestVariance();
    // An exact fit leaves only rounding in A, and then any alpha will do.
    double alpha = a > 0 ? Math.max(a / fit.ypppy() - t, smallest) : smallest;
    double beta = Math.max(b / likelihood.information(fit) - t, smallest);
    if (!Double.isFinite(a / b + alpha + beta)) {
      throw ExactRoot.outOfRange();
    }
    return new Point(t, a / b, alpha, beta);
  }
}
