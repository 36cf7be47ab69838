package org.khpool.internal.bayes;

import org.khpool.internal.quadrature.Conditional;
import org.khpool.internal.quadrature.Effort;
import org.khpool.internal.quadrature.LogDensity;
import org.khpool.internal.quadrature.Range;
import org.khpool.internal.quadrature.Tabulator;

/** The model "t_approx": normal observations, a t prior on mu and a half-Cauchy prior on tau. */
public final class TApproxModel extends HierarchicalModel {
  private final StudyMeans likelihood;

  public TApproxModel(Observations data, PriorScales scales) {
    super(
        data,
        Prior.student(data.degreesOfFreedom(), scales.mu()),
        Prior.halfStudent(1, scales.tau()),
        null);
    likelihood = new StudyMeans(data, "t_approx");
  }

  /** Below this range the density is flat in tau, and above it a falling power. */
  @Override
  public Range tauModes() {
    Range errors = data().standardErrors();
    return new Range(
        Math.min(errors.low() / Math.sqrt(size()), tauPrior().scale()),
        data().hull().width() + errors.high() + muPrior().scale() + tauPrior().scale());
  }

  @Override
  public int sliceBudget() {
    return StudyMeans.MOST_SLICES;
  }

  @Override
  Conditional given(double tau, double phi, Effort effort) {
    LogDensity density = new NormalTimesPrior(likelihood.logLikelihood(tau), muPrior());
    return Tabulator.tabulate(density, data().hull(), effort);
  }

  private record NormalTimesPrior(StudyMeans.Parabola normal, Prior prior) implements LogDensity {
    @Override
    public double logConstant() {
      return normal.logPeak();
    }

    @Override
    public double logDensity(double mu) {
      double offset = mu - normal.centre();
      return prior.logDensity(mu) - normal.precision() * offset * offset / 2;
    }

    @Override
    public double curvature(double low, double high) {
      double distance = Range.distance(0, low, high);
      double core = prior.degrees() * prior.scale() * prior.scale();
      // The true bound has nu + 1; a little more keeps the steps short in a Cauchy tail.
      return normal.precision() + (prior.degrees() + 3) / (core + distance * distance);
    }
  }
}
