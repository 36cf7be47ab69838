package org.khpool.effects;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.khpool.effects.Counts.AddTo;
import org.khpool.effects.Effects.Effect;
import org.khpool.effects.Effects.Omission;
import org.khpool.effects.Formula.Options;
import org.khpool.studies.InputException;

/**
 * Computes effects from raw data. Instances are immutable and thread-safe.
 *
 * <p>By default 1/2 is added to every cell of a study that has a zero cell, except for the arcsine
 * and square-root measures. RevMan and Stata add nothing for Peto's odds ratio; for the risk
 * difference Stata adds nothing, and RevMan corrects the variance only. A constant that is given
 * replaces these defaults.
 *
 * <pre>{@code
 * EffectCalculator.withDefaults().with(Conventions.REVMAN).effects(RawData.of(OR, a, b, c, d))
 * }</pre>
 */
public final class EffectCalculator {
  private static final EffectCalculator DEFAULTS =
      new EffectCalculator(
          new Options(Conventions.METAFOR, true, VarianceType.LS), null, AddTo.ONLY0, false);

  private final Options options;
  private final @Nullable Double constant;
  private final AddTo to;
  private final boolean dropsDoubleZeros;

  private EffectCalculator(
      Options options, @Nullable Double constant, AddTo to, boolean dropsDoubleZeros) {
    this.options = options;
    this.constant = constant;
    this.to = to;
    this.dropsDoubleZeros = dropsDoubleZeros;
  }

  /** Returns the defaults of metafor 5's {@code escalc}. */
  public static EffectCalculator withDefaults() {
    return DEFAULTS;
  }

  /** Returns a copy that follows this program. */
  public EffectCalculator with(Conventions conventions) {
    return with(new Options(conventions, options.correctsBias(), options.varianceType()));
  }

  /** Returns a copy with this formula for the variances. */
  public EffectCalculator with(VarianceType type) {
    return with(new Options(options.conventions(), options.correctsBias(), type));
  }

  /** Returns a copy that adds the constant to these studies. */
  public EffectCalculator with(AddTo studies) {
    return new EffectCalculator(options, constant, studies, dropsDoubleZeros);
  }

  private EffectCalculator with(Options value) {
    return new EffectCalculator(value, constant, to, dropsDoubleZeros);
  }

  /** Returns a copy that does or does not correct standardised means and ROM for their bias. */
  public EffectCalculator withBiasCorrection(boolean correct) {
    return with(new Options(options.conventions(), correct, options.varianceType()));
  }

  /** Returns a copy that adds this constant to the cells of these studies. */
  public EffectCalculator withAdded(double value, AddTo studies) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw new InputException("`add` must be finite and not negative");
    }
    return new EffectCalculator(options, value, studies, dropsDoubleZeros);
  }

  /** Returns a copy in which two groups with no events, or only events, give no effect. */
  public EffectCalculator withoutDoubleZeros() {
    return new EffectCalculator(options, constant, to, true);
  }

  /**
   * Returns the effects, one for each study.
   *
   * @throws InputException if a group is empty, which only RevMan allows, or the measure has no
   *     such variance
   */
  public Effects effects(RawData data) {
    checkVarianceType(data.measure());
    if (!isRevMan() || !(data.layout() == Layout.TABLE || data.layout() == Layout.TWO_MEANS)) {
      data.checkGroups();
    }
    boolean everywhere =
        to == AddTo.ALL
            || (to == AddTo.IF0ALL
                && IntStream.range(0, data.size())
                    .anyMatch(i -> omission(data, i) == null && hasZeroCell(data, i)));
    Effects effects =
        new Effects(
            data.size(),
            i -> {
              Omission omission = omission(data, i);
              boolean adds = everywhere || (to == AddTo.ONLY0 && hasZeroCell(data, i));
              return omission != null
                  ? Effect.omitted(omission)
                  : effect(data.measure(), data.row(i), adds ? constant(data.measure()) : 0);
            });
    return data.layout() == Layout.TABLE
        ? new Effects(effects, Tables.of(data, options.conventions(), effects.added()))
        : effects;
  }

  /**
   * Returns log ratios (O - E) / V with variances 1 / V, as from log-rank statistics. A study whose
   * V is zero has no effect.
   */
  public static Effects ofObservedMinusExpected(double[] excess, double[] variance) {
    new Check(excess.length).finite("O - E", excess).notNegative("V", variance);
    return new Effects(
        excess.length,
        i ->
            Double.isNaN(excess[i] + variance[i])
                ? Effect.omitted(Omission.MISSING)
                : new Effect(excess[i] / variance[i], 1 / variance[i]));
  }

  private Effect effect(Measure measure, double[] row, double added) {
    Formula formula = measure.formula();
    Effect corrected = formula.rule().apply(formula.layout().withAdded(row, added), options);
    // With only events in both groups, RevMan's risk ratio is 1 whatever the groups' sizes.
    boolean isVarianceOnly =
        isRevMan()
            && (measure == Measure.RD || (measure == Measure.RR && Layout.TABLE.isDoubleZero(row)));
    double yi = isVarianceOnly ? formula.rule().apply(row, options).yi() : corrected.yi();
    return new Effect(yi, corrected.vi(), added, corrected.omission());
  }

  private double constant(Measure measure) {
    if (measure.formula().layout().cells.isEmpty()) {
      return 0;
    }
    if (constant != null) {
      return constant;
    }
    boolean isExempt =
        (measure == Measure.PETO && options.conventions() != Conventions.METAFOR)
            || (measure == Measure.RD && options.conventions() == Conventions.STATA);
    return isExempt || !measure.formula().addsByDefault() ? 0 : 0.5;
  }

  private @Nullable Omission omission(RawData data, int study) {
    if (!data.isComplete(study)) {
      return Omission.MISSING;
    }
    double[] row = data.row(study);
    if (dropsDoubleZeros && data.layout().isDoubleZero(row)) {
      return Omission.DOUBLE_ZERO;
    }
    return isRevMan() && !isEstimableInRevMan(data.measure(), row) ? Omission.NOT_ESTIMABLE : null;
  }

  private static boolean isEstimableInRevMan(Measure measure, double[] row) {
    Layout layout = measure.formula().layout();
    return switch (layout) {
      case TABLE ->
          row[0] + row[1] > 0
              && row[2] + row[3] > 0
              && !(measure == Measure.RR
                  ? row[0] + row[2] == 0
                  : measure.isRatio() && layout.isDoubleZero(row));
      case TWO_MEANS -> row[1] > 0 && row[2] > 0 && row[4] > 0 && row[5] > 0;
      default -> true;
    };
  }

  private static boolean hasZeroCell(RawData data, int study) {
    return data.layout().hasZeroCell(data.row(study));
  }

  private boolean isRevMan() {
    return options.conventions() == Conventions.REVMAN;
  }

  private void checkVarianceType(Measure measure) {
    var types = measure.formula().varianceTypes();
    if (!types.contains(options.varianceType())) {
      throw new InputException(
          "`vtype` \""
              + options.varianceType()
              + "\" is not available for "
              + measure
              + "; use "
              + types.stream().map(Enum::name).collect(Collectors.joining(" or ")));
    }
  }
}
