package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/** The empirical Bayes estimator: the Paule-Mandel equation, solved by Fisher scoring. */
public final class EmpiricalBayes extends PauleMandel {
  @Override
  public OptionalDouble likeMetafor(Model model, MetaforRules rules) {
    return rules.score(
        model,
        tau2 -> {
          WeightedFit fit = model.at(tau2);
          return model.k() * (fit.ypy() / model.df() - 1) / fit.traceW();
        });
  }
}
