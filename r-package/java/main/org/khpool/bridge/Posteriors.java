package org.khpool.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.khpool.bayes.BayesianAnalysis;
import org.khpool.bayes.BayesianModel;
import org.khpool.bayes.Marginal;
import org.khpool.bayes.Posterior;
import org.khpool.studies.Studies;

/** The operations behind {@code kh_bayes} and its plot. */
final class Posteriors {
  private Posteriors() {}

  static Reply summaries(Request request) {
    Posterior posterior = fit(request);
    List<Marginal> marginals = marginals(posterior);
    return new Reply()
        .each("mean", marginals, Marginal::mean)
        .each("sd", marginals, Marginal::sd)
        .each("q025", marginals, marginal -> marginal.quantile(0.025))
        .each("median", marginals, Marginal::median)
        .each("q975", marginals, marginal -> marginal.quantile(0.975))
        .intervals("ci", marginals.stream().map(Marginal::interval).toList())
        .intervals("pi", List.of(posterior.predictionInterval()))
        .put("p.positive", posterior.probabilityMuPositive())
        .put("p.phi", posterior.probabilityPhiAboveOne().orElse(Double.NaN))
        .put("integration.error", posterior.integrationError())
        .flag("large.phi", posterior.isPhiWellAboveOne())
        .flag("large.error", posterior.hasLargeIntegrationError())
        .flag("conflict", posterior.conflictsWithPriors());
  }

  /** The fields of the first, second and third parameter end in 1, 2 and 3. */
  static Reply densities(Request request) {
    Reply reply = new Reply();
    int number = 0;
    for (Marginal marginal : marginals(fit(request))) {
      number++;
      double[] grid = marginal.grid();
      reply
          .put("x" + number, grid)
          .put("posterior" + number, Arrays.stream(grid).map(marginal::density).toArray())
          .put("prior" + number, Arrays.stream(grid).map(marginal::priorDensity).toArray());
    }
    return reply;
  }

  /** Reads the model; then the three prior scales, the level, yi, vi and each one's study. */
  private static Posterior fit(Request in) {
    return BayesianAnalysis.withDefaults()
        .with(BayesianModel.named(in.word()))
        .withPriorScales(in.number(), in.number(), in.number())
        .withLevel(in.number())
        .fit(Studies.of(in.vector(), in.vector()), in.positions());
  }

  private static List<Marginal> marginals(Posterior posterior) {
    return Stream.concat(Stream.of(posterior.mu(), posterior.tau()), posterior.phi().stream())
        .toList();
  }
}
