package org.khpool.bridge;

import org.khpool.inference.Inference;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.pooling.Solver;
import org.khpool.studies.Studies;

/** Reads the model that R's model.R sends. Its arguments all start with a dot. */
final class Models {
  private static final String CONTROL = ".control.";

  private Models() {}

  static MetaAnalysis analysis(Request in) {
    MetaAnalysis analysis =
        MetaAnalysis.withDefaults()
            .with(Estimator.named(in.word(".method")))
            .with(Solver.named(in.word(".solver")))
            .withLevel(in.number(".level"));
    if (in.has(".test")) {
      analysis = analysis.with(Inference.named(in.word(".test")));
    }
    if (in.has(".tau2")) {
      analysis = analysis.withTau2(in.number(".tau2"));
    }
    if (in.has(".btt")) {
      analysis = analysis.withTested(in.positions(".btt"));
    }
    for (String name : in.namesStarting(CONTROL)) {
      analysis = analysis.withControl(name.substring(CONTROL.length()), in.number(name));
    }
    return analysis;
  }

  static Studies studies(Request in) {
    Studies studies = Studies.of(in.vector(".yi"), in.vector(".vi"));
    if (in.has(".weights")) {
      studies = studies.withWeights(in.vector(".weights"));
    }
    if (in.has(".mods")) {
      studies = studies.withModerators(in.slices(".mods", studies.size()));
    }
    if (in.has(".cluster")) {
      studies = studies.withClusters(in.integers(".cluster"));
    }
    return in.flag(".intercept") ? studies : studies.withoutIntercept();
  }
}
