package org.khpool.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.khpool.analysis.Comparison;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Heterogeneity;
import org.khpool.pooling.LogLikelihood;
import org.khpool.pooling.PredictionType;

/** The operations behind {@code kh_pool} and its standard methods. */
final class Fits {
  private static final Interval NONE = new Interval(Double.NaN, Double.NaN);

  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(
          Map.entry("fit", in -> describe(in.fit())),
          Map.entry("predict", Fits::predict),
          Map.entry("studywise", in -> studywise(in.fit())),
          Map.entry("likelihood", in -> likelihood(in.fit())),
          Map.entry("compare", in -> compare(in.fit())));

  private Fits() {}

  static Reply describe(Fit fit) {
    Heterogeneity heterogeneity = fit.heterogeneity();
    boolean isZ = fit.inference() == Inference.Z;
    boolean isEqualEffects = fit.analysis().estimator() == Estimator.EE;
    // The printout sets a t-based result beside z, and z beside Knapp-Hartung.
    Fit other = fit.with(isZ && !isEqualEffects ? Inference.KNHA : Inference.Z);
    Interval prediction =
        fit.isPlainPooling() ? fit.predictionInterval(PredictionType.DEFAULT).orElse(NONE) : NONE;
    Reply reply =
        new Reply()
            .estimates("", fit.coefficients())
            .estimates("other.", other.coefficients())
            .put("vb", flatten(fit.covariance()))
            .put("tau2", fit.tau2())
            .put("se.tau2", fit.tau2StandardError())
            .put("tau2.exact", fit.exactTau2())
            .test("QE", heterogeneity.cochranQ())
            .test("QM", fit.omnibusTest())
            .put("I2", heterogeneity.i2())
            .put("I2.Q", heterogeneity.i2FromQ())
            .put("H2", heterogeneity.h2())
            .put("s2w", fit.varianceFactor())
            .intervals("pi", List.of(prediction))
            .positions("btt", fit.tested())
            .notices(fit.notices());
    fit.explainedHeterogeneity().ifPresent(r2 -> reply.put("R2", r2));
    int[] kept = fit.keptModerators();
    return kept.length == fit.studies().moderatorCount() ? reply : reply.positions("kept", kept);
  }

  private static double[] flatten(double[][] square) {
    double[] elements = new double[square.length * square.length];
    Arrays.setAll(elements, i -> square[i / square.length][i % square.length]);
    return elements;
  }

  /** The rows are the moderators of each new study in turn. */
  static Reply predict(Request request) {
    Fit fit = request.fit();
    PredictionType type = PredictionType.named(request.word("predtype"));
    List<double[]> rows =
        !request.has("rows") && fit.isPlainPooling()
            ? List.of(new double[0])
            : List.of(request.slices("rows", fit.keptModerators().length));
    return new Reply()
        .estimates("", rows.stream().map(fit::predict).toList())
        .intervals(
            "pi", rows.stream().map(x -> fit.predictionInterval(type, x).orElse(NONE)).toList());
  }

  static Reply studywise(Fit fit) {
    double[] yi = fit.studies().effects();
    double[] vi = fit.studies().variances();
    Estimate unit = new Estimate(0, 1, Double.POSITIVE_INFINITY, fit.analysis().level());
    double z = unit.criticalValue();
    return new Reply()
        .put("fitted", fit.fitted())
        .put("residuals", fit.residuals())
        .put("weights", fit.weights())
        .put("critical", z)
        .put(
            "ci.lb",
            IntStream.range(0, yi.length).mapToDouble(i -> yi[i] - z * Math.sqrt(vi[i])).toArray())
        .put(
            "ci.ub",
            IntStream.range(0, yi.length).mapToDouble(i -> yi[i] + z * Math.sqrt(vi[i])).toArray());
  }

  /** Each field holds the full, then the restricted version. */
  static Reply likelihood(Fit fit) {
    List<LogLikelihood> both = List.of(fit.logLikelihood(), fit.restrictedLogLikelihood());
    return new Reply()
        .each("value", both, LogLikelihood::value)
        .each("parameters", both, LogLikelihood::parameters)
        .each("observations", both, LogLikelihood::observations)
        .each("AIC", both, LogLikelihood::aic)
        .each("AICc", both, LogLikelihood::correctedAic)
        .each("BIC", both, LogLikelihood::bic);
  }

  static Reply compare(Fit fit) {
    Comparison comparison = Comparison.of(fit);
    List<Comparison.Row> rows = comparison.rows();
    return new Reply()
        .texts("test", rows, row -> row.inference().label())
        .each("coefficient", rows, row -> row.coefficient() + 1)
        .estimates("", rows.stream().map(Comparison.Row::estimate).toList())
        .each("critical", rows, row -> row.estimate().criticalValue())
        .put("width.change", comparison.widthChange())
        .flag("significance.changed", comparison.significanceChanged())
        .put("q", fit.knappHartungFactor())
        .text("advice", comparison.advice());
  }
}
