package org.khpool.internal.rules;

/** The 1% rule: when a result lies far enough from the right one for its reader to be told. */
public final class Materiality {
  /** The share of an interval's width by which a result may move unremarked. */
  public static final double NEGLIGIBLE_MOVE = 0.01;

  private Materiality() {}

  /** Returns whether either bound that was shown is further than that from the right one. */
  public static boolean matters(double lower, double upper, double rightLower, double rightUpper) {
    double move = Math.max(Math.abs(lower - rightLower), Math.abs(upper - rightUpper));
    return move > NEGLIGIBLE_MOVE * (upper - lower) && (upper > lower || rightUpper > rightLower);
  }
}
