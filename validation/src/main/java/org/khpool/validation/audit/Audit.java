package org.khpool.validation.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.khpool.analysis.Reported;
import org.khpool.analysis.Reproduction;
import org.khpool.analysis.Reproduction.Candidate;
import org.khpool.analysis.Reproduction.Entry;
import org.khpool.inference.Inference;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Notice;
import org.khpool.studies.InputException;

/**
 * All that the command found, for either report to print.
 *
 * @param fits a Knapp-Hartung fit for each estimator, and its exact twin where that differs
 */
record Audit(
    StudyFile file,
    double level,
    Scale scale,
    List<Fit> fits,
    Optional<ReportedText> reported,
    Optional<Finding> finding,
    List<String> warnings) {

  static Audit of(
      StudyFile file, double level, Optional<ReportedText> reported, boolean scaleIsOpen) {
    reported.ifPresent(text -> checkSign(text, file.scale()));
    Reproduction reproduction = Reproduction.of(file.studies(), level);
    List<Fit> fits = fits(reproduction);
    List<String> warnings = new ArrayList<>(file.warnings());
    warnOfUndefined(fits, warnings);
    Optional<Finding> finding =
        reported.map(text -> find(reproduction, text.numbers(), file, scaleIsOpen, warnings));
    Scale scale = finding.map(Finding::scale).orElse(file.scale());
    if (scaleIsOpen && mayBeRatios(file)) {
      warnings.add(
          "Every effect is positive. If they are ratios, these results are wrong: add --ratio.");
    }
    return new Audit(file, level, scale, fits, reported, finding, warnings);
  }

  /** Returns the notice with the rows that it is about. */
  String describe(Notice notice) {
    String rows = file.columns().describe(notice.studies().stream().map(file.rows()::get).toList());
    boolean quotesLogarithms = notice.kind() == Notice.Kind.INEXACT && scale != Scale.AS_IS;
    return notice.message()
        + (rows.isEmpty() ? "" : ": " + rows)
        + (quotesLogarithms ? " (log scale)." : ".");
  }

  private static void checkSign(ReportedText reported, Scale scale) {
    if (scale != Scale.AS_IS && reported.numbers().lower().value() < 0) {
      throw new InputException(
          "Results are compared as ratios, but --reported %s has a negative bound. Give it as ratios; if the file holds logarithms too, use --as-is"
              .formatted(Wording.quote(reported.text())));
    }
  }

  private static List<Fit> fits(Reproduction reproduction) {
    List<Fit> fits = new ArrayList<>();
    for (Candidate candidate : reproduction.candidates()) {
      Fit fit = candidate.fit();
      boolean isShown = fit.inference() == Inference.KNHA || fit.inference() == Inference.Z;
      if (candidate.entry() == Entry.AS_GIVEN
          && isShown
          && fits.stream().noneMatch(other -> sameTau2(fit, other))) {
        fits.add(fit.with(Inference.KNHA));
      }
    }
    return fits;
  }

  private static boolean sameTau2(Fit one, Fit other) {
    return one.analysis().estimator() == other.analysis().estimator()
        && one.solver() == other.solver();
  }

  private static void warnOfUndefined(List<Fit> fits, List<String> warnings) {
    List<String> undefined =
        Stream.of(Estimator.values())
            .filter(estimator -> !estimator.needsWeights())
            .filter(
                estimator ->
                    fits.stream().noneMatch(fit -> fit.analysis().estimator() == estimator))
            .map(Estimator::label)
            .toList();
    if (!undefined.isEmpty()) {
      warnings.add(
          "These estimators cannot be fitted to these studies: " + Wording.list(undefined) + ".");
    }
  }

  /** Files usually hold log ratios where papers print ratios, so try that too if it can be. */
  private static Finding find(
      Reproduction reproduction,
      Reported reported,
      StudyFile file,
      boolean scaleIsOpen,
      List<String> warnings) {
    Finding plain = Finding.of(reproduction, reported, file.scale());
    if (!scaleIsOpen || reported.lower().value() < 0) {
      return plain;
    }
    Finding asRatios = Finding.of(reproduction, reported, Scale.LOG_RATIO);
    if (!asRatios.explainsBetterThan(plain)) {
      return plain;
    }
    warnings.add(
        "The effects in %s were taken as log ratios and the reported numbers as ratios, because they %s that way. --log-ratio confirms this; --as-is turns it off."
            .formatted(
                file.columns().describe(Role.EFFECT),
                asRatios.verdict() == Finding.Verdict.NONE ? "come closer" : "match"));
    return asRatios;
  }

  private static boolean mayBeRatios(StudyFile file) {
    return file.columns().name(Role.EFFECT).kind() == ColumnName.Kind.UNKNOWN
        && Arrays.stream(file.studies().effects()).allMatch(effect -> effect > 0);
  }
}
