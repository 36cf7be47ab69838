package org.khpool.analysis;

import org.khpool.inference.Inference;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;

/**
 * Replaces those of a fit's settings that a follow-up cannot use. A follow-up that calls this must
 * say what it then used.
 */
final class Substitute {
  private Substitute() {}

  static boolean hasStandardErrors(Fit fit) {
    return !Double.isNaN(fit.covariance()[0][0]);
  }

  static Fit withStandardErrors(Fit fit) {
    return hasStandardErrors(fit) ? fit : fit.with(Inference.KNHA);
  }

  /** The fit's settings for a model with more moderators, which cannot pool counts. */
  static MetaAnalysis forModerators(Fit fit) {
    MetaAnalysis analysis = fit.analysis().with(fit.analysis().estimator()).withTested();
    boolean isForPoolingOnly = analysis.inference() == Inference.IQWIG6 || !hasStandardErrors(fit);
    return isForPoolingOnly ? analysis.with(Inference.KNHA) : analysis;
  }
}
