package org.khpool.validation.parity;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * A stored table: "# key: value" lines, then CSV in which "^" repeats the cell above.
 *
 * @param intact whether the table has the checksum that its header records
 */
record ReferenceFile(Map<String, String> header, List<Map<String, String>> rows, boolean intact) {
  private static final String FORMAT = "1";
  private static final CSVFormat TABLE =
      CSVFormat.RFC4180.builder().setHeader().setSkipHeaderRecord(true).get();

  static ReferenceFile read(Path path) {
    if (!Files.isRegularFile(path)) {
      throw new DamagedReferenceException("is missing");
    }
    try {
      Map<String, String> header = new LinkedHashMap<>();
      StringBuilder body = new StringBuilder();
      for (String line : Files.readAllLines(path)) {
        int colon = line.indexOf(": ");
        if (!line.startsWith("#")) {
          body.append(line).append('\n');
        } else if (colon > 0) {
          header.putIfAbsent(line.substring(1, colon).strip(), line.substring(colon + 2));
        }
      }
      if (!FORMAT.equals(header.get("format"))) {
        throw new DamagedReferenceException("is not in reference format " + FORMAT);
      }
      String table = body.toString();
      return new ReferenceFile(header, parse(table), md5(table).equals(header.get("md5")));
    } catch (IOException | UncheckedIOException | IllegalArgumentException e) {
      throw new DamagedReferenceException("is not readable as UTF-8 CSV", e);
    }
  }

  /** Parses space-separated numbers as R prints them. */
  static double[] numbers(String cell) {
    try {
      return Arrays.stream(cell.split(" "))
          .mapToDouble(
              text ->
                  text.equals("NA")
                      ? Double.NaN
                      : Double.parseDouble(text.replace("Inf", "Infinity")))
          .toArray();
    } catch (NumberFormatException e) {
      throw new DamagedReferenceException("has a cell that is not numbers: \"" + cell + "\"", e);
    }
  }

  /** Returns an entry that the format requires. */
  static <V> V required(Map<String, V> entries, String name) {
    V value = entries.get(name);
    if (value == null) {
      throw new DamagedReferenceException("lacks \"" + name + "\"");
    }
    return value;
  }

  private static List<Map<String, String>> parse(String table) throws IOException {
    List<Map<String, String>> rows = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(table, TABLE)) {
      Map<String, String> above = Map.of();
      for (CSVRecord record : parser) {
        if (!record.isConsistent()) {
          throw new DamagedReferenceException(
              "has the wrong number of cells in row " + record.getRecordNumber());
        }
        Map<String, String> row = record.toMap();
        for (Map.Entry<String, String> cell : row.entrySet()) {
          if (cell.getValue().equals("^")) {
            cell.setValue(required(above, cell.getKey()));
          }
        }
        rows.add(row);
        above = row;
      }
    }
    return rows;
  }

  private static String md5(String text) {
    try {
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has MD5", e);
    }
  }
}
