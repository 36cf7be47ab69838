package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import org.khpool.internal.regression.Model;

/** The Sidik-Jonkman step, repeated. Its limit is the Paule-Mandel estimate. */
public final class IteratedSidikJonkman extends PauleMandel {
  @Override
  public OptionalDouble likeMetafor(Model model, MetaforRules rules) {
    return rules.iterate(
        model, SidikJonkman.firstGuess(model), tau2 -> SidikJonkman.update(model, tau2));
  }
}
