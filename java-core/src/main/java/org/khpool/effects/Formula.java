package org.khpool.effects;

import java.util.EnumSet;
import java.util.Set;
import java.util.function.Function;
import org.khpool.effects.Effects.Effect;

/**
 * How a measure follows from raw data.
 *
 * @param layout the raw data that it takes
 * @param rule the effect of one study, from its values in the layout's order
 * @param addsByDefault whether zero cells get a constant unless the user says otherwise
 * @param varianceTypes the variances that the rule can give
 */
record Formula(Layout layout, Rule rule, boolean addsByDefault, Set<VarianceType> varianceTypes) {
  interface Rule {
    Effect apply(double[] row, Options options);
  }

  record Options(Conventions conventions, boolean correctsBias, VarianceType varianceType) {}

  static Formula of(Layout layout, Function<double[], Effect> rule) {
    return new Formula(layout, (row, options) -> rule.apply(row), true, Set.of(VarianceType.LS));
  }

  static Formula withOptions(Layout layout, Rule rule, VarianceType... others) {
    return new Formula(layout, rule, true, EnumSet.of(VarianceType.LS, others));
  }

  /** For a transformation that is made to cope with zeros. */
  Formula uncorrected() {
    return new Formula(layout, rule, false, varianceTypes);
  }
}
