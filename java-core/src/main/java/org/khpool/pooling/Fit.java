package org.khpool.pooling;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.inference.OmnibusTest;
import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Design;
import org.khpool.internal.regression.Model;
import org.khpool.internal.tau2.Likelihood;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/**
 * A fitted meta-analysis or meta-regression. It is immutable; each statistic is computed when asked
 * for. Read {@link #notices()} before reporting it.
 */
public final class Fit {
  private final Studies studies;
  private final MetaAnalysis analysis;
  private final Model model;
  private final Tau2Solution tau2;
  private final Coefficients coefficients;

  private Fit(Studies studies, MetaAnalysis analysis, Model model, Tau2Solution tau2) {
    this.studies = studies;
    this.analysis = analysis;
    this.model = model;
    this.tau2 = tau2;
    this.coefficients = new Coefficients(model, tau2.value(), inference(), analysis.level());
  }

  static Fit of(Studies studies, MetaAnalysis analysis) {
    Model model = Model.of(studies);
    if (model.df() == 0 && model.k() > 1) {
      throw new InputException(
          "`mods` leaves no residual degrees of freedom: "
              + model.k()
              + " studies for as many coefficients");
    }
    analysis.checkTested(model.design());
    return new Fit(studies, analysis, model, Tau2Solution.of(model, analysis));
  }

  /** Returns this fit, with the same tau2, under another kind of inference. */
  public Fit with(Inference inference) {
    return new Fit(studies, analysis.with(inference), model, tau2);
  }

  /** Returns the studies that were fitted. */
  public Studies studies() {
    return studies;
  }

  /** Returns the settings that were asked for. */
  public MetaAnalysis analysis() {
    return analysis;
  }

  /** Returns what the reader should be told; usually nothing. */
  public List<Notice> notices() {
    return Notices.about(this, model);
  }

  /** Returns the inference used, which is z for a single study. */
  public Inference inference() {
    return model.df() == 0 ? Inference.Z : analysis.inference();
  }

  /** Returns the solver used, which is the exact one where metafor would have failed. */
  public Solver solver() {
    return tau2.solver();
  }

  /** Returns the number of studies. */
  public int k() {
    return model.k();
  }

  /** Returns the number of coefficients. */
  public int p() {
    return model.design().size();
  }

  /** Returns the zero-based positions of the moderators that were not dropped as redundant. */
  public int[] keptModerators() {
    return model.design().keptModerators();
  }

  /** Returns whether the model has no moderators. */
  public boolean isPlainPooling() {
    return model.design().isInterceptOnly();
  }

  /**
   * Returns the pooled effect.
   *
   * @throws InputException if the model has moderators, and so no one pooled effect
   */
  public Estimate pooled() {
    return predict();
  }

  /** Returns the confidence interval of the {@linkplain #pooled() pooled effect}. */
  public Interval interval() {
    return pooled().interval();
  }

  /** Returns the coefficients: the intercept, if there is one, then the kept moderators. */
  public List<Estimate> coefficients() {
    Estimate[] estimates = new Estimate[p()];
    Arrays.setAll(estimates, coefficients::get);
    return List.of(estimates);
  }

  /** Returns the variance matrix of the coefficients. */
  public double[][] covariance() {
    return coefficients.covariance();
  }

  /** Returns the factor that was applied to the Wald variance: metafor's {@code s2w}. */
  public double varianceFactor() {
    return coefficients.varianceFactor();
  }

  /** Returns the Knapp-Hartung factor q, whether or not it was applied; NaN for one study. */
  public double knappHartungFactor() {
    return coefficients.q();
  }

  /** Returns the zero-based positions of the coefficients in the omnibus test. */
  public int[] tested() {
    return analysis.tested(model.design());
  }

  /** Returns the test that the {@linkplain #tested() tested} coefficients are all zero. */
  public OmnibusTest omnibusTest() {
    return coefficients.test(tested());
  }

  /** Returns the between-study variance that the fit uses. */
  public double tau2() {
    return tau2.value();
  }

  /** Returns the between-study variance by the exact solver. */
  public double exactTau2() {
    return tau2.exact();
  }

  /** Returns the standard error of tau2; NaN for one study or the equal-effects model. */
  public double tau2StandardError() {
    return tau2.standardError(model, analysis);
  }

  /** Returns Q, I2 and H2. */
  public Heterogeneity heterogeneity() {
    return new Heterogeneity(model, analysis.estimator(), tau2.value());
  }

  /** Returns R2 in percent, if the model has an intercept and moderators. */
  public OptionalDouble explainedHeterogeneity() {
    return model.design().hasIntercept() && !isPlainPooling()
        ? OptionalDouble.of(ExplainedHeterogeneity.percent(model, analysis, tau2))
        : OptionalDouble.empty();
  }

  /** Returns the log-likelihood at the fitted values. */
  public LogLikelihood logLikelihood() {
    return logLikelihood(Likelihood.FULL);
  }

  /** Returns the restricted log-likelihood at the fitted values. */
  public LogLikelihood restrictedLogLikelihood() {
    return logLikelihood(Likelihood.RESTRICTED);
  }

  private LogLikelihood logLikelihood(Likelihood kind) {
    double value =
        kind.log(
            model, tau2.value(), coefficients.inverseVarianceFit(), coefficients.sumOfSquares());
    return new LogLikelihood(value, parameters(), kind.observations(model));
  }

  /**
   * Returns the average effect at these values of the kept moderators.
   *
   * @throws InputException unless there is one finite value for each
   */
  public Estimate predict(double... moderators) {
    Design design = model.design();
    double[] row = new double[p()];
    int first = design.hasIntercept() ? 1 : 0;
    if (moderators.length != row.length - first) {
      throw new InputException(
          "`newmods` must have a value for each of the model's moderators: "
              + (row.length - first)
              + ", not "
              + moderators.length);
    }
    row[0] = 1;
    for (int j = 0; j < moderators.length; j++) {
      if (!Double.isFinite(moderators[j])) {
        throw new InputException("`newmods` has a missing or infinite value");
      }
      row[first + j] = moderators[j];
    }
    return coefficients.combination(row);
  }

  /**
   * Returns where the true effect of a new study is expected to lie, x'b +/- t sqrt(SE^2 + tau2);
   * nothing for the equal-effects model, which has only one true effect.
   */
  public Optional<Interval> predictionInterval(PredictionType type, double... moderators) {
    Estimate mean = predict(moderators);
    if (analysis.estimator() == Estimator.EE) {
      return Optional.empty();
    }
    double spread = Math.sqrt(mean.standardError() * mean.standardError() + tau2.value());
    double df = type == PredictionType.RILEY ? Math.max(1, k() - parameters()) : coefficients.df();
    return Optional.of(new Estimate(mean.value(), spread, df, mean.level()).interval());
  }

  /** Returns y - Xb. */
  public double[] residuals() {
    return coefficients.fit().residuals();
  }

  /** Returns Xb. */
  public double[] fitted() {
    double[] fitted = studies.effects();
    Vectors.addMultiple(fitted, -1, residuals());
    return fitted;
  }

  /** Returns each study's share of the total weight, in percent. */
  public double[] weights() {
    double[] weights = coefficients.fit().weights();
    double total = Vectors.sum(weights);
    return Arrays.stream(weights).map(weight -> 100 * weight / total).toArray();
  }

  private int parameters() {
    boolean tau2IsKnown = analysis.estimator() == Estimator.EE || analysis.fixedTau2().isPresent();
    return p() + (tau2IsKnown ? 0 : 1);
  }

  Estimate coefficient(int position) {
    return coefficients.get(position);
  }
}
