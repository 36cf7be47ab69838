package org.khpool.pooling;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.khpool.internal.tau2.DerSimonianLaird;
import org.khpool.internal.tau2.EmpiricalBayes;
import org.khpool.internal.tau2.EqualEffects;
import org.khpool.internal.tau2.GeneralisedQ;
import org.khpool.internal.tau2.Hedges;
import org.khpool.internal.tau2.HunterSchmidt;
import org.khpool.internal.tau2.IteratedDerSimonianLaird;
import org.khpool.internal.tau2.IteratedMoments;
import org.khpool.internal.tau2.IteratedSidikJonkman;
import org.khpool.internal.tau2.Likelihood;
import org.khpool.internal.tau2.MaximumLikelihood;
import org.khpool.internal.tau2.MedianGeneralisedQ;
import org.khpool.internal.tau2.MedianPauleMandel;
import org.khpool.internal.tau2.PauleMandel;
import org.khpool.internal.tau2.SidikJonkman;
import org.khpool.internal.tau2.Tau2Estimator;
import org.khpool.studies.InputException;

/** The estimators of the between-study variance tau2, under metafor's names. */
@SuppressWarnings("ImmutableEnumChecker") // The algorithms are stateless and the lists immutable.
public enum Estimator {
  /** Restricted maximum likelihood. */
  REML(new MaximumLikelihood(Likelihood.RESTRICTED), "REML"),
  /** Maximum likelihood. */
  ML(new MaximumLikelihood(Likelihood.FULL), "ML"),
  /** DerSimonian-Laird. */
  DL(new DerSimonianLaird(), "DL"),
  /** Paule-Mandel. */
  PM(new PauleMandel(), "PM", "MP"),
  /** Empirical Bayes. */
  EB(new EmpiricalBayes(), "EB"),
  /** Hedges, also called Cochran's or the variance-component estimator. */
  HE(new Hedges(), "HE", "CO", "VC"),
  /** Hunter-Schmidt. */
  HS(new HunterSchmidt(false), "HS"),
  /** Hunter-Schmidt with a small-sample correction. */
  HSK(new HunterSchmidt(true), "HSk"),
  /** Sidik-Jonkman. */
  SJ(new SidikJonkman(), "SJ"),
  /** Median-unbiased Paule-Mandel. */
  PMM(new MedianPauleMandel(), "PMM"),
  /** Generalised Q, from the studies' weights. */
  GENQ(new GeneralisedQ(), "GENQ"),
  /** Median-unbiased generalised Q, from the studies' weights. */
  GENQM(new MedianGeneralisedQ(), "GENQM"),
  /** Iterated DerSimonian-Laird, as metafor 3.8-1 defines it. Prefer {@link #PM}. */
  DLIT(new IteratedDerSimonianLaird(), "DLIT"),
  /** Iterated Sidik-Jonkman. */
  SJIT(new IteratedSidikJonkman(), "SJIT"),
  /** The equal-effects model, in which tau2 is zero. */
  EE(new EqualEffects(), "EE", "FE", "CE"),
  /** Iterated DerSimonian-Laird, as metafor defines it from 4.6-0: it converges to {@link #PM}. */
  DLIT5(new IteratedMoments(), "DLIT5");

  private final Tau2Estimator algorithm;
  private final List<String> labels;

  Estimator(Tau2Estimator algorithm, String... labels) {
    this.algorithm = algorithm;
    this.labels = List.of(labels);
  }

  /** Returns the name used for {@code method} in R. */
  public String label() {
    return labels.get(0);
  }

  /** Returns whether it has no closed form, so that its digits depend on the {@link Solver}. */
  public boolean isIterative() {
    return algorithm instanceof Tau2Estimator.Iterative;
  }

  /** Returns whether the studies must have weights. */
  public boolean needsWeights() {
    return this == GENQ || this == GENQM;
  }

  /**
   * Returns the estimator with this label or alias.
   *
   * @throws InputException if there is none
   */
  public static Estimator named(String label) {
    for (Estimator estimator : values()) {
      if (estimator.labels.contains(label)) {
        return estimator;
      }
    }
    String known = Arrays.stream(values()).map(Estimator::label).collect(Collectors.joining(", "));
    throw new InputException("Unknown `method` \"" + label + "\"; use one of " + known);
  }

  Tau2Estimator algorithm() {
    return algorithm;
  }
}
