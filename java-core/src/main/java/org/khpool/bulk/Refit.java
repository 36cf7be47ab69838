package org.khpool.bulk;

import java.util.List;
import java.util.Optional;
import org.khpool.analysis.Subsets;
import org.khpool.inference.Conclusion;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Heterogeneity;
import org.khpool.pooling.Notice;
import org.khpool.studies.InputException;

/**
 * A model fitted again to some of its studies, without those studies: small enough to keep k.
 *
 * @param k the number of studies
 * @param conclusions the coefficients; none if the fit failed
 * @param tau2 the between-study variance; NaN if the fit failed
 * @param heterogeneity Q, I2 and H2, unless the fit failed
 * @param notices what the reader should be told
 * @param failure why the fit failed, if it did
 */
public record Refit(
    int k,
    List<Conclusion> conclusions,
    double tau2,
    Optional<Heterogeneity> heterogeneity,
    List<Notice> notices,
    Optional<String> failure) {
  /** Copies the lists. */
  public Refit {
    conclusions = List.copyOf(conclusions);
    notices = List.copyOf(notices);
  }

  static Refit of(Fit whole, int[] positions) {
    try {
      Fit fit = Subsets.refit(whole, positions);
      List<Conclusion> conclusions = fit.conclusions();
      // A simulated p-value waits to be asked for, and here the work is shared and can be stopped.
      conclusions.forEach(Conclusion::pValue);
      return new Refit(
          fit.k(),
          conclusions,
          fit.tau2(),
          Optional.of(fit.heterogeneity()),
          fit.notices(),
          Optional.empty());
    } catch (InputException e) {
      return new Refit(
          positions.length,
          List.of(),
          Double.NaN,
          Optional.empty(),
          List.of(),
          Optional.of(e.reason()));
    }
  }
}
