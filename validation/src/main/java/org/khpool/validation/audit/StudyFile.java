package org.khpool.validation.audit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;
import org.khpool.validation.audit.StudyRows.LeftOut;
import org.khpool.validation.table.Table;
import org.khpool.validation.table.Table.Row;

/**
 * The studies in a file, with all that the user must be told about how they were read.
 *
 * @param rows the row of each study
 * @param boundsLevel the level of the studies' intervals, if their precision came from those
 */
record StudyFile(
    Path path,
    String format,
    Columns columns,
    List<Row> rows,
    List<LeftOut> leftOut,
    Scale scale,
    OptionalDouble boundsLevel,
    Studies studies,
    List<String> warnings) {
  private static final int MOST_STUDIES = 10_000;

  static StudyFile read(Path path, ReadingOptions options, double pooledLevel) {
    options.check();
    Table table =
        Table.read(
            path, options.sheet, options.encoding, row -> new Header(row, options).isComplete());
    List<String> warnings = new ArrayList<>(table.warnings());
    Columns columns = Header.find(table.rows(), options).columns();
    checkAboveHeader(table, columns, warnings);
    StudyRows selection = new StudyRows(table, columns, options, warnings);
    checkCount(selection, columns);
    List<Row> rows = selection.studies();
    CellNumbers numbers = new CellNumbers(columns, rows, options.decimal, table.delimiter());
    Scale scale = ScaleChoice.of(options, columns, numbers.column(Role.EFFECT), warnings);
    StudyValues values = new StudyValues(columns, rows, numbers, scale);
    OptionalDouble level = boundsLevel(columns, options, pooledLevel);
    Studies studies =
        level.isPresent()
            ? values.fromBounds(level.getAsDouble(), options, warnings)
            : values.fromPrecision(warnings);
    return new StudyFile(
        path, table.format(), columns, rows, selection.leftOut(), scale, level, studies, warnings);
  }

  /** Sorting a sheet with its header leaves studies above it, where a title is expected. */
  private static void checkAboveHeader(Table table, Columns columns, List<String> warnings) {
    List<Row> numeric =
        table.rows().stream()
            .filter(row -> row.number() < columns.header().number())
            .filter(
                row ->
                    columns.numeric().keySet().stream()
                        .allMatch(role -> CellNumbers.isNumber(columns.cell(row, role).text())))
            .toList();
    if (!numeric.isEmpty()) {
      warnings.add("Numbers above the header were not read: " + columns.describe(numeric) + ".");
    }
  }

  private static void checkCount(StudyRows selection, Columns columns) {
    int count = selection.studies().size();
    if (count > MOST_STUDIES) {
      throw new InputException(
          "The file has " + count + " studies, over the limit of " + MOST_STUDIES);
    }
    if (count < 2) {
      List<String> leftOut =
          selection.leftOut().stream()
              .map(left -> columns.describe(left.row()) + ": " + left.reason())
              .toList();
      throw new InputException(
          "At least 2 studies are needed, but the file has "
              + count
              + (leftOut.isEmpty() ? "" : ". Left out: " + Wording.list(leftOut)));
    }
  }

  private static OptionalDouble boundsLevel(
      Columns columns, ReadingOptions options, double pooledLevel) {
    if (!columns.has(Role.LOWER)) {
      if (options.studyLevel != null) {
        throw new InputException("--study-level is for interval bounds, but none are read");
      }
      return OptionalDouble.empty();
    }
    if (options.studyLevel != null) {
      return OptionalDouble.of(options.studyLevel);
    }
    List<Double> named =
        Stream.of(Role.LOWER, Role.UPPER)
            .flatMap(role -> columns.name(role).level().stream())
            .distinct()
            .toList();
    if (named.size() > 1 || (named.isEmpty() && pooledLevel != Level.USUAL)) {
      throw new InputException(
          "The pooled interval is at %s, but row %s does not settle the level of %s and %s. Give it with --study-level"
              .formatted(
                  Wording.percent(pooledLevel),
                  columns.header().number(),
                  columns.describe(Role.LOWER),
                  columns.describe(Role.UPPER)));
    }
    return OptionalDouble.of(named.isEmpty() ? Level.USUAL : named.get(0));
  }
}
