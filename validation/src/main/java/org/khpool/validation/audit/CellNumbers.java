package org.khpool.validation.audit;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;
import org.khpool.validation.table.Table.Cell;
import org.khpool.validation.table.Table.Row;

/** Reads the studies' numbers. A cell such as 1,234 is read only if the others show how. */
final class CellNumbers {
  private static final Pattern MISSING =
      Pattern.compile(
          "(?i)|-+|\\.|\\?|#?n[./]?[adr]\\.?|nan|null|none|missing|not (estimable|reported|available)");
  private static final Pattern LETTER = Pattern.compile("\\p{L}");

  private final Columns columns;
  private final List<Row> rows;
  private final @Nullable DecimalMark chosen;
  private final Set<DecimalMark> seen = EnumSet.noneOf(DecimalMark.class);

  CellNumbers(Columns columns, List<Row> rows, @Nullable DecimalMark chosen, String delimiter) {
    this.columns = columns;
    this.rows = rows;
    this.chosen = chosen;
    for (Row row : rows) {
      columns.numeric().keySet().forEach(role -> learnFrom(columns.cell(row, role)));
    }
    // Semicolons come from locales in which 1.234 is over a thousand.
    if (seen.isEmpty() && !delimiter.equals(";")) {
      seen.add(DecimalMark.POINT);
    }
  }

  static boolean isMissing(Cell cell) {
    return MISSING.matcher(Typography.plain(cell.text())).matches();
  }

  /** Returns whether the text has letters and is neither a number nor the mark of a missing one. */
  static boolean isWords(String text) {
    String plain = Typography.plain(text);
    return LETTER.matcher(plain).find() && !MISSING.matcher(plain).matches() && !isNumber(plain);
  }

  static boolean isNumber(String text) {
    String plain = Typography.plain(text);
    return DecimalMark.POINT.read(plain).isPresent() || DecimalMark.COMMA.read(plain).isPresent();
  }

  double[] column(Role role) {
    return rows.stream().mapToDouble(row -> value(row, role)).toArray();
  }

  private void learnFrom(Cell cell) {
    String text = Typography.plain(cell.text());
    boolean withPoint = DecimalMark.POINT.read(text).isPresent();
    if (!cell.isNumber() && withPoint != DecimalMark.COMMA.read(text).isPresent()) {
      seen.add(withPoint ? DecimalMark.POINT : DecimalMark.COMMA);
    }
  }

  private double value(Row row, Role role) {
    Cell cell = columns.cell(row, role);
    if (cell.isNumber()) {
      return Double.parseDouble(cell.text());
    }
    String text = Typography.plain(cell.text());
    OptionalDouble withPoint = DecimalMark.POINT.read(text);
    OptionalDouble withComma = DecimalMark.COMMA.read(text);
    if (withPoint.isEmpty() && withComma.isEmpty()) {
      throw fault(row, role, "is not a number. Correct it, or add --skip-rows " + row.number());
    }
    if (chosen != null) {
      String flag = "--decimal " + chosen.name().toLowerCase(Locale.ROOT);
      return chosen.read(text).orElseThrow(() -> fault(row, role, "is not a number with " + flag));
    }
    if (withPoint.isEmpty() || withComma.isEmpty() || withPoint.equals(withComma)) {
      return withPoint.orElseGet(withComma::getAsDouble);
    }
    // Only a decimal mark is inferred: a thousands separator may be one cell typed the other way.
    DecimalMark own = text.contains(",") ? DecimalMark.COMMA : DecimalMark.POINT;
    if (seen.equals(Set.of(own))) {
      return own.read(text).orElseThrow();
    }
    throw fault(
        row,
        role,
        "could be %s (--decimal point) or %s (--decimal comma). Add the flag that is right"
            .formatted(withPoint.getAsDouble(), withComma.getAsDouble()));
  }

  private InputException fault(Row row, Role role, String problem) {
    String text = Wording.quote(columns.cell(row, role).text());
    return new InputException(
        "In "
            + columns.describe(row)
            + ", "
            + columns.describe(role)
            + ": "
            + text
            + " "
            + problem);
  }
}
