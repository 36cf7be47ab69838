package org.khpool.pooling;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.khpool.internal.regression.Model;
import org.khpool.internal.tau2.Tau2Estimator;
import org.khpool.studies.InputException;

/** The tau2 that a fit uses, the exact one, and the solver that gave the former. */
record Tau2Solution(double value, double exact, Solver solver) {
  static Tau2Solution of(Model model, MetaAnalysis analysis, @Nullable PooledCounts counts) {
    if (analysis.fixedTau2().isPresent() || model.df() == 0) {
      double known = analysis.fixedTau2().orElse(0);
      if (known > 0 && analysis.estimator() == Estimator.EE) {
        throw new InputException("`tau2` cannot be set with an equal-effects `method`: it is 0");
      }
      return new Tau2Solution(known, known, analysis.solver());
    }
    if (counts != null) {
      double value = analysis.estimatesTau2() ? counts.tau2(model) : 0;
      return new Tau2Solution(value, value, analysis.solver());
    }
    Tau2Estimator algorithm = analysis.algorithm();
    double exact = algorithm.exact(model);
    if (analysis.solver() == Solver.METAFOR
        && algorithm instanceof Tau2Estimator.Iterative iterative) {
      OptionalDouble stopped = iterative.likeMetafor(model, analysis.rules());
      return stopped.isPresent()
          ? new Tau2Solution(stopped.getAsDouble(), exact, Solver.METAFOR)
          : new Tau2Solution(exact, exact, Solver.EXACT);
    }
    return new Tau2Solution(exact, exact, analysis.solver());
  }

  double standardError(Model model, MetaAnalysis analysis) {
    if (model.df() == 0 || analysis.countMethod().isPresent()) {
      return Double.NaN;
    }
    Tau2Estimator algorithm = analysis.algorithm();
    return solver == Solver.METAFOR
            && analysis.fixedTau2().isEmpty()
            && algorithm instanceof Tau2Estimator.Iterative iterative
        ? iterative.standardErrorLikeMetafor(model, value, analysis.rules())
        : algorithm.standardError(model, value);
  }
}
