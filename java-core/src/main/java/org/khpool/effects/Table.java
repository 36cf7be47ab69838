package org.khpool.effects;

/**
 * One study's 2x2 table.
 *
 * @param a events in the first group
 * @param b non-events in the first group
 * @param c events in the second group
 * @param d non-events in the second group
 */
public record Table(double a, double b, double c, double d) {
  /** Returns the size of the first group. */
  public double n1() {
    return a + b;
  }

  /** Returns the size of the second group. */
  public double n2() {
    return c + d;
  }

  /** Returns the size of the study. */
  public double n() {
    return n1() + n2();
  }

  /** Returns O - E: the first group's events, less those expected if the groups were alike. */
  public double excess() {
    return a - (a + c) * n1() / n();
  }

  /** Returns V, the hypergeometric variance of {@link #excess}. */
  public double excessVariance() {
    return (a + c) * (b + d) * n1() * n2() / (n() * n() * (n() - 1));
  }

  /** Returns whether there are no events, or only events, in both groups. */
  public boolean isDoubleZero() {
    return a + c == 0 || b + d == 0;
  }

  /** Returns the table with a constant added to each cell. */
  public Table plus(double constant) {
    return new Table(a + constant, b + constant, c + constant, d + constant);
  }
}
