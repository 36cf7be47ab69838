package org.khpool.validation.audit;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.khpool.studies.InputException;
import org.khpool.validation.audit.columns.Header;
import org.khpool.validation.audit.columns.ReadingOptions;
import org.khpool.validation.audit.findings.FileAudit;
import org.khpool.validation.audit.findings.Request;
import org.khpool.validation.audit.review.DataPackage;
import org.khpool.validation.audit.review.RevMan5Numbering;
import org.khpool.validation.audit.review.RevMan5Table;
import org.khpool.validation.audit.review.Review;
import org.khpool.validation.audit.review.Rm5File;
import org.khpool.validation.audit.review.WebTables;
import org.khpool.validation.audit.sheet.StudyFile;
import org.khpool.validation.audit.text.Level;
import org.khpool.validation.audit.text.Wording;
import org.khpool.validation.table.Archive;
import org.khpool.validation.table.InputFile;
import org.khpool.validation.table.Table;
import org.khpool.validation.table.Table.Row;

/** Hands a file to the reader of its format, which is told from its content. */
record Inputs(Path path, ReadingOptions options, Request request) {
  FileAudit audit() {
    options.check();
    if (Files.isDirectory(path)) {
      return ofReview(DataPackage.inFolder(path, options));
    }
    byte[] bytes = InputFile.read(path);
    return Archive.isZip(bytes) ? ofArchive(Archive.of(bytes)) : ofFile(bytes);
  }

  private FileAudit ofArchive(Archive archive) {
    if (archive.isWorkbook()) {
      return ofTable(Table.read(archive, options.sheet(), this::isHeader));
    }
    if (archive.entry("mimetype").isPresent()) {
      throw new InputException("The file is an OpenDocument file. Save it as xlsx or CSV");
    }
    List<String> reviews =
        archive.names().stream()
            .filter(
                name ->
                    name.toLowerCase(Locale.ROOT).endsWith(".rm5") && !name.startsWith("__MACOSX"))
            .toList();
    return reviews.size() == 1
        ? ofFile(InputFile.withinLimit(archive.entry(reviews.get(0)).orElseThrow()))
        : ofReview(DataPackage.inZip(path, archive, options));
  }

  private FileAudit ofFile(byte[] bytes) {
    Optional<String> xml = InputFile.xml(bytes, options.encoding());
    if (xml.isEmpty()) {
      return ofTable(Table.read(bytes, options.sheet(), options.encoding(), this::isHeader));
    }
    if (options.sheet() != null || options.decimal() != null) {
      throw new InputException("--sheet and --decimal are for tables, but the file is XML");
    }
    return ofReview(Rm5File.read(path, xml.get()));
  }

  /** With flags that say how to read its cells, a RevMan export is a table like any other. */
  private FileAudit ofTable(Table read) {
    Table table = RevMan5Numbering.restored(read);
    if (flagsForTables().isEmpty()
        && options.conditions().stream().allMatch(one -> Review.identifiesAnalyses(one.column()))) {
      Optional<Review> review =
          WebTables.readRows(path, table, options.decimal())
              .or(() -> RevMan5Table.read(path, table, options.decimal()));
      if (review.isPresent()) {
        return ofReview(review.get());
      }
      if (table.rows().stream().anyMatch(WebTables::isHeaderOfEstimates)) {
        throw new InputException(
            "The file holds a review's pooled results, but not its studies. Give the data package's zip file or folder");
      }
    }
    return FileAudit.of(
        StudyFile.read(path, table, options, request.level().orElse(Level.USUAL)), request);
  }

  private FileAudit ofReview(Review review) {
    if (!flagsForTables().isEmpty()) {
      throw new InputException(
          "A review is read under its own settings, so leave out "
              + Wording.list(flagsForTables()));
    }
    return FileAudit.of(review.where(options.conditions()), request);
  }

  private List<String> flagsForTables() {
    List<String> flags = new ArrayList<>(options.tableFlags());
    if (!options.by().stream().allMatch(Review::identifiesAnalyses)) {
      flags.add("--by");
    }
    return flags;
  }

  private boolean isHeader(Row row) {
    return Header.isComplete(row, options)
        || WebTables.isHeaderOfRows(row)
        || RevMan5Table.isHeader(row);
  }
}
