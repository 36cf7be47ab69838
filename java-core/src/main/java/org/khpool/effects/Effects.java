package org.khpool.effects;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** Effects with their sampling variances. Both are NaN where a study has no finite effect. */
public final class Effects {
  /** Why a study has no effect. */
  public enum Omission {
    /** Some of its data are missing. */
    MISSING,
    /** It has no events, or only events, in both groups, and such studies were to be dropped. */
    DOUBLE_ZERO,
    /** The conventions call it not estimable. */
    NOT_ESTIMABLE,
    /** The formula gives no finite effect. */
    NOT_FINITE
  }

  record Effect(double yi, double vi, double added, @Nullable Omission omission) {
    static final Effect NONE = omitted(Omission.NOT_FINITE);

    Effect(double yi, double vi) {
      this(yi, vi, 0, null);
    }

    static Effect omitted(Omission reason) {
      return new Effect(Double.NaN, Double.NaN, 0, reason);
    }

    Effect minus(Effect other) {
      return new Effect(yi - other.yi, vi + other.vi);
    }

    private Effect orNone() {
      return omission != null || (Double.isFinite(yi) && Double.isFinite(vi)) ? this : NONE;
    }
  }

  private final Effect[] effects;
  private final @Nullable Tables tables;

  Effects(int size, IntFunction<Effect> compute) {
    effects = new Effect[size];
    Arrays.setAll(effects, i -> compute.apply(i).orNone());
    tables = null;
  }

  Effects(Effects computed, Tables tables) {
    this.effects = computed.effects;
    this.tables = tables;
  }

  /** Returns the effects. */
  public double[] yi() {
    return Arrays.stream(effects).mapToDouble(Effect::yi).toArray();
  }

  /** Returns their variances. */
  public double[] vi() {
    return Arrays.stream(effects).mapToDouble(Effect::vi).toArray();
  }

  /** Returns the constant that was added to each study's cells, or 0. */
  public double[] added() {
    return Arrays.stream(effects).mapToDouble(Effect::added).toArray();
  }

  /** Returns why the study at this zero-based position has no effect, if it has none. */
  public Optional<Omission> omission(int study) {
    return Optional.ofNullable(effects[study].omission);
  }

  /** Returns the zero-based positions of the studies that have an effect. */
  public int[] usable() {
    return IntStream.range(0, effects.length).filter(i -> effects[i].omission == null).toArray();
  }

  /**
   * Returns the {@linkplain #usable usable} studies, ready to be pooled. They carry their {@link
   * Tables}, if the raw data were such.
   *
   * @throws InputException if there are none
   */
  public Studies studies() {
    int[] usable = usable();
    Studies studies =
        Studies.of(
            Arrays.stream(usable).mapToDouble(i -> effects[i].yi).toArray(),
            Arrays.stream(usable).mapToDouble(i -> effects[i].vi).toArray());
    return tables == null ? studies : studies.withSource(tables.select(usable));
  }
}
