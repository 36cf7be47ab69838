package org.khpool.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.khpool.bayes.BayesianAnalysis;
import org.khpool.bayes.BayesianModel;
import org.khpool.bayes.Marginal;
import org.khpool.bayes.Posterior;
import org.khpool.bulk.Progress;
import org.khpool.studies.Studies;

/** The operations behind {@code kh_bayes} and its plot. */
final class Posteriors {
  static final Map<String, Operation> OPERATIONS =
      Map.ofEntries(
          Map.entry("bayes", Jobs.inBackground(Posteriors::summaries)),
          Map.entry("densities", Jobs.inBackground(Posteriors::densities)));

  private Posteriors() {}

  private static Reply summaries(Request in, Progress progress) {
    Posterior posterior = fit(in, progress);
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
        .put(
            "p.above.null",
            in.has("null") ? posterior.mu().probabilityAbove(in.number("null")) : Double.NaN)
        .put("p.phi", posterior.probabilityPhiAboveOne().orElse(Double.NaN))
        .put("integration.error", posterior.integrationError())
        .flag("large.phi", posterior.isPhiWellAboveOne())
        .flag("large.error", posterior.hasLargeIntegrationError())
        .flag("conflict", posterior.conflictsWithPriors());
  }

  /** The fields of the first, second and third parameter end in 1, 2 and 3. */
  private static Reply densities(Request in, Progress progress) {
    Reply reply = new Reply();
    int number = 0;
    for (Marginal marginal : marginals(fit(in, progress))) {
      number++;
      double[] grid = marginal.grid();
      reply
          .put("x" + number, grid)
          .put("posterior" + number, Arrays.stream(grid).map(marginal::density).toArray())
          .put("prior" + number, Arrays.stream(grid).map(marginal::priorDensity).toArray());
    }
    return reply;
  }

  private static Posterior fit(Request in, Progress progress) {
    return BayesianAnalysis.withDefaults()
        .with(BayesianModel.named(in.word("model")))
        .withPriorScales(in.number("mu.scale"), in.number("tau.scale"), in.number("phi.scale"))
        .withLevel(in.number("level"))
        .fit(Studies.of(in.vector("yi"), in.vector("vi")), in.positions("study"), progress);
  }

  private static List<Marginal> marginals(Posterior posterior) {
    return Stream.concat(Stream.of(posterior.mu(), posterior.tau()), posterior.phi().stream())
        .toList();
  }
}
