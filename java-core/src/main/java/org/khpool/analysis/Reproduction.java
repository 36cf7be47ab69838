package org.khpool.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.khpool.effects.Conventions;
import org.khpool.effects.EffectCalculator;
import org.khpool.effects.Measure;
import org.khpool.effects.RawData;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.pooling.CountMethod;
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
  public record Candidate(Entry entry, Fit fit) {
    /**
     * Returns what the analysis is called in the program whose conventions it follows, if that
     * offers it.
     */
    public Optional<String> setting() {
      return ProgramSettings.describe(fit);
    }
  }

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

  /**
   * Matches that are the same analysis for these studies, whatever they are called.
   *
   * @param outcomes at least one, the likeliest first
   */
  public record Group(List<Outcome> outcomes) {
    /** Copies the list. */
    public Group {
      outcomes = List.copyOf(outcomes);
    }

    /** Returns the likeliest. */
    public Outcome first() {
      return outcomes.get(0);
    }

    /** Returns the likeliest {@linkplain #settings() setting}. */
    public Optional<String> setting() {
      return settings().stream().findFirst();
    }

    /** Returns each program's likeliest setting for this analysis, such as "RevMan: M-H, Fixed". */
    public List<String> settings() {
      Map<Conventions, String> settings = new LinkedHashMap<>();
      for (Outcome outcome : outcomes) {
        Conventions program = outcome.candidate.fit.analysis().conventions();
        outcome.candidate.setting().ifPresent(words -> settings.putIfAbsent(program, words));
      }
      return List.copyOf(settings.values());
    }
  }

  /** In widths of the interval: above the solvers' errors, and below the usual printed digit. */
  private static final double SAME_ANALYSIS = 1e-4;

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
    return of(studies, MetaAnalysis.withDefaults().withLevel(level));
  }

  /**
   * Also tries each program's conventions, for 2x2 tables the count methods, and ratios of means
   * without their correction. The slips are tried on metafor's effects, or on RevMan's where only
   * RevMan takes the data.
   *
   * @param data the raw data of at least two studies
   * @param level the confidence level of the reported interval, such as 0.95
   */
  public static Reproduction of(RawData data, double level) {
    Conventions own =
        studiesOf(data, Conventions.METAFOR).isPresent() ? Conventions.METAFOR : Conventions.REVMAN;
    return of(EffectCalculator.withDefaults().with(own).effects(data).studies(), own, data, level);
  }

  /**
   * As {@link #of(RawData, double)}, starting from effects that were computed in one's own way.
   *
   * @param studies the effects
   * @param own the conventions that they follow
   * @param data their raw data, which may hold further studies that had no effect
   * @param level the confidence level of the reported interval
   */
  public static Reproduction of(Studies studies, Conventions own, RawData data, double level) {
    MetaAnalysis settings = MetaAnalysis.withDefaults().withLevel(level);
    Reproduction reproduction = of(studies, settings.with(own));
    for (Conventions conventions : Conventions.values()) {
      MetaAnalysis analysis = settings.with(conventions);
      studiesOf(data, conventions)
          .ifPresent(
              theirs -> {
                boolean isSame =
                    Arrays.equals(theirs.effects(), studies.effects())
                        && Arrays.equals(theirs.variances(), studies.variances());
                // The same effects again tell only which programs offer the analysis.
                if (!isSame || conventions != own) {
                  reproduction.addEstimators(Entry.AS_GIVEN, analysis, theirs, isSame);
                }
                reproduction.addCountMethods(analysis, theirs);
              });
      if (data.measure() == Measure.OR) {
        studiesOf(data.as(Measure.PETO), conventions)
            .ifPresent(theirs -> reproduction.addCountMethods(analysis, theirs));
      }
    }
    if (data.measure() == Measure.ROM) {
      // metafor corrects this measure's bias only from version 5.
      ifDefined(
              () ->
                  EffectCalculator.withDefaults().withBiasCorrection(false).effects(data).studies())
          .filter(plain -> !Arrays.equals(plain.effects(), studies.effects()))
          .ifPresent(plain -> reproduction.addEstimators(Entry.AS_GIVEN, settings, plain, false));
    }
    return reproduction;
  }

  private static Reproduction of(Studies studies, MetaAnalysis settings) {
    if (studies.size() < 2 || studies.size() > 10_000) {
      throw new InputException("`yi` must have from 2 to 10000 studies to reproduce a result");
    }
    // SJ fits whatever can be fitted at all, so its failure is a fault to pass on.
    settings.with(Estimator.SJ).fit(studies);
    Reproduction reproduction = new Reproduction();
    for (Entry entry : Entry.values()) {
      reproduction.addEstimators(entry, settings, studies, false);
    }
    return reproduction;
  }

  private static Optional<Studies> studiesOf(RawData data, Conventions conventions) {
    return ifDefined(
        () -> EffectCalculator.withDefaults().with(conventions).effects(data).studies());
  }

  /** The authors cannot have used an analysis that these studies do not allow. */
  private static <T> Optional<T> ifDefined(Supplier<T> step) {
    try {
      return Optional.of(step.get());
    } catch (InputException undefined) {
      return Optional.empty();
    }
  }

  private void addEstimators(
      Entry entry, MetaAnalysis settings, Studies studies, boolean offeredOnly) {
    double[] entered = Arrays.stream(studies.variances()).map(entry.entered).toArray();
    for (Estimator estimator : Estimator.values()) {
      if (!estimator.needsWeights()) {
        ifDefined(() -> settings.with(estimator).fit(Studies.of(studies.effects(), entered)))
            .ifPresent(solved -> addTests(entry, solved, offeredOnly));
      }
    }
  }

  private void addCountMethods(MetaAnalysis settings, Studies studies) {
    for (CountMethod method : CountMethod.values()) {
      ifDefined(() -> settings.with(method).fit(studies))
          .ifPresent(solved -> addTests(Entry.AS_GIVEN, solved, false));
    }
  }

  private void addTests(Entry entry, Fit solved, boolean offeredOnly) {
    for (Inference inference : Inference.quick()) {
      if (solved.supports(inference)) {
        ifDefined(() -> new Candidate(entry, solved.with(inference)))
            .filter(candidate -> !offeredOnly || candidate.setting().isPresent())
            .ifPresent(this::addWithExact);
      }
    }
  }

  private void addWithExact(Candidate candidate) {
    candidates.add(candidate);
    Fit fit = candidate.fit;
    if (fit.notices().stream().anyMatch(notice -> notice.kind() == Notice.Kind.INEXACT)) {
      ifDefined(() -> fit.analysis().with(Solver.EXACT).fit(fit.studies()))
          .ifPresent(exact -> candidates.add(new Candidate(candidate.entry, exact)));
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

  /**
   * Gathers the matches among these outcomes into analyses, the likeliest first: those without a
   * slip, that a program offers, by the most usual method and test.
   */
  public static List<Group> grouped(List<Outcome> outcomes) {
    List<Outcome> matches =
        outcomes.stream()
            .filter(Outcome::matches)
            .sorted(
                Comparator.comparing((Outcome outcome) -> outcome.candidate.entry)
                    .thenComparingInt(outcome -> ProgramSettings.rarity(outcome.candidate.fit))
                    .thenComparing(
                        o -> o.candidate.fit.analysis().conventions() != Conventions.REVMAN))
            .toList();
    List<List<Outcome>> groups = new ArrayList<>();
    for (Outcome match : matches) {
      groups.stream()
          .filter(group -> isSameAnalysis(group.get(0).candidate, match.candidate))
          .findFirst()
          .ifPresentOrElse(
              group -> group.add(match), () -> groups.add(new ArrayList<>(List.of(match))));
    }
    return groups.stream().map(Group::new).toList();
  }

  private static boolean isSameAnalysis(Candidate one, Candidate other) {
    Interval own = one.fit.interval();
    Interval theirs = other.fit.interval();
    double gap =
        Math.max(Math.abs(own.lower() - theirs.lower()), Math.abs(own.upper() - theirs.upper()));
    return one.entry == other.entry && gap <= SAME_ANALYSIS * own.width();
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
