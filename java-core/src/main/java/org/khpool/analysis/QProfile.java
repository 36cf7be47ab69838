package org.khpool.analysis;

import java.util.function.DoubleUnaryOperator;
import org.khpool.inference.Interval;
import org.khpool.internal.numerics.Tails;
import org.khpool.internal.regression.Model;
import org.khpool.internal.tau2.QStatistic;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;

/**
 * Q-profile confidence intervals for heterogeneity: the values of tau2 at which the generalised Q
 * statistic lies between its chi-square quantiles. They are solved to near machine precision, and
 * do not depend on the estimator of tau2.
 */
public final class QProfile {
  private final Interval tau2;
  private final double typicalVariance;

  private QProfile(Interval tau2, double typicalVariance) {
    this.tau2 = tau2;
    this.typicalVariance = typicalVariance;
  }

  /**
   * Returns the intervals at this fit's confidence level.
   *
   * @throws InputException for one study or the equal-effects model
   */
  public static QProfile of(Fit fit) {
    if (fit.k() < 2) {
      throw new InputException("`fit` has one study, so heterogeneity cannot be estimated");
    }
    if (fit.analysis().estimator() == Estimator.EE) {
      throw new InputException("`fit` is an equal-effects model, which has no tau2 to estimate");
    }
    Model model = Model.of(fit.studies());
    double tail = (1 - fit.analysis().level()) / 2;
    double lower = QStatistic.invert(model, Tails.chiSquareUpperQuantile(tail, model.df()));
    double upper = QStatistic.invert(model, Tails.chiSquareUpperQuantile(1 - tail, model.df()));
    return new QProfile(new Interval(lower, upper), fit.heterogeneity().typicalVariance());
  }

  /** Returns whether the studies agree too closely for even tau2 = 0; both bounds are then 0. */
  public boolean isEmpty() {
    return tau2.upper() == 0;
  }

  /** Returns the interval for tau2. */
  public Interval tau2() {
    return tau2;
  }

  /** Returns the interval for tau. */
  public Interval tau() {
    return map(Math::sqrt);
  }

  /** Returns the interval for I2, in percent. */
  public Interval i2() {
    return map(t -> 100 * t / (t + typicalVariance));
  }

  /** Returns the interval for H2. */
  public Interval h2() {
    return map(t -> 1 + t / typicalVariance);
  }

  private Interval map(DoubleUnaryOperator f) {
    return new Interval(f.applyAsDouble(tau2.lower()), f.applyAsDouble(tau2.upper()));
  }
}
