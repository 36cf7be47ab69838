package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import org.khpool.internal.regression.Model;

/**
 * The Sidik-Jonkman estimator: t y'Py / (k - p) at a first guess t, the variance of the effects.
 */
public final class SidikJonkman implements Tau2Estimator {
  private final OptionalDouble givenGuess;

  /** Creates the estimator with the usual first guess. */
  public SidikJonkman() {
    this(OptionalDouble.empty());
  }

  private SidikJonkman(OptionalDouble givenGuess) {
    this.givenGuess = givenGuess;
  }

  @Override
  public Tau2Estimator startingAt(double guess) {
    return new SidikJonkman(OptionalDouble.of(guess));
  }

  static double firstGuess(Model model) {
    return model.withoutModerators().unweighted().ypy() / model.k();
  }

  static double update(Model model, double guess) {
    return guess * model.at(guess).ypy() / model.df();
  }

  @Override
  public double exact(Model model) {
    return update(model, givenGuess.orElse(firstGuess(model)));
  }

  @Override
  public double standardError(Model model, double tau2) {
    double guess = givenGuess.orElse(firstGuess(model));
    return guess * Moments.spread(model, model.at(guess), tau2) / model.df();
  }
}
