package org.khpool.validation.audit.review;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.khpool.studies.InputException;
import org.khpool.validation.audit.columns.ReadingOptions;
import org.khpool.validation.audit.text.Wording;
import org.khpool.validation.table.Archive;
import org.khpool.validation.table.InputFile;
import org.khpool.validation.table.Table;
import org.khpool.validation.table.Table.Row;

/** Finds the tables of RevMan Web's data package in a zip file or a folder. */
public final class DataPackage {
  private static final String ROWS = "data-rows.csv";
  private static final String TOTALS = "overall-estimates-and-settings.csv";
  private static final String SUBTOTALS = "subgroup-estimates.csv";
  private static final int DEEPEST = 4;
  private static final int MOST_FILES = 20_000;

  private final List<String> names;
  private final Function<String, byte[]> content;
  private final ReadingOptions options;

  private DataPackage(
      List<String> names, Function<String, byte[]> content, ReadingOptions options) {
    // macOS adds a hidden twin of each file to the zip files that it makes.
    this.names =
        names.stream().filter(name -> !name.matches("(.*[/\\\\])?\\._[^/\\\\]*")).sorted().toList();
    this.content = content;
    this.options = options;
  }

  public static Review inZip(Path path, Archive archive, ReadingOptions options) {
    return new DataPackage(
            archive.names(),
            name -> InputFile.withinLimit(archive.entry(name).orElseThrow()),
            options)
        .review(path, "is a zip file, but neither an xlsx workbook nor a RevMan data package");
  }

  public static Review inFolder(Path folder, ReadingOptions options) {
    try (Stream<Path> paths = Files.walk(folder.toRealPath(), DEEPEST)) {
      Path root = folder.toRealPath();
      List<String> names =
          paths
              .limit(MOST_FILES)
              .filter(path -> Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS))
              .map(path -> root.relativize(path).toString())
              .toList();
      return new DataPackage(names, name -> InputFile.read(root.resolve(name)), options)
          .review(folder, "is a folder, but no unpacked RevMan data package");
    } catch (IOException | UncheckedIOException unreadable) {
      throw new InputException("Cannot read the folder " + folder);
    }
  }

  private Review review(Path path, String otherwise) {
    List<String> found = ending(ROWS);
    if (found.isEmpty()) {
      throw new InputException(
          "%s %s: it has no file named *%s. Give a CSV, xlsx or rm5 file"
              .formatted(path, otherwise, ROWS));
    }
    if (found.size() > 1) {
      throw new InputException(
          "%s holds several data packages: %s. Give one".formatted(path, Wording.list(found)));
    }
    if (!ending("-parameters.csv").isEmpty()) {
      throw new InputException(
          "The data package is from a review of diagnostic tests, which is not read");
    }
    String stem = found.get(0).substring(0, found.get(0).length() - ROWS.length());
    return new WebTables(
            table(found.get(0), WebTables::isHeaderOfRows),
            beside(stem + TOTALS),
            beside(stem + SUBTOTALS))
        .review(path, "RevMan Web data package");
  }

  private List<String> ending(String suffix) {
    return names.stream().filter(name -> name.toLowerCase(Locale.ROOT).endsWith(suffix)).toList();
  }

  private Optional<RevManTable> beside(String wanted) {
    return names.stream()
        .filter(wanted::equalsIgnoreCase)
        .findFirst()
        .map(name -> table(name, WebTables::isHeaderOfEstimates));
  }

  private RevManTable table(String name, Predicate<Row> isHeader) {
    try {
      Table table = Table.read(content.apply(name), options.sheet(), options.encoding(), isHeader);
      return RevManTable.of(table, isHeader, options.decimal())
          .orElseThrow(() -> new InputException("It lacks the columns that RevMan Web writes"))
          .named(name);
    } catch (InputException fault) {
      throw new InputException("In " + name + ": " + fault.reason());
    }
  }
}
