package org.khpool.validation.audit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.khpool.studies.InputException;
import org.khpool.validation.table.Table;
import org.khpool.validation.table.Table.Cell;
import org.khpool.validation.table.Table.Row;

/** Sorts the rows under the header into studies and rows that are left out for a stated reason. */
final class StudyRows {
  /** A row that is not pooled. */
  record LeftOut(Row row, String reason) {}

  private final Columns columns;
  private final ReadingOptions options;
  private final List<Row> studies;
  private final List<LeftOut> leftOut = new ArrayList<>();

  StudyRows(Table table, Columns columns, ReadingOptions options, List<String> warnings) {
    this.columns = columns;
    this.options = options;
    this.studies = new ArrayList<>(table.rows());
    studies.removeIf(row -> row.number() <= columns.header().number());
    checkFlaggedRowsExist();
    leaveOut(row -> isAmong(options.skipped, row), "as --skip-rows asks");
    checkOneTable();
    leaveOut(row -> isText(row) && !spillsNumbers(row), "no numbers in the columns that are read");
    if (!table.delimiter().isEmpty()) {
      checkWidths(warnings);
    }
    for (Role role : columns.numeric().keySet()) {
      leaveOut(
          row -> CellNumbers.isMissing(columns.cell(row, role)),
          "no value in " + columns.describe(role));
    }
    leaveOutSummaries();
    checkLastIsNamed(warnings);
  }

  List<Row> studies() {
    return List.copyOf(studies);
  }

  List<LeftOut> leftOut() {
    return leftOut.stream().sorted(Comparator.comparingInt(left -> left.row.number())).toList();
  }

  private void leaveOut(Predicate<Row> test, String reason) {
    studies.stream().filter(test).forEach(row -> leftOut.add(new LeftOut(row, reason)));
    studies.removeIf(test);
  }

  private void checkFlaggedRowsExist() {
    for (RowNumbers range :
        Stream.concat(options.skipped.stream(), options.kept.stream()).toList()) {
      if (studies.stream().noneMatch(row -> range.contains(row.number()))) {
        throw new InputException(
            "--skip-rows or --keep-rows names row %s, which holds no study. Rows are numbered as in a spreadsheet, and the header is row %s"
                .formatted(range.first(), columns.header().number()));
      }
    }
  }

  /** A second table is likely to be another outcome, which must not be pooled with the first. */
  private void checkOneTable() {
    for (Row row : studies) {
      if (isText(row) && new Header(row, options).isComplete()) {
        throw new InputException(
            "Row %1$s is a second header. Add --skip-rows %1$s if the same table goes on, or --skip-rows %1$s-%2$s to read only the first"
                .formatted(row.number(), studies.get(studies.size() - 1).number()));
      }
    }
  }

  /** Headings and footnotes have no digits where a study has its numbers. */
  private boolean isText(Row row) {
    return columns.numeric().keySet().stream()
        .allMatch(role -> columns.cell(row, role).text().chars().noneMatch(Character::isDigit));
  }

  /** Several unquoted commas in a name push a study's numbers past the last column. */
  private boolean spillsNumbers(Row row) {
    return row.cells().stream()
        .skip(columns.header().cells().size())
        .map(Cell::text)
        .anyMatch(CellNumbers::isNumber);
  }

  /** An unquoted comma, as in Smith, 2001, moves the year into the column of effects. */
  private void checkWidths(List<String> warnings) {
    int width = columns.header().cells().size();
    boolean allAlike = studies.stream().map(row -> row.cells().size()).distinct().count() == 1;
    List<Row> uneven = studies.stream().filter(row -> row.cells().size() != width).toList();
    for (Row row : uneven) {
      boolean spills = row.cells().stream().skip(width).map(Cell::text).anyMatch(t -> !t.isEmpty());
      if (row.cells().size() > width && (spills || !allAlike)) {
        throw new InputException(
            "Row %1$s has %2$s cells but the header has %3$s, so its columns may have shifted. Put quotation marks round any name or number that contains the delimiter, or add --skip-rows %1$s"
                .formatted(row.number(), row.cells().size(), width));
      }
    }
    if (!uneven.isEmpty()) {
      warnings.add(
          "The header has %s cells, unlike %s. Check that no column has shifted."
              .formatted(width, columns.describe(uneven)));
    }
  }

  private void leaveOutSummaries() {
    int end = studies.size();
    while (end > 0 && isCertainSummary(studies.get(end - 1))) {
      end--;
    }
    int lastStudy = end == 0 ? 0 : studies.get(end - 1).number();
    leaveOut(
        row -> row.number() > lastStudy,
        "named like a pooled result; --keep-rows reads it as a study");
    List<Row> doubtful = studies.stream().filter(this::isDoubtful).toList();
    if (!doubtful.isEmpty()) {
      throw new InputException(
          "Cannot tell a study from a pooled result or a comment in %1$s. Add --skip-rows %2$s to leave out, or --keep-rows %2$s to pool"
              .formatted(
                  columns.describe(doubtful),
                  doubtful.stream()
                      .map(row -> "" + row.number())
                      .collect(Collectors.joining(","))));
    }
  }

  private boolean isCertainSummary(Row row) {
    return !isAmong(options.kept, row) && SummaryLabels.isCertain(columns.label(row));
  }

  private boolean isDoubtful(Row row) {
    return !isAmong(options.kept, row)
        && (SummaryLabels.isPossible(columns.label(row))
            || SummaryLabels.isPossible(columns.firstWords(row))
            || row.cell(0).text().matches("(?s)# ?\\p{L}.*"));
  }

  private void checkLastIsNamed(List<String> warnings) {
    List<Row> unnamed = studies.stream().filter(row -> columns.label(row).isEmpty()).toList();
    if (unnamed.size() == 1 && unnamed.get(0).equals(studies.get(studies.size() - 1))) {
      warnings.add(
          "The last row has no name, and was pooled as a study. If it is a total, add --skip-rows "
              + unnamed.get(0).number()
              + ".");
    }
  }

  private static boolean isAmong(List<RowNumbers> ranges, Row row) {
    return ranges.stream().anyMatch(range -> range.contains(row.number()));
  }
}
