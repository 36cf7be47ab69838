package org.khpool.validation.audit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.khpool.effects.Effects;
import org.khpool.effects.Measure;
import org.khpool.effects.ReportedIntervals;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;
import org.khpool.validation.audit.ColumnName.Kind;
import org.khpool.validation.table.Table.Row;

/** Hands the file's numbers to the engine, and words its complaints in rows and columns. */
record StudyValues(Columns columns, List<Row> rows, CellNumbers numbers, Scale scale) {
  /** Returns the studies of a file that has variances or standard errors. */
  Studies fromPrecision(List<String> warnings) {
    Role role = columns.has(Role.VARIANCE) ? Role.VARIANCE : Role.STANDARD_ERROR;
    double[] effects = column(Role.EFFECT);
    double[] precision = numbers.column(role);
    if (scale == Scale.RATIO) {
      effects = Arrays.stream(effects).map(Math::log).toArray();
      if (!columns.name(role).mentionsLogarithm()) {
        warnings.add(
            "The %s in %s was taken to be that of the log ratio. If it is that of the ratio itself, these results are wrong: use interval bounds instead."
                .formatted(role.description(), columns.describe(role)));
      }
    }
    try {
      return role == Role.VARIANCE
          ? Studies.of(effects, precision)
          : Studies.ofStandardErrors(effects, precision);
    } catch (InputException fault) {
      throw located(fault);
    }
  }

  /** Returns the studies of a file that has interval bounds at this level. */
  Studies fromBounds(double level, ReadingOptions options, List<String> warnings) {
    double[] effects = column(Role.EFFECT);
    double[] lower = column(Role.LOWER);
    double[] upper = column(Role.UPPER);
    try {
      // Every ratio is transformed alike, so RR stands for them all.
      Measure measure = scale == Scale.RATIO ? Measure.RR : Measure.GEN;
      ReportedIntervals intervals = ReportedIntervals.of(measure, effects, lower, upper);
      int[] lopsided = intervals.lopsided();
      boolean couldBeRatios =
          scale != Scale.RATIO && Arrays.stream(lower).allMatch(bound -> bound > 0);
      if (couldBeRatios
          && !options.asIs
          && !options.logRatio
          && columns.name(Role.EFFECT).kind() == Kind.UNKNOWN
          && ReportedIntervals.of(Measure.RR, effects, lower, upper).lopsided().length
              < lopsided.length) {
        throw new InputException(
            "The values of %s look like ratios, being off the centre of their intervals in %s. Add --ratio, or --as-is if they are not"
                .formatted(columns.describe(Role.EFFECT), describe(lopsided)));
      }
      if (lopsided.length > 0) {
        warnings.add(
            "The effect is far from the middle of its interval in %s. Check for a typing error or the wrong scale."
                .formatted(describe(lopsided)));
      }
      Effects converted = intervals.effects(level);
      return Studies.of(converted.yi(), converted.vi());
    } catch (InputException fault) {
      throw located(fault);
    }
  }

  private double[] column(Role role) {
    double[] values = numbers.column(role);
    int[] impossible = IntStream.range(0, values.length).filter(i -> values[i] <= 0).toArray();
    if (scale == Scale.RATIO && impossible.length > 0) {
      throw new InputException(
          "A ratio must be above 0, but %s is not in %s. If the file holds logarithms, use --log-ratio"
              .formatted(columns.describe(role), describe(impossible)));
    }
    return values;
  }

  private InputException located(InputException fault) {
    if (fault.studies().length == 0) {
      return fault;
    }
    // One pass, so that a column's own name is never taken for one of the engine's.
    List<String> parts = List.of(fault.reason().split("`", -1));
    StringBuilder reason = new StringBuilder();
    for (int i = 0; i < parts.size(); i++) {
      reason.append(i % 2 == 0 ? parts.get(i) : columnFor(parts.get(i)));
    }
    return new InputException("In " + describe(fault.studies()) + ": " + reason);
  }

  private String columnFor(String argument) {
    Role role =
        switch (argument) {
          case "vi" -> Role.VARIANCE;
          case "sei" -> Role.STANDARD_ERROR;
          case "ci.lb" -> Role.LOWER;
          case "ci.ub" -> Role.UPPER;
          default -> Role.EFFECT;
        };
    return columns.has(role) ? columns.describe(role) : "the " + role.description();
  }

  private String describe(int[] positions) {
    return columns.describe(Arrays.stream(positions).mapToObj(rows::get).toList());
  }
}
