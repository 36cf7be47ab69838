package org.khpool.validation.audit.findings;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.khpool.effects.Conventions;
import org.khpool.effects.Measure;
import org.khpool.inference.Inference;
import org.khpool.pooling.CountMethod;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.pooling.Solver;
import org.khpool.validation.audit.review.OutcomeEffects;
import org.khpool.validation.audit.review.Settings;
import org.khpool.validation.audit.review.Settings.Weighting;
import org.khpool.validation.audit.text.Level;
import org.khpool.validation.audit.text.Wording;

/** One of the ways in which RevMan pools. */
record RevManMethod(Weighting weighting, Estimator estimator, Inference test, double level) {
  /** Returns all that RevMan offers for these effects, the most usual first. */
  static List<RevManMethod> offered(OutcomeEffects effects, List<Double> levels) {
    List<RevManMethod> methods = new ArrayList<>();
    for (double level : levels) {
      for (Inference test : List.of(Inference.Z, Inference.KNHA)) {
        for (Estimator estimator : List.of(Estimator.EE, Estimator.DL, Estimator.REML)) {
          for (Weighting weighting : weightings(effects)) {
            boolean isOffered =
                estimator == Estimator.EE
                    ? test == Inference.Z
                    : weighting == Weighting.INVERSE_VARIANCE
                        || (weighting == Weighting.MANTEL_HAENSZEL && estimator == Estimator.DL);
            if (isOffered) {
              methods.add(new RevManMethod(weighting, estimator, test, level));
            }
          }
        }
      }
    }
    return methods;
  }

  private static List<Weighting> weightings(OutcomeEffects effects) {
    if (!effects.areFromCounts()) {
      return List.of(Weighting.INVERSE_VARIANCE);
    }
    return effects.measure().equals(Optional.of(Measure.PETO))
        ? List.of(Weighting.PETO)
        : List.of(Weighting.MANTEL_HAENSZEL, Weighting.INVERSE_VARIANCE);
  }

  /** A setting that has no bearing on this method does not count against it. */
  boolean suits(Settings settings, OutcomeEffects effects) {
    boolean isRandom = estimator != Estimator.EE;
    // Peto's method has no random-effects form, and is inverse-variance weighting of its effects.
    if (weighting == Weighting.PETO) {
      return true;
    }
    Optional<Weighting> stated =
        settings
            .weighting()
            .filter(named -> named != Weighting.PETO)
            // REML has no Mantel-Haenszel form.
            .filter(
                named ->
                    !(effects.areFromCounts()
                        && estimator == Estimator.REML
                        && settings.estimator().isPresent()));
    return allows(stated, weighting)
        && allows(settings.isRandom(), isRandom)
        && (!isRandom
            || (allows(settings.estimator(), estimator) && allows(settings.test(), test)));
  }

  MetaAnalysis analysis() {
    MetaAnalysis analysis =
        MetaAnalysis.withDefaults()
            .with(Conventions.REVMAN)
            .with(Solver.EXACT)
            .with(test)
            .withLevel(level);
    return switch (weighting) {
      case INVERSE_VARIANCE -> analysis.with(estimator);
      case PETO -> analysis.with(CountMethod.PETO);
      case MANTEL_HAENSZEL ->
          analysis.with(estimator == Estimator.EE ? CountMethod.MH : CountMethod.DLMH);
    };
  }

  /** Returns the name as RevMan prints it above a forest plot. */
  String label() {
    String weights =
        switch (weighting) {
          case INVERSE_VARIANCE -> "IV";
          case PETO -> "Peto";
          case MANTEL_HAENSZEL -> "M-H";
        };
    return weights
        + (estimator == Estimator.EE ? ", Fixed" : ", Random")
        + (estimator == Estimator.REML ? ", REML" : "")
        + (test == Inference.KNHA ? ", HKSJ" : "")
        + (level == Level.USUAL ? "" : ", " + Wording.percent(level));
  }

  private static <T> boolean allows(Optional<T> stated, T value) {
    return stated.isEmpty() || stated.get().equals(value);
  }
}
