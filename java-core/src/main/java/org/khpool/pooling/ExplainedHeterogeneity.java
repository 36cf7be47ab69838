package org.khpool.pooling;

import org.khpool.internal.regression.Model;
import org.khpool.studies.InputException;

/** R2: how much of the heterogeneity of plain pooling the moderators account for. */
final class ExplainedHeterogeneity {
  private ExplainedHeterogeneity() {}

  static double percent(Model model, MetaAnalysis analysis, Tau2Solution tau2) {
    Model plain = model.withoutModerators();
    if (analysis.estimator() == Estimator.EE) {
      // With no tau2 to compare, this is the adjusted R2 of the weighted regression.
      return reduction(meanSquare(plain), meanSquare(model));
    }
    try {
      // metafor has no R2 where its search fails without the moderators only.
      Tau2Solution before = Tau2Solution.of(plain, analysis.withEstimatedTau2(), null);
      return before.solver() == Solver.EXACT && tau2.solver() == Solver.METAFOR
          ? Double.NaN
          : reduction(before.value(), tau2.value());
    } catch (InputException plainPoolingCannotBeFitted) {
      return Double.NaN;
    }
  }

  private static double meanSquare(Model model) {
    return (model.hasUserWeights() ? model.userWeighted() : model.at(0)).ypy() / model.df();
  }

  private static double reduction(double before, double after) {
    return before == 0 ? 0 : Math.max(0, 100 * (before - after) / before);
  }
}
