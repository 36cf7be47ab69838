package org.khpool.pooling;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.internal.regression.Model;
import org.khpool.pooling.Notice.Kind;

/** Finds what the reader of a fit should be told. */
final class Notices {
  /** The share of an interval's width by which the exact tau2 may move a result unremarked. */
  private static final double NEGLIGIBLE_MOVE = 0.01;

  private Notices() {}

  static List<Notice> about(Fit fit, Model model) {
    List<Notice> notices = new ArrayList<>();
    if (fit.p() - (model.design().hasIntercept() ? 1 : 0) < fit.studies().moderatorCount()) {
      notices.add(notice(Kind.REDUNDANT, "Redundant predictors were dropped from `mods`"));
    }
    if (model.hasZeroVariance()) {
      notices.add(
          new Notice(
              Kind.ZERO_VARIANCE,
              "`vi` is zero, so Q, I2 and H2 cannot be computed",
              Arrays.stream(model.zeroVariances()).boxed().toList()));
    }
    if (fit.inference() != fit.analysis().inference()) {
      notices.add(
          notice(
              Kind.SINGLE_STUDY,
              "With one study, Knapp-Hartung and t are impossible: this is its own z interval"));
    }
    boolean isKnappHartung = fit.inference() != Inference.Z && fit.inference() != Inference.T;
    if (isKnappHartung && fit.analysis().estimator() == Estimator.EE) {
      notices.add(
          notice(
              Kind.EQUAL_EFFECTS,
              "The Knapp-Hartung adjustment is not meant for the equal-effects model"));
    }
    if (fit.varianceFactor() == 0) {
      notices.add(
          notice(
              Kind.ZERO_WIDTH,
              "The effects do not vary about the fit, so the Knapp-Hartung interval has zero width."
                  + " Use test = \"adhoc\""));
    }
    if (fit.analysis().solver() == Solver.METAFOR && model.design().passesThroughOrigin()) {
      notices.add(
          notice(
              Kind.THROUGH_ORIGIN,
              "This model has no constant term, so its results differ from metafor's: rma() subtracts"
                  + " the mean effect before it computes Q and tau2, which such a model does not allow"));
    }
    if (model.mayLoseResiduals()) {
      notices.add(
          notice(
              Kind.ROUNDING,
              "`vi` spans too many orders of magnitude for a model with `mods`: rounding may have"
                  + " spoilt Q, tau2 and the intervals, so do not trust them"));
    }
    if (fit.solver() != fit.analysis().solver()) {
      notices.add(
          notice(
              Kind.FALLBACK,
              "metafor's search for tau2 stops with an error on these data, so this is the exact"
                  + " fit"));
    }
    if (fit.tau2() != fit.exactTau2()) {
      consequence(fit, model).ifPresent(text -> notices.add(inexact(fit, text)));
    }
    return List.copyOf(notices);
  }

  private static Optional<String> consequence(Fit fit, Model model) {
    if (model.hasZeroVariance() && fit.exactTau2() == 0) {
      return Optional.of("A zero `vi` has infinite weight there, so do not trust this interval");
    }
    Coefficients exact =
        new Coefficients(model, fit.exactTau2(), fit.inference(), fit.analysis().level());
    for (int j = 0; j < fit.p(); j++) {
      Estimate shown = fit.coefficient(j);
      Estimate right = exact.get(j);
      double margin = shown.criticalValue() * shown.standardError();
      double rightMargin = right.criticalValue() * right.standardError();
      double largestMove = Math.abs(shown.value() - right.value()) + Math.abs(margin - rightMargin);
      if (largestMove > NEGLIGIBLE_MOVE * 2 * margin && margin + rightMargin > 0) {
        String subject = fit.p() == 1 ? "The estimate" : "Coefficient " + (j + 1);
        return Optional.of(
            subject
                + " is "
                + describe(shown)
                + " here and "
                + describe(right)
                + " with solver = \"exact\"");
      }
    }
    return Optional.empty();
  }

  private static Notice inexact(Fit fit, String consequence) {
    return notice(
        Kind.INEXACT,
        "metafor's stopping rules give tau2 = "
            + rounded(fit.tau2())
            + ", but the exact solution is "
            + rounded(fit.exactTau2())
            + ". "
            + consequence);
  }

  private static String describe(Estimate estimate) {
    return rounded(estimate.value())
        + " ["
        + rounded(estimate.interval().lower())
        + ", "
        + rounded(estimate.interval().upper())
        + "]";
  }

  private static String rounded(double value) {
    return value == 0
        ? "0"
        : new BigDecimal(value, new MathContext(4)).toString().replace('E', 'e');
  }

  private static Notice notice(Kind kind, String message) {
    return new Notice(kind, message, List.of());
  }
}
