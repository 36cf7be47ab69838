package org.khpool.validation.audit;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.khpool.validation.table.Table.Cell;
import org.khpool.validation.table.Table.Row;

/**
 * The columns that are read, by zero-based position.
 *
 * @param header the row that names them
 * @param numeric the effect and its precision
 * @param labels those that together name a study; perhaps none
 */
record Columns(Row header, Map<Role, Integer> numeric, List<Integer> labels) {
  static String describe(Row header, int column) {
    return "column " + (column + 1) + " " + Wording.quote(header.cell(column).text());
  }

  String describe(Role role) {
    return describe(header, position(role));
  }

  String describe(Row row) {
    String label = label(row);
    return "row " + row.number() + (label.isEmpty() ? "" : " (" + Wording.quote(label) + ")");
  }

  String describe(List<Row> rows) {
    return Wording.list(rows.stream().map(this::describe).toList());
  }

  boolean has(Role role) {
    return numeric.containsKey(role);
  }

  ColumnName name(Role role) {
    return new ColumnName(cell(header, role).text());
  }

  Cell cell(Row row, Role role) {
    return row.cell(position(role));
  }

  /** Returns the study's name, or else the row's first words outside the numeric columns. */
  String label(Row row) {
    String named =
        labels.stream()
            .map(column -> row.cell(column).text())
            .filter(text -> !text.isEmpty())
            .collect(Collectors.joining(" "));
    return named.isEmpty() ? firstWords(row) : named;
  }

  String firstWords(Row row) {
    return IntStream.range(0, row.cells().size())
        .filter(column -> !numeric.containsValue(column))
        .mapToObj(column -> row.cell(column).text())
        .filter(CellNumbers::isWords)
        .findFirst()
        .orElse("");
  }

  private int position(Role role) {
    return Objects.requireNonNull(numeric.get(role));
  }
}
