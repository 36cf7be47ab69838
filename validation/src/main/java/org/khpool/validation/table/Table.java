package org.khpool.validation.table;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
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
  private static final int MOST_MEGABYTES = 10;
  private static final int MOST_BYTES = MOST_MEGABYTES << 20;
  private static final int MOST_ROWS = 20_000;
  private static final int MOST_COLUMNS = 1000;
  private static final int SIGNATURE_LENGTH = 8;

  /**
   * A cell.
   *
   * @param text its content, without surrounding spaces
   * @param isNumber whether a workbook stores it as a number, so that its text has a decimal point
   */
  public record Cell(String text, boolean isNumber) {
    static final Cell EMPTY = new Cell("", false);

    static Cell ofText(String text) {
      // No-break and zero-width spaces come along when a table is pasted from a web page.
      return new Cell(
          text.replaceAll("[\\u200B\\uFEFF]", "").replaceAll("\\p{Zs}", " ").strip(), false);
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
    byte[] bytes = bytes(file);
    if (bytes.length >= SIGNATURE_LENGTH && ReadableWorkbook.isOOXMLZipHeader(bytes)) {
      return Workbook.read(bytes, sheet, isHeader);
    }
    if (bytes.length >= SIGNATURE_LENGTH && ReadableWorkbook.isOLE2Header(bytes)) {
      throw new InputException(
          "The file is an old xls workbook or has a password. Save it as plain xlsx or CSV");
    }
    if (sheet != null) {
      throw new InputException("--sheet is for xlsx workbooks, but the file is text");
    }
    return DelimitedText.read(DecodedText.of(bytes, encoding), isHeader);
  }

  /** Refuses a table as soon as it outgrows the limits, before it fills the memory. */
  static void checkSize(int rows, int columns) {
    if (rows > MOST_ROWS) {
      throw new InputException("The file is over the limit of " + MOST_ROWS + " rows");
    }
    if (columns > MOST_COLUMNS) {
      throw new InputException("The file is over the limit of " + MOST_COLUMNS + " columns");
    }
  }

  private static byte[] bytes(Path file) {
    if (Files.isDirectory(file)) {
      throw new InputException(file + " is a folder, not a file");
    }
    // A pipe has no size to ask for, so read just past the limit.
    try (InputStream stream = Files.newInputStream(file)) {
      byte[] bytes = stream.readNBytes(MOST_BYTES + 1);
      if (bytes.length > MOST_BYTES) {
        throw new InputException("The file is over the limit of " + MOST_MEGABYTES + " MB");
      }
      return bytes;
    } catch (NoSuchFileException missing) {
      throw new InputException("There is no file " + file);
    } catch (AccessDeniedException denied) {
      throw new InputException("You have no permission to read " + file);
    } catch (IOException unreadable) {
      throw new InputException("Cannot read " + file);
    }
  }
}
