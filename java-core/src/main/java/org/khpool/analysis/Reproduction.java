package org.khpool.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.pooling.Notice;
import org.khpool.pooling.Solver;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** Finds the estimator and test that give a paper's numbers. */
public final class Reproduction {
  /** What the authors may have entered as the variances. */
  public enum Entry {
    /** The variances. */
    AS_GIVEN("as given", v -> v),
    /** The standard errors: the classic slip. */
    STANDARD_ERRORS_AS_VARIANCES("standard errors entered as variances", Math::sqrt),
    /** The squared variances: the reverse slip, or the given variances are standard errors. */
    VARIANCES_AS_STANDARD_ERRORS("variances entered as standard errors", v -> v * v);

    private final String description;

    @SuppressWarnings("ImmutableEnumChecker") // The functions are stateless.
    private final DoubleUnaryOperator entered;

    Entry(String description, DoubleUnaryOperator entered) {
      this.description = description;
      this.entered = entered;
    }

    /** Returns a phrase for readers. */
    public String description() {
      return description;
    }
  }

  /**
   * One way of analysing the studies.
   *
   * @param entry what was entered as the variances
   * @param fit the resulting fit
   */
  public record Candidate(Entry entry, Fit fit) {}

  /**
   * A candidate set against the reported numbers, on their scale.
   *
   * @param candidate the analysis
   * @param estimate its estimate
   * @param interval its confidence interval
   * @param matches whether all three numbers round to the reported ones
   * @param distance the largest of the three differences
   */
  public record Outcome(
      Candidate candidate, double estimate, Interval interval, boolean matches, double distance) {}

  private final List<Candidate> candidates = new ArrayList<>();

  private Reproduction() {}

  /**
   * Fits every estimator with every test, for each {@link Entry}. Where metafor's stopping rules
   * are inexact, the exact fit is a candidate too. Combinations that are not defined for these
   * studies are not candidates.
   *
   * @param studies at least two studies; only their effects and variances are used
   * @param level the confidence level of the reported interval, such as 0.95
   */
  public static Reproduction of(Studies studies, double level) {
    if (studies.size() < 2 || studies.size() > 10_000) {
      throw new InputException("`yi` must have from 2 to 10000 studies to reproduce a result");
    }
    MetaAnalysis settings = MetaAnalysis.withDefaults().withLevel(level);
    // SJ fits whatever can be fitted at all, so its failure is a fault to pass on.
    settings.with(Estimator.SJ).fit(studies);
    Reproduction reproduction = new Reproduction();
    for (Entry entry : Entry.values()) {
      double[] entered = Arrays.stream(studies.variances()).map(entry.entered).toArray();
      for (Estimator estimator : Estimator.values()) {
        if (!estimator.needsWeights()) {
          reproduction.add(entry, settings.with(estimator), studies.effects(), entered);
        }
      }
    }
    return reproduction;
  }

  private void add(Entry entry, MetaAnalysis analysis, double[] yi, double[] vi) {
    Fit solved;
    try {
      solved = analysis.fit(Studies.of(yi, vi));
    } catch (InputException undefined) {
      return; // The authors cannot have used an analysis that these studies do not allow.
    }
    for (Inference inference : Inference.values()) {
      try {
        Fit fit = solved.with(inference);
        candidates.add(new Candidate(entry, fit));
        if (fit.notices().stream().anyMatch(notice -> notice.kind() == Notice.Kind.INEXACT)) {
          candidates.add(
              new Candidate(entry, fit.analysis().with(Solver.EXACT).fit(fit.studies())));
        }
      } catch (InputException undefined) {
        // Nor a test, or an exact fit, that they do not allow.
      }
    }
  }

  /** Returns every analysis tried. */
  public List<Candidate> candidates() {
    return List.copyOf(candidates);
  }

  /**
   * Returns all candidates: matches first, those without a slip ahead, and otherwise the closest
   * first.
   *
   * @param reported the paper's numbers
   * @param toReportedScale a monotone transformation, such as {@code Math::exp} for ratios
   */
  public List<Outcome> compareWith(Reported reported, DoubleUnaryOperator toReportedScale) {
    return candidates.stream()
        .map(candidate -> outcome(candidate, reported, toReportedScale))
        .sorted(
            Comparator.comparing((Outcome outcome) -> !outcome.matches)
                .thenComparing(o -> o.matches ? o.candidate.entry : Entry.AS_GIVEN)
                .thenComparingDouble(Outcome::distance))
        .toList();
  }

  private static Outcome outcome(Candidate candidate, Reported reported, DoubleUnaryOperator f) {
    double estimate = f.applyAsDouble(candidate.fit.pooled().value());
    double first = f.applyAsDouble(candidate.fit.interval().lower());
    double second = f.applyAsDouble(candidate.fit.interval().upper());
    Interval interval = new Interval(Math.min(first, second), Math.max(first, second));
    boolean matches =
        reported.estimate().couldBe(estimate)
            && reported.lower().couldBe(interval.lower())
            && reported.upper().couldBe(interval.upper());
    double distance =
        Math.max(
            Math.abs(estimate - reported.estimate().value()),
            Math.max(
                Math.abs(interval.lower() - reported.lower().value()),
                Math.abs(interval.upper() - reported.upper().value())));
    return new Outcome(candidate, estimate, interval, matches, distance);
  }
}
