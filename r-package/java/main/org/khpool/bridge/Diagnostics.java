package org.khpool.bridge;

import java.util.List;
import java.util.Map;
import org.khpool.analysis.Influence;
import org.khpool.analysis.Residual;
import org.khpool.analysis.Residuals;
import org.khpool.analysis.Shrinkage;
import org.khpool.bulk.Progress;
import org.khpool.bulk.Sensitivity;
import org.khpool.pooling.Fit;

/** The operations that say something of each study. */
final class Diagnostics {
  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(
          Map.entry("leverages", in -> new Reply().put("hat", Residuals.leverages(in.fit()))),
          Map.entry("marginal", in -> residuals(Residuals.marginal(in.fit()))),
          Map.entry("conditional", in -> residuals(Residuals.conditional(in.fit()))),
          Map.entry("pearson", in -> residuals(Residuals.pearson(in.fit()))),
          Map.entry("shrinkage", Diagnostics::shrinkage),
          Map.entry("influence", Jobs.inBackground(Diagnostics::influence)));

  private Diagnostics() {}

  private static Reply residuals(List<Residual> residuals) {
    return new Reply()
        .each("resid", residuals, Residual::value)
        .each("se", residuals, Residual::standardError)
        .each("z", residuals, Residual::z);
  }

  private static Reply shrinkage(Request in) {
    Shrinkage shrinkage = Shrinkage.of(in.fit());
    return new Reply()
        .estimates("", in.flag("deviations") ? shrinkage.deviations() : shrinkage.effects())
        .text("test", shrinkage.inference().label());
  }

  /** With "residuals.only", a fit that has no hat matrix is allowed. */
  private static Reply influence(Request in, Progress progress) {
    Fit fit = in.fit();
    Influence influence = Influence.of(fit);
    double[] leverages = in.flag("residuals.only") ? new double[0] : Residuals.leverages(fit);
    List<Influence.Case> cases = Sensitivity.influence(influence, progress);
    Influence.CutOffs limits = influence.cutOffs();
    return residuals(cases.stream().map(Influence.Case::residual).toList())
        .each("dffits", cases, Influence.Case::dffits)
        .each("cook.d", cases, Influence.Case::cooksDistance)
        .each("cov.r", cases, Influence.Case::covarianceRatio)
        .each("tau2.del", cases, Influence.Case::tau2)
        .each("QE.del", cases, Influence.Case::cochranQ)
        .put("hat", leverages)
        .put("weight", influence.fit().weights())
        .put(
            "dfbs",
            cases.stream().flatMap(one -> one.dfbetas().stream()).mapToDouble(x -> x).toArray())
        .each("is.infl", cases, one -> limits.flag(one) ? 1 : 0)
        .put("limits", limits.dffits(), limits.cooksDistance(), limits.leverage(), limits.dfbetas())
        .texts("status", cases, one -> Refits.status(one.failure(), one.notices()))
        .text("test", influence.fit().inference().label());
  }
}
