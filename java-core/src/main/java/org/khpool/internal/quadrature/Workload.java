package org.khpool.internal.quadrature;

import org.khpool.bulk.Progress;

/**
 * Computes a fit's slices, and reports each as a step. Their number is not known in advance, so the
 * total starts at the budget and is lowered as the end comes into sight.
 */
final class Workload {
  private final JointDensity density;
  private final Progress progress;
  private int done;
  private int total;

  Workload(JointDensity density, Progress progress) {
    this.density = density;
    this.progress = progress;
    total = density.sliceBudget();
  }

  Slice slice(double logTau, double logPhi, Effort effort) {
    done++;
    total = Math.max(total, done);
    progress.step(total);
    Slice slice = density.slice(logTau, logPhi, effort);
    if (!Double.isFinite(slice.logDensity())) {
      throw Integrator.failure();
    }
    return slice;
  }

  void expectAtMost(double moreSlices) {
    total = (int) Math.min(total, done + moreSlices);
  }
}
