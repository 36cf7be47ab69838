package org.khpool.analysis;

import org.khpool.inference.Inference;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;

/** Carries a fit's settings over to a model with more moderators. */
final class Moderated {
  private Moderated() {}

  static MetaAnalysis settingsOf(Fit fit) {
    MetaAnalysis analysis = fit.analysis().withTested();
    return analysis.inference() == Inference.IQWIG6 ? analysis.with(Inference.KNHA) : analysis;
  }
}
