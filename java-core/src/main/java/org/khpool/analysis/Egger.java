package org.khpool.analysis;

import java.util.Arrays;
import java.util.Optional;
import org.khpool.inference.Estimate;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** The test of funnel-plot asymmetry: a meta-regression on the standard errors. */
public final class Egger {
  private final Fit regression;

  private Egger(Fit regression) {
    this.regression = regression;
  }

  /**
   * Adds the standard error to this fit's moderators, and refits with the same settings.
   *
   * @throws InputException if the studies are too few or their standard errors all alike
   */
  public static Egger of(Fit fit) {
    if (fit.k() < fit.p() + 2) {
      throw new InputException(
          "The asymmetry test needs at least " + (fit.p() + 2) + " studies; `fit` has " + fit.k());
    }
    Studies studies = fit.studies();
    int[] kept = fit.keptModerators();
    double[][] columns = new double[kept.length + 1][];
    for (int j = 0; j < kept.length; j++) {
      columns[j] = studies.moderator(kept[j]);
    }
    columns[kept.length] = Arrays.stream(studies.variances()).map(Math::sqrt).toArray();
    Fit regression = Moderated.settingsOf(fit).fit(studies.withModerators(columns));
    if (regression.p() == fit.p()) {
      throw new InputException(
          "Asymmetry cannot be tested: the standard errors in `fit` are all alike, or follow from"
              + " its moderators");
    }
    return new Egger(regression);
  }

  /** Returns the slope on the standard error, whose test is the test of asymmetry. */
  public Estimate slope() {
    return regression.coefficients().get(regression.p() - 1);
  }

  /** Returns the effect expected of an infinitely precise study; only after plain pooling. */
  public Optional<Estimate> limit() {
    return regression.p() == 2 && regression.studies().hasIntercept()
        ? Optional.of(regression.predict(0))
        : Optional.empty();
  }

  /** Returns the meta-regression. */
  public Fit regression() {
    return regression;
  }
}
