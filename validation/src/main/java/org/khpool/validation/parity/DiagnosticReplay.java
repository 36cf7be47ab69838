package org.khpool.validation.parity;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.khpool.analysis.Influence;
import org.khpool.analysis.Residual;
import org.khpool.analysis.Residuals;
import org.khpool.analysis.Shrinkage;
import org.khpool.bulk.Progress;
import org.khpool.bulk.Refit;
import org.khpool.bulk.Sensitivity;
import org.khpool.inference.Conclusion;
import org.khpool.inference.Estimate;
import org.khpool.pooling.Fit;

/** The fields of the analyses that give a result for each study. */
final class DiagnosticReplay {
  private static final List<Residual> NONE = List.of(new Residual(Double.NaN, Double.NaN));

  private DiagnosticReplay() {}

  static Map<String, double[]> blups(Fit fit) {
    Shrinkage shrinkage = Shrinkage.of(fit);
    return new Fields()
        .estimates(shrinkage.effects())
        .with("ranef", new Fields().estimates(shrinkage.deviations()))
        .toMap();
  }

  static Map<String, double[]> residuals(Fit fit) {
    boolean isWeighted = fit.studies().weights().isPresent();
    return fields(Residuals.marginal(fit))
        .with("conditional", fields(isWeighted ? NONE : Residuals.conditional(fit)))
        .each("pearson:zval", Residuals.pearson(fit), Residual::z)
        .put("hat", Residuals.leverages(fit))
        .put("deviance", fit.deviance())
        .toMap();
  }

  static Map<String, double[]> influence(Fit fit) {
    Influence influence = Influence.of(fit);
    List<Influence.Case> studies = Sensitivity.influence(influence, Progress.NONE);
    double[] dfbetas =
        IntStream.range(0, fit.p())
            .boxed()
            .flatMapToDouble(j -> studies.stream().mapToDouble(study -> study.dfbetas().get(j)))
            .toArray();
    return fields(studies.stream().map(Influence.Case::residual).toList())
        .each("dffits", studies, Influence.Case::dffits)
        .each("cook.d", studies, Influence.Case::cooksDistance)
        .each("cov.r", studies, Influence.Case::covarianceRatio)
        .each("tau2", studies, Influence.Case::tau2)
        .each("QE", studies, Influence.Case::cochranQ)
        .put("dfbetas", dfbetas)
        .each("flagged", studies, study -> influence.cutOffs().flag(study) ? 1 : 0)
        .toMap();
  }

  static Map<String, double[]> deletions(Fit fit) {
    List<Refit> refits =
        Sensitivity.leaveOut(fit, IntStream.range(0, fit.k()).toArray(), Progress.NONE);
    List<Estimate> coefficients =
        refits.stream()
            .flatMap(refit -> refit.conclusions().stream())
            .map(Conclusion::toEstimate)
            .toList();
    return new Fields()
        .each("b", coefficients, Estimate::value)
        .each("se", coefficients, Estimate::standardError)
        .each("pval", coefficients, Estimate::pValue)
        .each("tau2", refits, Refit::tau2)
        .each("QE", refits, refit -> refit.heterogeneity().orElseThrow().cochranQ().statistic())
        .each("I2", refits, refit -> refit.heterogeneity().orElseThrow().i2())
        .toMap();
  }

  private static Fields fields(List<Residual> residuals) {
    return new Fields()
        .each("b", residuals, Residual::value)
        .each("se", residuals, Residual::standardError);
  }
}
