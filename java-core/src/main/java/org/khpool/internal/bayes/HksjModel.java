package org.khpool.internal.bayes;

import java.util.Arrays;
import org.khpool.internal.quadrature.Conditional;
import org.khpool.internal.quadrature.Effort;
import org.khpool.internal.quadrature.Range;
import org.khpool.internal.quadrature.Tabulator;
import org.khpool.studies.InputException;

/** The model "hksj": t observations, whose scales are phi times their standard errors. */
public final class HksjModel extends HierarchicalModel {
  private static final int MOST_OBSERVATIONS = 500;
  private static final int MOST_PER_STUDY = 50;

  /** A study of several observations costs about as much as this many of one. */
  private static final int REPLICATED_COST = 6;

  /** The most slices times observations in one fit. */
  private static final int WORK_BUDGET = 8_000_000;

  private static final int MOST_SLICES = 40_000;

  /** Doubles must resolve a small part of a standard error, to integrate over a study's effect. */
  private static final double SMALLEST_RELATIVE_ERROR = 1e-9;

  /** Far enough below 1 to allow for the heavy tails of t. */
  private static final double NEGLIGIBLE_SHARES = 0.005;

  private final PriorScales scales;
  private final HksjLikelihood likelihood;
  private double varianceSum;
  private double precisionSum;

  public HksjModel(Observations data, PriorScales scales) {
    super(
        data,
        Prior.normal(scales.mu()),
        Prior.halfStudent(1, scales.tau()),
        Prior.halfStudent(3, scales.phi()));
    this.scales = scales;
    likelihood = new HksjLikelihood(data);
    for (double variance : data.variances()) {
      varianceSum += variance;
      precisionSum += 1 / variance;
    }
    checkSize();
    checkResolution();
    Ties.requireProperPosterior(data);
  }

  /** The density is flat in tau while tau is far below phi times every standard error. */
  @Override
  public Range tauModes() {
    Range errors = data().standardErrors();
    return new Range(
        Math.min(phiModes().low() * errors.low() / Math.sqrt(data().size()), scales.tau()),
        data().hull().width() + scales.phi() * errors.high() + scales.mu() + scales.tau());
  }

  /**
   * The density is a power of phi while phi times every standard error is far below every gap
   * between effects.
   */
  @Override
  public Range phiModes() {
    Range errors = data().standardErrors();
    double gap = Ties.smallestGap(data().effects());
    return new Range(
        Math.min(gap / errors.high(), scales.phi()) / data().size(),
        data().hull().width() / errors.low() + scales.phi());
  }

  /**
   * The slope of the log density in log tau is 1 where tau has no effect. Each study, and the
   * prior, lowers it by no more than about tau's share of that variance. The same goes for phi.
   */
  @Override
  public boolean isScaleNegligible(Range tau, Range phi) {
    double tauShares =
        square(tau.high()) * (precisionSum / square(phi.low()) + 1 / square(scales.tau()));
    double phiShares =
        square(phi.high()) * (varianceSum / square(tau.low()) + 1 / square(scales.phi()));
    // Within a study of several observations, no tau hides the effect of phi.
    return tauShares < NEGLIGIBLE_SHARES
        || (phiShares < NEGLIGIBLE_SHARES && likelihood.replicated().isEmpty());
  }

  @Override
  public int sliceBudget() {
    return Math.min(
        MOST_SLICES,
        WORK_BUDGET / (data().size() + REPLICATED_COST * likelihood.replicated().size()));
  }

  @Override
  Conditional given(double tau, double phi, Effort effort) {
    return Tabulator.tabulate(likelihood.times(muPrior(), tau, phi, effort), data().hull(), effort);
  }

  private static double square(double x) {
    return x * x;
  }

  private void checkSize() {
    if (data().size() > MOST_OBSERVATIONS) {
      throw tooLarge(MOST_OBSERVATIONS + " observations, but `yi` has " + data().size());
    }
    for (int[] study : likelihood.replicated()) {
      if (study.length > MOST_PER_STUDY) {
        throw tooLarge(MOST_PER_STUDY + " observations per `study`, but one has " + study.length);
      }
    }
  }

  private static InputException tooLarge(String limit) {
    return new InputException(
        "The \"hksj\" model takes at most " + limit + "; the \"t_approx\" model takes more");
  }

  private void checkResolution() {
    int[] unresolved = new int[size()];
    int count = 0;
    for (int[] study : likelihood.replicated()) {
      for (int i : study) {
        if (Math.sqrt(data().variances()[i])
            < SMALLEST_RELATIVE_ERROR * Math.abs(data().effects()[i])) {
          unresolved[count++] = i;
        }
      }
    }
    if (count > 0) {
      throw new InputException(
          "In a study of several observations, `sei` must be at least 1e-9 times `yi`",
          Arrays.stream(unresolved, 0, count).sorted().toArray());
    }
  }
}
