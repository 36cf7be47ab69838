package org.khpool.validation.table;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;
import org.khpool.validation.table.Table.Cell;
import org.khpool.validation.table.Table.Row;

/** Reads one sheet of an xlsx workbook: the stored values, not their rounded display. */
final class Workbook {
  private static final int MOST_UNPACKED_MEGABYTES = 100;
  private static final Pattern FORMAT_LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");
  private static final Pattern DATE_PARTS = Pattern.compile("(?i)[dmyh]");

  private Workbook() {}

  static Table read(byte[] bytes, @Nullable String chosen, Predicate<Row> isHeader) {
    try (ZipFile zip =
        ZipFile.builder().setSeekableByteChannel(new SeekableInMemoryByteChannel(bytes)).get()) {
      checkUnpackedSize(zip);
      // Formats reveal dates, but the library fails if asked for them where there are none.
      boolean hasFormats =
          Collections.list(zip.getEntries()).stream()
              .anyMatch(part -> part.getName().endsWith("styles.xml"));
      ReadingOptions options = new ReadingOptions(hasFormats, true);
      try (var workbook = new ReadableWorkbook(new ByteArrayInputStream(bytes), options)) {
        List<Sheet> sheets = workbook.getSheets().toList();
        return chosen == null ? onlySheet(sheets, isHeader) : table(named(sheets, chosen));
      }
    } catch (InputException refusal) {
      throw refusal;
    } catch (IOException | RuntimeException damaged) {
      // The library reports a damaged workbook through many kinds of unchecked exception.
      throw new InputException(
          "The file is damaged or not an xlsx workbook. Save it as xlsx or CSV");
    }
  }

  private static void checkUnpackedSize(ZipFile zip) throws IOException {
    long allowance = (long) MOST_UNPACKED_MEGABYTES << 20;
    byte[] buffer = new byte[1 << 16];
    for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
      try (InputStream part = zip.getInputStream(entry)) {
        // The sizes that a zip file declares may be wrong, so count the bytes.
        for (int n = part.read(buffer); n > 0 && allowance >= 0; n = part.read(buffer)) {
          allowance -= n;
        }
      }
      if (allowance < 0) {
        throw new InputException(
            "The workbook is over the limit of " + MOST_UNPACKED_MEGABYTES + " MB unpacked");
      }
    }
  }

  private static Sheet named(List<Sheet> sheets, String chosen) {
    return Stream.concat(
            sheets.stream().filter(sheet -> sheet.getName().equalsIgnoreCase(chosen)),
            sheets.stream().filter(sheet -> chosen.equals(String.valueOf(sheet.getIndex() + 1))))
        .findFirst()
        .orElseThrow(
            () -> new InputException("--sheet \"" + chosen + "\" is none of " + names(sheets)));
  }

  private static Table onlySheet(List<Sheet> sheets, Predicate<Row> isHeader) throws IOException {
    List<Sheet> filled = new ArrayList<>();
    List<Sheet> headed = new ArrayList<>();
    for (Sheet sheet : sheets) {
      boolean isVisible = sheet.getVisibility() == SheetVisibility.VISIBLE;
      List<Row> rows = isVisible ? table(sheet).rows() : List.of();
      if (!rows.isEmpty()) {
        filled.add(sheet);
      }
      if (rows.stream().anyMatch(isHeader)) {
        headed.add(sheet);
      }
    }
    if (filled.size() < 2) {
      return table(filled.isEmpty() ? sheets.get(0) : filled.get(0));
    }
    if (headed.size() != 1) {
      throw new InputException(
          "The workbook has several sheets: " + names(filled) + ". Choose one with --sheet");
    }
    Table table = table(headed.get(0));
    List<String> warnings = new ArrayList<>(table.warnings());
    warnings.add(
        "Of the sheets "
            + names(filled)
            + ", only "
            + names(headed)
            + " has the columns of studies, and it was read. --sheet chooses another.");
    return new Table(table.format(), "", table.rows(), warnings);
  }

  private static Table table(Sheet sheet) throws IOException {
    List<Row> rows = new ArrayList<>();
    List<Integer> hidden = new ArrayList<>();
    try (var stream = sheet.openStream()) {
      stream.forEach(
          source -> {
            Table.checkSize(rows.size() + 1, source.getCellCount());
            Row row = new Row(source.getRowNum(), source.stream().map(Workbook::cell).toList());
            if (!row.isBlank()) {
              rows.add(row);
              if (source.isHidden()) {
                hidden.add(row.number());
              }
            }
          });
    }
    List<String> warnings =
        hidden.isEmpty()
            ? List.of()
            : List.of(
                "Hidden or filtered rows are read like any other ("
                    + hidden.size()
                    + ", the first being row "
                    + hidden.get(0)
                    + "). --skip-rows leaves rows out.");
    return new Table("xlsx, sheet " + names(List.of(sheet)), "", rows, warnings);
  }

  private static Cell cell(org.dhatim.fastexcel.reader.@Nullable Cell source) {
    if (source == null) {
      return Cell.EMPTY;
    }
    if (source.getValue() instanceof BigDecimal number) {
      // Some locales turn a typed 1.5 into the first of May, stored as a count of days.
      return isDate(source) ? Cell.ofText("a date or time") : new Cell(number.toString(), true);
    }
    if (source.getValue() == null && source.getFormula() != null) {
      // A formula that was never calculated is not a missing value.
      return Cell.ofText("=" + source.getFormula());
    }
    String text = source.getText();
    if (text.isEmpty() && source.getRawValue() != null) {
      text = source.getRawValue();
    }
    return Cell.ofText(text);
  }

  private static boolean isDate(org.dhatim.fastexcel.reader.Cell source) {
    Integer id = source.getDataFormatId();
    String format = source.getDataFormatString();
    boolean isBuiltInDate = id != null && ((id >= 14 && id <= 22) || (id >= 45 && id <= 47));
    return isBuiltInDate
        || (format != null
            && !format.equalsIgnoreCase("Standard")
            && DATE_PARTS.matcher(FORMAT_LITERALS.matcher(format).replaceAll("")).find());
  }

  private static String names(List<Sheet> sheets) {
    return sheets.stream().map(s -> '"' + s.getName() + '"').collect(Collectors.joining(", "));
  }
}
