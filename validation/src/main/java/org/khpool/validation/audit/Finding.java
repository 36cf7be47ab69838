package org.khpool.validation.audit;

import java.util.Comparator;
import java.util.List;
import org.khpool.analysis.Reported;
import org.khpool.analysis.Reproduction;
import org.khpool.analysis.Reproduction.Entry;
import org.khpool.analysis.Reproduction.Outcome;

/**
 * The analyses set against a reported result, on one scale.
 *
 * @param matches those that give it: without a slip if any do, and otherwise with one
 * @param nearest unless it is reproduced, the closest without a slip
 */
record Finding(Verdict verdict, Scale scale, List<Outcome> matches, List<Outcome> nearest) {
  private static final int NEAREST_SHOWN = 8;

  /** From the best to the worst. */
  enum Verdict {
    REPRODUCED,
    SLIP,
    NONE
  }

  static Finding of(Reproduction reproduction, Reported reported, Scale scale) {
    List<Outcome> outcomes = reproduction.compareWith(reported, scale::shown);
    List<Outcome> matches =
        outcomes.stream()
            .filter(Outcome::matches)
            // Rounding hides which match is closest, so do not suggest a ranking.
            .sorted(
                Comparator.comparing((Outcome outcome) -> outcome.candidate().entry())
                    .thenComparing(outcome -> outcome.candidate().fit().analysis().estimator())
                    .thenComparing(outcome -> outcome.candidate().fit().inference()))
            .toList();
    List<Outcome> sound = matches.stream().filter(Finding::hasNoSlip).toList();
    if (!sound.isEmpty()) {
      return new Finding(Verdict.REPRODUCED, scale, sound, List.of());
    }
    List<Outcome> nearest =
        outcomes.stream().filter(Finding::hasNoSlip).limit(NEAREST_SHOWN).toList();
    return new Finding(matches.isEmpty() ? Verdict.NONE : Verdict.SLIP, scale, matches, nearest);
  }

  boolean explainsBetterThan(Finding other) {
    if (verdict == Verdict.NONE && other.verdict == Verdict.NONE) {
      return nearest.get(0).distance() < other.nearest.get(0).distance();
    }
    return verdict.compareTo(other.verdict) < 0;
  }

  private static boolean hasNoSlip(Outcome outcome) {
    return outcome.candidate().entry() == Entry.AS_GIVEN;
  }
}
