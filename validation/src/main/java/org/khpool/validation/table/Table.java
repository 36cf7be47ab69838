package org.khpool.validation.table;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;

/**
 * The rows of a file that are not blank.
 *
 * @param format how the file was read, for the user
 * @param delimiter what separates the cells; empty for a workbook
 * @param rows the rows, in order
 * @param warnings what the user should check
 */
public record Table(String format, String delimiter, List<Row> rows, List<String> warnings) {
  private static final int MOST_ROWS = 20_000;
  private static final int MOST_COLUMNS = 1000;

  /**
   * A cell.
   *
   * @param text its content, without surrounding spaces
   * @param isNumber whether a workbook stores it as a number, so that its text has a decimal point
   */
  public record Cell(String text, boolean isNumber) {
    public static final Cell EMPTY = new Cell("", false);
    public static final Cell DATE = new Cell("a date or time", false);

    // No-break and zero-width spaces come along when a table is pasted from a web page.
    private static final Pattern ZERO_WIDTH = Pattern.compile("[\\u200B\\uFEFF]");
    private static final Pattern SPACE = Pattern.compile("\\p{Zs}");

    public static Cell ofText(String text) {
      boolean isAscii = text.chars().allMatch(character -> character < 0x80);
      String plain =
          isAscii ? text : SPACE.matcher(ZERO_WIDTH.matcher(text).replaceAll("")).replaceAll(" ");
      return new Cell(plain.strip(), false);
    }
  }

  /**
   * A row.
   *
   * @param number its number as a spreadsheet shows it, from 1
   * @param cells its cells
   */
  public record Row(int number, List<Cell> cells) {
    /** Returns the cell at this zero-based position, which is empty past the end of the row. */
    public Cell cell(int column) {
      return column < cells.size() ? cells.get(column) : Cell.EMPTY;
    }

    boolean isBlank() {
      return cells.stream().allMatch(cell -> cell.text.isEmpty());
    }
  }

  /**
   * Reads a file, whose format is told from its content and not its name.
   *
   * @param file delimited text or an xlsx workbook
   * @param sheet the name or number of the sheet, if the user chose one
   * @param encoding that of text without a byte-order mark, if the user chose one
   * @param isHeader recognises the header, which shows the right delimiter or sheet
   * @throws InputException if the file is unreadable, too large or ambiguous
   */
  public static Table read(
      Path file, @Nullable String sheet, @Nullable Charset encoding, Predicate<Row> isHeader) {
    return read(InputFile.read(file), sheet, encoding, isHeader);
  }

  /** Reads the content of a file. */
  public static Table read(
      byte[] bytes, @Nullable String sheet, @Nullable Charset encoding, Predicate<Row> isHeader) {
    if (Archive.isZip(bytes)) {
      return read(Archive.of(bytes), sheet, isHeader);
    }
    InputFile.refuseForeign(bytes);
    if (sheet != null) {
      throw new InputException("--sheet is for xlsx workbooks, but the file is text");
    }
    return DelimitedText.read(DecodedText.of(bytes, encoding), isHeader);
  }

  /** Reads an unpacked workbook. */
  public static Table read(Archive workbook, @Nullable String sheet, Predicate<Row> isHeader) {
    return Workbook.read(workbook, sheet, isHeader);
  }

  public boolean isWorkbook() {
    return delimiter.isEmpty();
  }

  /** Returns a spreadsheet's name for a cell, such as B3, given its zero-based column. */
  public static String address(int row, int column) {
    StringBuilder letters = new StringBuilder();
    for (int rest = column; rest >= 0; rest = rest / 26 - 1) {
      letters.insert(0, (char) ('A' + rest % 26));
    }
    return letters.toString() + row;
  }

  /** Refuses a table as soon as it outgrows the limits, before it fills the memory. */
  public static void checkSize(int rows, int columns) {
    if (rows > MOST_ROWS) {
      throw new InputException("The file is over the limit of " + MOST_ROWS + " rows");
    }
    if (columns > MOST_COLUMNS) {
      throw new InputException("The file is over the limit of " + MOST_COLUMNS + " columns");
    }
  }
}
