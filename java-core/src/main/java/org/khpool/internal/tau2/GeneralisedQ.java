package org.khpool.internal.tau2;

import java.util.Arrays;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;
import org.khpool.studies.InputException;

/** The generalised Q estimator: the method of moments with the user's weights. */
public final class GeneralisedQ implements Tau2Estimator {
  static WeightedFit fit(Model model) {
    WeightedFit fit = model.userWeighted();
    if (Arrays.stream(fit.weights()).filter(w -> w > 0).count() <= model.design().size()) {
      throw new InputException("Too few `weights` are positive to estimate tau2 from them");
    }
    return fit;
  }

  @Override
  public double exact(Model model) {
    return Moments.estimate(model, fit(model));
  }

  @Override
  public double standardError(Model model, double tau2) {
    return Moments.standardError(model, fit(model), tau2);
  }
}
