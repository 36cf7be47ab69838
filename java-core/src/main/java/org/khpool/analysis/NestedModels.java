package org.khpool.analysis;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.khpool.inference.Estimate;
import org.khpool.inference.OmnibusTest;
import org.khpool.internal.numerics.Vectors;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.LogLikelihood;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** Two fits of the same studies, of which one is a special case of the other. */
public final class NestedModels {
  /** A column lies within a model when less than this share of it is left over. */
  private static final double LEFT_OVER = 1e-7;

  private final Fit full;
  private final Fit reduced;

  /** For each column of the reduced model, the coefficients of the full one that give it. */
  private final double[][] embedding;

  private NestedModels(Fit full, Fit reduced) {
    this.full = full;
    this.reduced = reduced;
    double[][] moderators = Projection.moderatorsOf(reduced);
    embedding = new double[reduced.p()][];
    int first = reduced.p() - moderators.length;
    Arrays.setAll(embedding, j -> coordinates(j < first ? ones() : moderators[j - first]));
  }

  /**
   * Takes the fit with more parameters as the full model.
   *
   * @throws InputException if the fits differ in their studies, or are not nested
   */
  public static NestedModels of(Fit one, Fit another) {
    one.analysis().requireEffectsAlone("A comparison of models");
    another.analysis().requireEffectsAlone("A comparison of models");
    if (!Arrays.equals(one.studies().effects(), another.studies().effects())
        || !Arrays.equals(one.studies().variances(), another.studies().variances())) {
      throw new InputException(
          "The two fits must have the same studies, with the same effects and variances. A missing"
              + " moderator can drop a study from one of them");
    }
    if (parameters(one) == parameters(another)) {
      throw new InputException("The two fits are not nested: they have as many parameters");
    }
    Fit full = parameters(one) > parameters(another) ? one : another;
    Fit reduced = parameters(one) > parameters(another) ? another : one;
    if (!estimatesTau2(full) && (estimatesTau2(reduced) || full.tau2() != reduced.tau2())) {
      throw new InputException(
          "The two fits are not nested: the larger one holds tau2 at a value, and the smaller one"
              + " does not share it");
    }
    return new NestedModels(full, reduced);
  }

  /** Returns the larger model. */
  public Fit full() {
    return full;
  }

  /** Returns the smaller model. */
  public Fit reduced() {
    return reduced;
  }

  /** Returns whether the likelihoods are restricted, as they are if the full model uses REML. */
  public boolean isRestricted() {
    return full.analysis().estimator() == Estimator.REML;
  }

  /** Returns whether the models have the same moderators, as restricted likelihoods must. */
  public boolean shareModerators() {
    return full.p() == reduced.p();
  }

  /** Returns whether both fits lie at the maximum of the likelihood that is compared. */
  public boolean areAtTheirMaxima() {
    Estimator maximiser = isRestricted() ? Estimator.REML : Estimator.ML;
    return isAtMaximum(full, maximiser) && isAtMaximum(reduced, maximiser);
  }

  /** Returns whether the reduced model sets tau2 to 0, which makes the p-value too large. */
  public boolean testsTau2AtZero() {
    return estimatesTau2(full) && !estimatesTau2(reduced) && reduced.tau2() == 0;
  }

  /**
   * Returns twice the gain in log-likelihood, as a chi-square test. It means little unless {@link
   * #areAtTheirMaxima()}, and nothing if {@link #isRestricted()} without {@link
   * #shareModerators()}.
   *
   * @throws InputException if the effects are clustered
   */
  public OmnibusTest likelihoodRatio() {
    Needs.independence(full, "Likelihood-ratio tests");
    Needs.independence(reduced, "Likelihood-ratio tests");
    double gain = likelihood(full).value() - likelihood(reduced).value();
    return new OmnibusTest(
        Math.max(0, 2 * gain), parameters(full) - parameters(reduced), Double.POSITIVE_INFINITY);
  }

  /**
   * Returns the restrictions that turn the full model into the reduced one, as contrasts of its
   * coefficients. Their joint test is the Wald test.
   *
   * @throws InputException unless the models differ in their moderators alone
   */
  public double[][] restrictions() {
    if (shareModerators() || estimatesTau2(full) != estimatesTau2(reduced)) {
      throw new InputException(
          "The Wald test needs fits that differ in their moderators alone; use test = \"LRT\"");
    }
    RealMatrix span = MatrixUtils.createRealMatrix(embedding).transpose();
    RealMatrix rotation = new QRDecomposition(span).getQ();
    double[] sizes = columnSizes();
    double[][] restrictions = new double[full.p() - reduced.p()][];
    Arrays.setAll(restrictions, j -> Vectors.times(rotation.getColumn(reduced.p() + j), sizes));
    return restrictions;
  }

  /**
   * Returns how much of the reduced model's heterogeneity the full one accounts for, in percent: of
   * tau2, or between equal-effects models of Q per degree of freedom.
   */
  public OptionalDouble explainedHeterogeneity() {
    boolean isEqualEffects = full.analysis().estimator() == Estimator.EE;
    if (!isEqualEffects && !estimatesTau2(reduced)) {
      return OptionalDouble.empty();
    }
    double before = isEqualEffects ? meanSquare(reduced) : reduced.tau2();
    double after = isEqualEffects ? meanSquare(full) : full.tau2();
    return OptionalDouble.of(before == 0 ? 0 : Math.max(0, 100 * (before - after) / before));
  }

  private static double meanSquare(Fit fit) {
    OmnibusTest q = fit.heterogeneity().cochranQ();
    return q.statistic() / q.df();
  }

  private LogLikelihood likelihood(Fit fit) {
    return isRestricted() ? fit.restrictedLogLikelihood() : fit.logLikelihood();
  }

  private static boolean isAtMaximum(Fit fit, Estimator maximiser) {
    return fit.studies().weights().isEmpty()
        && (!estimatesTau2(fit) || fit.analysis().estimator() == maximiser);
  }

  private static boolean estimatesTau2(Fit fit) {
    return fit.analysis().estimator() != Estimator.EE && fit.analysis().fixedTau2().isEmpty();
  }

  private static int parameters(Fit fit) {
    return fit.p() + (estimatesTau2(fit) ? 1 : 0);
  }

  /** In units of the full model's columns, so that their scales do not matter. */
  private double[] coordinates(double[] column) {
    double size = length(column);
    Studies target =
        Studies.of(Arrays.stream(column).map(x -> x / size).toArray(), ones())
            .withModerators(Projection.moderatorsOf(full));
    Fit regression =
        MetaAnalysis.withDefaults()
            .with(Estimator.EE)
            .fit(full.studies().hasIntercept() ? target : target.withoutIntercept());
    if (length(regression.residuals()) > LEFT_OVER) {
      throw new InputException(
          "The two fits are not nested: the smaller one has a moderator that the larger one"
              + " lacks. Compare them by AIC() instead");
    }
    return Vectors.times(
        regression.coefficients().stream().mapToDouble(Estimate::value).toArray(), columnSizes());
  }

  private double[] columnSizes() {
    double[][] moderators = Projection.moderatorsOf(full);
    double[] sizes = new double[full.p()];
    int first = sizes.length - moderators.length;
    Arrays.setAll(sizes, j -> j < first ? Math.sqrt(full.k()) : length(moderators[j - first]));
    return sizes;
  }

  private double[] ones() {
    return Vectors.plus(new double[full.k()], 1);
  }

  private static double length(double[] vector) {
    return Math.sqrt(Vectors.dot(vector, vector));
  }
}
