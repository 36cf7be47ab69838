package org.khpool.validation.parity;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.khpool.analysis.Hypotheses;
import org.khpool.analysis.NestedModels;
import org.khpool.inference.Conclusion;
import org.khpool.inference.Estimate;
import org.khpool.inference.OmnibusTest;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.studies.Studies;

/** The fields of the tests that metafor's {@code anova} runs. */
final class HypothesisReplay {
  private static final double RIGHT_HAND_SIDE = 0.25;

  private HypothesisReplay() {}

  /** Each coefficient less the one before; all at one value; and the first and last at zero. */
  static Map<String, double[]> contrasts(Fit fit) {
    int p = fit.p();
    double[][] units = new double[p][p];
    double[][] steps = new double[p - 1][p];
    for (int j = 0; j < p; j++) {
      units[j][j] = 1;
      if (j > 0) {
        steps[j - 1][j - 1] = -1;
        steps[j - 1][j] = 1;
      }
    }
    double[] values = new double[p];
    Arrays.fill(values, RIGHT_HAND_SIDE);
    Hypotheses differences = Hypotheses.of(fit, steps, new double[p - 1]);
    List<Estimate> each = differences.each().stream().map(Conclusion::toEstimate).toList();
    return new Fields()
        .omnibus(differences.together().orElseThrow())
        .each("b", each, Estimate::value)
        .each("se", each, Estimate::standardError)
        .each("zval", each, Estimate::statistic)
        .each("pval", each, Estimate::pValue)
        .with(
            "rhs", new Fields().omnibus(Hypotheses.of(fit, units, values).together().orElseThrow()))
        .with("btt", new Fields().omnibus(fit.test(new double[][] {units[0], units[p - 1]})))
        .toMap();
  }

  /** The fit against plain pooling; or plain pooling against equal effects. */
  static Map<String, double[]> nested(Fit fit) {
    Fit reduced =
        (fit.isPlainPooling() ? fit.analysis().with(Estimator.EE) : fit.analysis())
            .fit(Studies.of(fit.studies().effects(), fit.studies().variances()));
    NestedModels models = NestedModels.of(fit, reduced);
    OmnibusTest ratio = models.likelihoodRatio();
    Fields fields =
        new Fields()
            .put("LRT", ratio.statistic())
            .put("pval", ratio.pValue())
            .put("R2", models.explainedHeterogeneity().orElse(Double.NaN));
    // metafor's Wald test finds the restrictions by the coefficients' names.
    return fit.studies().hasIntercept() && !fit.isPlainPooling()
        ? fields.omnibus(fit.test(models.restrictions())).toMap()
        : fields.put("QM", Double.NaN).put("QMp", Double.NaN).toMap();
  }
}
