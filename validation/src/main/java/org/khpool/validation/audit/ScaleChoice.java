package org.khpool.validation.audit;

import java.util.Arrays;
import java.util.List;
import org.khpool.studies.InputException;
import org.khpool.validation.audit.ColumnName.Kind;

/** Decides from the flags, the column's name and its values whether the file holds ratios. */
final class ScaleChoice {
  private ScaleChoice() {}

  static Scale of(
      ReadingOptions options, Columns columns, double[] effects, List<String> warnings) {
    Kind kind = columns.name(Role.EFFECT).kind();
    String column = columns.describe(Role.EFFECT);
    if (options.asIs || options.logRatio) {
      if (kind == Kind.RATIO || (kind == Kind.DIFFERENCE && options.logRatio)) {
        warnings.add("The name of " + column + " does not suit the scale asked for; check both.");
      }
      return options.asIs ? Scale.AS_IS : Scale.LOG_RATIO;
    }
    if (!options.ratio) {
      if (kind != Kind.RATIO) {
        return Scale.AS_IS;
      }
      warnings.add(
          "By its name, " + column + " was read as ratios. If not, add --log-ratio or --as-is.");
      return Scale.RATIO;
    }
    boolean allPositive = Arrays.stream(effects).allMatch(effect -> effect > 0);
    if (kind == Kind.LOG_RATIO || (kind == Kind.ANALYSIS_SCALE && !allPositive)) {
      warnings.add(
          "--ratio was given, but %s %s, so it was read as log ratios (as with --log-ratio)."
              .formatted(
                  column,
                  allPositive ? "is named as logarithms" : "has values that no ratio can have"));
      return Scale.LOG_RATIO;
    }
    if (kind == Kind.ANALYSIS_SCALE && options.effect == null && !columns.has(Role.LOWER)) {
      throw new InputException(
          "In row %s, the name of %s suggests log ratios, but its values could be ratios. Use --log-ratio for logarithms, or add --effect %s to --ratio for ratios"
              .formatted(
                  columns.header().number(),
                  column,
                  Wording.quote(columns.cell(columns.header(), Role.EFFECT).text())));
    }
    if (kind == Kind.DIFFERENCE) {
      warnings.add("The name of " + column + " does not suit --ratio; check both.");
    }
    return Scale.RATIO;
  }

  /** Returns whether nothing says that effects read as they stand are not log ratios. */
  static boolean isOpen(ReadingOptions options, StudyFile file) {
    return file.scale() == Scale.AS_IS
        && !options.asIs
        && file.columns().name(Role.EFFECT).kind() != Kind.DIFFERENCE;
  }
}
