package org.khpool.internal.regression;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.rules.Limits;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/**
 * The model y_i ~ N(x_i'b, v_i + tau2), ready to be fitted at any tau2. With an intercept, the
 * effects are centred on the most precise study. Returned arrays must not be changed.
 */
public final class Model {

  /** Under this ratio of variances, squared roundings (near 1e-32) stay below 1e-6 of Q. */
  private static final double LARGEST_GAP = 1e26;

  private final double[] y;
  private final double[] v;
  private final double @Nullable [] userWeights;
  private final int @Nullable [] clusters;
  private final Design design;
  private final int mostPrecise;
  private final double origin;
  private final WeightedFit unweighted;

  /**
   * Both solvers and Cochran's Q all need the fit at tau2 = 0; there is none with a zero variance.
   */
  private final @Nullable WeightedFit atZero;

  private Model(
      double[] y,
      double[] v,
      double @Nullable [] userWeights,
      int @Nullable [] clusters,
      Design design,
      int mostPrecise,
      double origin) {
    this.y = y;
    this.v = v;
    this.userWeights = userWeights;
    this.clusters = clusters;
    this.design = design;
    this.mostPrecise = mostPrecise;
    this.origin = origin;
    this.unweighted = fit(Design.ones(y.length), 0);
    this.atZero = hasZeroVariance() ? null : fit(v, 0);
  }

  /** Returns the model of these studies. */
  public static Model of(Studies studies) {
    long columns = studies.moderatorCount() + 1L;
    if (columns > Limits.MOST_COEFFICIENTS || columns * studies.size() > Limits.LARGEST_MATRIX) {
      throw new InputException(
          "`mods` is too large: the limit is "
              + Limits.MOST_COEFFICIENTS
              + " coefficients, and "
              + Limits.LARGEST_MATRIX
              + " for studies times coefficients");
    }
    double[] v = studies.variances();
    int mostPrecise = 0;
    for (int i = 1; i < v.length; i++) {
      mostPrecise = v[i] < v[mostPrecise] ? i : mostPrecise;
    }
    double[] y = studies.effects();
    double origin = studies.hasIntercept() ? y[mostPrecise] : 0;
    for (int i = 0; i < y.length; i++) {
      y[i] -= origin;
    }
    Design design = Design.of(studies, mostPrecise);
    return new Model(
        y,
        v,
        studies.weights().orElse(null),
        studies.clusters().orElse(null),
        design,
        mostPrecise,
        origin);
  }

  /** Returns the model of the same studies with an intercept alone. */
  public Model withoutModerators() {
    return new Model(y, v, userWeights, clusters, Design.interceptOnly(), mostPrecise, origin);
  }

  /** Returns the model of the same studies without the user's weights. */
  public Model withoutWeights() {
    return userWeights == null
        ? this
        : new Model(y, v, null, clusters, design, mostPrecise, origin);
  }

  /** Returns each study's cluster; unless they were given, each study is its own. */
  public int[] clusters() {
    return clusters == null ? IntStream.range(0, y.length).toArray() : clusters;
  }

  /** Returns the fit with weights 1 / (v + tau2). */
  public WeightedFit at(double tau2) {
    if (tau2 != 0) {
      return fit(v, tau2);
    }
    if (atZero == null) {
      throw new InputException(
          "`vi` is zero, which gives an infinite weight when tau2 is 0", zeroVariances());
    }
    return atZero;
  }

  /** Returns the fit with equal weights. */
  public WeightedFit unweighted() {
    return unweighted;
  }

  /** Returns whether the user gave weights. */
  public boolean hasUserWeights() {
    return userWeights != null;
  }

  /** Returns the fit with the user's weights. */
  public WeightedFit userWeighted() {
    double[] w = userWeights;
    if (w == null) {
      throw new InputException("`weights` must be given with method \"GENQ\" or \"GENQM\"");
    }
    if (!design.isInterceptOnly()) {
      return new WeightedRegression(y, design, w);
    }
    int heaviest = IntStream.range(0, w.length).reduce(0, (a, b) -> w[b] > w[a] ? b : a);
    return new WeightedMean(y, Vectors.reciprocals(w, 0), 0, heaviest);
  }

  private WeightedFit fit(double[] variances, double shift) {
    return design.isInterceptOnly()
        ? new WeightedMean(y, variances, shift, mostPrecise)
        : new WeightedRegression(y, design, Vectors.reciprocals(variances, shift));
  }

  /** Returns the number of studies. */
  public int k() {
    return y.length;
  }

  /** Returns the residual degrees of freedom, k - p. */
  public int df() {
    return y.length - design.size();
  }

  /** Returns the model matrix. */
  public Design design() {
    return design;
  }

  /** Returns what was subtracted from every effect. */
  public double origin() {
    return origin;
  }

  /** Returns the centred effects. */
  public double[] effects() {
    return y;
  }

  /** Returns the sampling variances. */
  public double[] variances() {
    return v;
  }

  /** Returns v + tau2. */
  public double[] totalVariances(double tau2) {
    return Vectors.plus(v, tau2);
  }

  /** Returns the smallest sampling variance. */
  public double smallestVariance() {
    return v[mostPrecise];
  }

  /** Returns whether some sampling variance is zero, so that there is no fit at tau2 = 0. */
  public boolean hasZeroVariance() {
    return v[mostPrecise] == 0;
  }

  /**
   * Returns whether rounding in the p most precise studies, which a regression may fit exactly, can
   * drown the residual of the next. The study on which the data are centred has no rounding.
   */
  public boolean mayLoseResiduals() {
    if (design.isInterceptOnly() || df() == 0) {
      return false;
    }
    double[] smallest = Vectors.smallest(v, design.size() + 1);
    for (int i = design.hasIntercept() ? 1 : 0; i < design.size(); i++) {
      if (smallest[i] > 0 && smallest[design.size()] > LARGEST_GAP * smallest[i]) {
        return true;
      }
    }
    return false;
  }

  /** Returns the positions of the studies whose variance is zero. */
  public int[] zeroVariances() {
    return IntStream.range(0, v.length).filter(i -> v[i] == 0).toArray();
  }
}
