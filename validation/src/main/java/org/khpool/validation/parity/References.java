package org.khpool.validation.parity;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A directory of stored metafor outputs, with whatever is wrong with its files. */
final class References {
  private final List<StoredCase> cases = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();
  private Map<String, DataSet> dataSets = Map.of();
  private Map<String, String> header = Map.of();

  private References() {}

  static References read(Path directory) {
    References references = new References();
    references.open(
        directory.resolve("datasets.csv"),
        file -> {
          references.header = file.header();
          references.dataSets = DataSet.allIn(file);
        });
    for (Kind kind : Kind.values()) {
      references.open(directory.resolve(kind.label() + ".csv"), file -> references.add(kind, file));
    }
    return references;
  }

  private void open(Path path, Consumer<ReferenceFile> use) {
    try {
      ReferenceFile file = ReferenceFile.read(path);
      if (file.rows().isEmpty()) {
        throw new DamagedReferenceException("has no cases");
      }
      if (!file.intact()) {
        // Its cases are still replayed, to show what changed.
        faults.add(path + " is damaged: it does not have the checksum in its header");
      }
      use.accept(file);
    } catch (DamagedReferenceException e) {
      faults.add(path + " " + e.getMessage());
    }
  }

  private void add(Kind kind, ReferenceFile file) {
    String then = file.header().getOrDefault("then", "");
    file.rows().forEach(row -> cases.add(StoredCase.of(kind, row, dataSets, then)));
  }

  List<StoredCase> cases() {
    return cases;
  }

  List<String> faults() {
    return faults;
  }

  List<DataSet> dataSets() {
    return List.copyOf(dataSets.values());
  }

  /** Returns the version of "R", "metafor", "metadat" or the "format" that wrote the files. */
  String version(String of) {
    return header.getOrDefault(of, "unknown");
  }
}
