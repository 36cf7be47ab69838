package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import org.khpool.internal.regression.Model;

/** An estimator of tau2, for models with at least one residual degree of freedom. */
public interface Tau2Estimator {
  /** Returns the estimate to near machine precision. */
  double exact(Model model);

  /** Returns the large-sample standard error, evaluated at this tau2. */
  double standardError(Model model, double tau2);

  /** Returns the estimator that results from this first guess; most do not depend on one. */
  default Tau2Estimator startingAt(double guess) {
    return this;
  }

  /** An estimator without a closed form, so that the digits depend on where iteration stops. */
  interface Iterative extends Tau2Estimator {
    /** Returns the estimate by metafor's stopping rules, or nothing where metafor gives up. */
    OptionalDouble likeMetafor(Model model, MetaforRules rules);

    /** Returns the standard error that metafor reports with the result of {@link #likeMetafor}. */
    default double standardErrorLikeMetafor(Model model, double tau2, MetaforRules rules) {
      return standardError(model, tau2);
    }
  }
}
