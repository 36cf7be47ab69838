package org.khpool.pooling;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.khpool.inference.Inference;
import org.khpool.internal.numerics.Levels;
import org.khpool.internal.regression.Design;
import org.khpool.internal.tau2.MetaforRules;
import org.khpool.internal.tau2.Tau2Estimator;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/**
 * The settings of a meta-analysis or meta-regression. Instances are immutable and thread-safe.
 *
 * <p>The model is y_i ~ N(x_i'b, v_i + tau2). With w_i = 1 / (v_i + tau2), the estimate is b =
 * (X'WX)^-1 X'Wy, and {@link Inference} says how its variance is formed.
 *
 * <pre>{@code
 * MetaAnalysis.withDefaults().with(Estimator.PM).fit(Studies.of(yi, vi)).interval()
 * }</pre>
 */
public final class MetaAnalysis {
  private static final MetaAnalysis DEFAULTS =
      new MetaAnalysis(
          Estimator.REML,
          null,
          Solver.METAFOR,
          0.95,
          OptionalDouble.empty(),
          null,
          MetaforRules.DEFAULTS);

  private final Estimator estimator;
  private final @Nullable Inference inference;
  private final Solver solver;
  private final double level;
  private final OptionalDouble fixedTau2;
  private final int @Nullable [] tested;
  private final MetaforRules rules;

  private MetaAnalysis(
      Estimator estimator,
      @Nullable Inference inference,
      Solver solver,
      double level,
      OptionalDouble fixedTau2,
      int @Nullable [] tested,
      MetaforRules rules) {
    this.estimator = estimator;
    this.inference = inference;
    this.solver = solver;
    this.level = level;
    this.fixedTau2 = fixedTau2;
    this.tested = tested;
    this.rules = rules;
  }

  /** Returns REML with Knapp-Hartung inference, metafor's stopping rules and 95% intervals. */
  public static MetaAnalysis withDefaults() {
    return DEFAULTS;
  }

  /** Returns a copy with this estimator of tau2. */
  public MetaAnalysis with(Estimator value) {
    return new MetaAnalysis(value, inference, solver, level, fixedTau2, tested, rules);
  }

  /** Returns a copy with this kind of inference. */
  public MetaAnalysis with(Inference value) {
    return new MetaAnalysis(estimator, value, solver, level, fixedTau2, tested, rules);
  }

  /** Returns a copy with this solver. */
  public MetaAnalysis with(Solver value) {
    return new MetaAnalysis(estimator, inference, value, level, fixedTau2, tested, rules);
  }

  /** Returns a copy with this confidence level, a proportion such as 0.95. */
  public MetaAnalysis withLevel(double value) {
    return new MetaAnalysis(
        estimator, inference, solver, Levels.checked(value), fixedTau2, tested, rules);
  }

  /** Returns a copy that takes tau2 as known. */
  public MetaAnalysis withTau2(double value) {
    if (!(value >= 0 && value <= 1e101)) {
      throw new InputException("`tau2` must be finite and not negative, but is " + value);
    }
    return new MetaAnalysis(
        estimator, inference, solver, level, OptionalDouble.of(value), tested, rules);
  }

  /**
   * Returns a copy whose omnibus test covers the coefficients at these zero-based positions,
   * counted after redundant moderators are dropped. With none given it is the default: every
   * moderator, or the intercept if there are no moderators.
   */
  public MetaAnalysis withTested(int... positions) {
    int[] sorted = Arrays.stream(positions).sorted().distinct().toArray();
    return new MetaAnalysis(
        estimator, inference, solver, level, fixedTau2, sorted.length == 0 ? null : sorted, rules);
  }

  /**
   * Returns a copy with one of the settings by which metafor's {@code control} changes its search
   * for tau2: maxiter, threshold, stepadj, tol, tau2.init, tau2.max, or ll0check as 0 or 1. The
   * exact solver needs none of them, except that tau2.init is part of the definition of SJ.
   *
   * @throws InputException for any other name, or an impossible value
   */
  public MetaAnalysis withControl(String name, double value) {
    return new MetaAnalysis(
        estimator, inference, solver, level, fixedTau2, tested, rules.with(name, value));
  }

  /**
   * Fits the model, in O(k p^2) time and O(k p) memory.
   *
   * @throws InputException if these settings cannot be applied to these studies
   */
  public Fit fit(Studies studies) {
    return Fit.of(studies, this);
  }

  /** Returns the estimator of tau2. */
  public Estimator estimator() {
    return estimator;
  }

  /** Returns the inference: unless set, Knapp-Hartung, or z for the equal-effects model. */
  public Inference inference() {
    if (inference != null) {
      return inference;
    }
    return estimator == Estimator.EE ? Inference.Z : Inference.KNHA;
  }

  /** Returns the solver asked for. */
  public Solver solver() {
    return solver;
  }

  /** Returns the confidence level. */
  public double level() {
    return level;
  }

  /** Returns tau2, if it is taken as known. */
  public OptionalDouble fixedTau2() {
    return fixedTau2;
  }

  MetaforRules rules() {
    return rules;
  }

  Tau2Estimator algorithm() {
    OptionalDouble start = rules.start();
    return start.isPresent()
        ? estimator.algorithm().startingAt(start.getAsDouble())
        : estimator.algorithm();
  }

  boolean estimatesTau2() {
    return estimator != Estimator.EE && fixedTau2.isEmpty();
  }

  MetaAnalysis withEstimatedTau2() {
    return new MetaAnalysis(
        estimator, inference, solver, level, OptionalDouble.empty(), tested, rules);
  }

  void checkTested(Design design) {
    if (tested != null && (tested[0] < 0 || tested[tested.length - 1] >= design.size())) {
      throw new InputException(
          "`btt` refers to a coefficient that the model lacks: it has " + design.size());
    }
  }

  int[] tested(Design design) {
    if (tested != null) {
      return tested.clone();
    }
    int first = design.hasIntercept() && !design.isInterceptOnly() ? 1 : 0;
    int[] positions = new int[design.size() - first];
    Arrays.setAll(positions, j -> first + j);
    return positions;
  }
}
