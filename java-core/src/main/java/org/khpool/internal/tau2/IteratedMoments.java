package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import org.khpool.internal.regression.Model;

/**
 * DLIT as metafor has it from 4.6-0: the method of moments, repeated with weights 1 / (v + tau2).
 * Its limit is the Paule-Mandel estimate.
 */
public final class IteratedMoments extends PauleMandel {
  @Override
  public OptionalDouble likeMetafor(Model model, MetaforRules rules) {
    return rules.iterate(model, 0, tau2 -> Moments.estimate(model, model.at(tau2)));
  }
}
