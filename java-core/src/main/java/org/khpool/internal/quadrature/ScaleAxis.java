package org.khpool.internal.quadrature;

/**
 * Evenly spaced points x that stand for a scale parameter, by log scale = knee + 1 + x - e^-x.
 *
 * <p>Above the knee this is the log scale, on which modes and power tails are all of moderate
 * width. Below it the points thin out, because the density of a log scale has a long, featureless
 * tail towards a scale of 0.
 */
record ScaleAxis(double knee, double step) {
  /** The single point, at a scale of 1, of a parameter that the model lacks. */
  static final ScaleAxis FIXED = new ScaleAxis(0, 0);

  double logScale(int index) {
    return logScaleAt(index * step);
  }

  /** Returns the log scale at any x. */
  double logScaleAt(double x) {
    return knee + x - Math.expm1(-x);
  }

  /** Returns the derivative of the log scale by x. */
  static double stretch(double x) {
    return 1 + Math.exp(-x);
  }

  /** Returns the x of this log scale. */
  double position(double logScale) {
    double excess = logScale - knee;
    double x = excess > 0 ? excess / 2 : -Math.log1p(-excess);
    // Newton's method: the function is concave and nearly straight from this start.
    for (int iteration = 0; iteration < 8; iteration++) {
      x -= (logScaleAt(x) - logScale) / stretch(x);
    }
    return x;
  }

  int nearestIndex(double logScale) {
    return step == 0 ? 0 : (int) Math.round(position(logScale) / step);
  }

  /** Returns the axis whose step is this many times as long. */
  ScaleAxis scaled(double factor) {
    return new ScaleAxis(knee, step * factor);
  }
}
