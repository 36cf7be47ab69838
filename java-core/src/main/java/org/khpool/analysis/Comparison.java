package org.khpool.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;

/** The conventional z test beside Knapp-Hartung and its variants, with advice on which to use. */
public final class Comparison {
  /**
   * One coefficient under one kind of inference.
   *
   * @param inference the kind of inference
   * @param coefficient the zero-based position of the coefficient
   * @param estimate the result
   */
  public record Row(Inference inference, int coefficient, Estimate estimate) {}

  private final Fit wald;
  private final Fit knappHartung;

  private Comparison(Fit fit) {
    wald = fit.with(Inference.Z);
    knappHartung = fit.with(Inference.KNHA);
  }

  /**
   * Returns the comparison at this fit's tau2.
   *
   * @throws InputException if there is only one study
   */
  public static Comparison of(Fit fit) {
    if (fit.k() < 2) {
      throw new InputException("`fit` has one study, so there is no Knapp-Hartung test to compare");
    }
    return new Comparison(fit);
  }

  /** Returns every coefficient under every kind of inference that is defined for this model. */
  public List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    for (Inference inference : Inference.quick()) {
      if (wald.supports(inference)) {
        List<Estimate> estimates = wald.with(inference).coefficients();
        for (int j = 0; j < estimates.size(); j++) {
          rows.add(new Row(inference, j, estimates.get(j)));
        }
      }
    }
    return List.copyOf(rows);
  }

  /** Returns by how many percent Knapp-Hartung widens every interval; negative if it narrows. */
  public double widthChange() {
    double adjusted = knappHartung.coefficients().get(0).interval().width();
    return 100 * (adjusted / wald.coefficients().get(0).interval().width() - 1);
  }

  /** Returns whether some coefficient is significant by one of z and Knapp-Hartung only. */
  public boolean significanceChanged() {
    List<Estimate> before = wald.coefficients();
    List<Estimate> after = knappHartung.coefficients();
    return IntStream.range(0, before.size())
        .anyMatch(j -> before.get(j).isSignificant() != after.get(j).isSignificant());
  }

  /** Returns advice, with its reason, in plain English. */
  public String advice() {
    if (wald.analysis().estimator() == Estimator.EE) {
      return "Knapp-Hartung is not meant for the equal-effects model, which estimates no"
          + " between-study variance. If the true effects may differ, fit a random-effects model.";
    }
    String advice = recommendation(wald.k(), wald.heterogeneity().i2());
    if (wald.k() < 4) {
      advice +=
          " With fewer than 4 studies its interval can be very wide: report both it and the"
              + " conventional interval.";
    }
    double q = knappHartung.knappHartungFactor();
    if (q < 1) {
      advice +=
          String.format(
              Locale.ROOT,
              " Here Knapp-Hartung shrank the variance (q %s), because the studies agree more"
                  + " closely than the model expects; test = \"adhoc\" never does that.",
              q < 0.9995 ? String.format(Locale.ROOT, "= %.3f", q) : "is just below 1");
    }
    return advice;
  }

  static String recommendation(int k, double i2) {
    String count = "k = " + k;
    String share = String.format(Locale.ROOT, "I2 = %.1f%%", i2);
    if (k < 20 || i2 > 50) {
      return "Knapp-Hartung is recommended, because "
          + reasons(
              k < 20 ? "there are few studies (" + count + ", under 20)" : "",
              i2 > 50 ? "heterogeneity is high (" + share + ", over 50%)" : "");
    }
    if (k < 40 || i2 >= 25) {
      return "Knapp-Hartung is worth considering, because "
          + reasons(
              k < 40 ? "the number of studies is moderate (" + count + ", 20 to 39)" : "",
              i2 >= 25 ? "heterogeneity is moderate (" + share + ", 25 to 50%)" : "");
    }
    return "Knapp-Hartung makes little difference, because "
        + reasons(
            "there are many studies (" + count + ")",
            i2 < 25 ? "heterogeneity is low (" + share + ")" : "");
  }

  private static String reasons(String first, String second) {
    return first + (first.isEmpty() || second.isEmpty() ? "" : " and ") + second + ".";
  }
}
