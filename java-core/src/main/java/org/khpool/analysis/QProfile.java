package org.khpool.analysis;

import org.khpool.inference.Interval;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;

/**
 * The {@link HeterogeneityIntervals} by {@link Tau2Interval#Q_PROFILE}, the usual choice. They are
 * solved to near machine precision, and do not depend on the estimator of tau2.
 */
public final class QProfile {
  private final HeterogeneityIntervals intervals;

  private QProfile(HeterogeneityIntervals intervals) {
    this.intervals = intervals;
  }

  /**
   * Returns the intervals at this fit's confidence level.
   *
   * @throws InputException for one study or the equal-effects model
   */
  public static QProfile of(Fit fit) {
    return new QProfile(HeterogeneityIntervals.of(fit, Tau2Interval.Q_PROFILE));
  }

  /** Returns whether the studies agree too closely for even tau2 = 0; both bounds are then 0. */
  public boolean isEmpty() {
    return intervals.isEmpty();
  }

  /** Returns the interval for tau2. */
  public Interval tau2() {
    return intervals.tau2();
  }

  /** Returns the interval for tau. */
  public Interval tau() {
    return intervals.tau();
  }

  /** Returns the interval for I2, in percent. */
  public Interval i2() {
    return intervals.i2();
  }

  /** Returns the interval for H2. */
  public Interval h2() {
    return intervals.h2();
  }
}
