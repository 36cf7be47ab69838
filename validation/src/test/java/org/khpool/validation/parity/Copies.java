package org.khpool.validation.parity;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Copies of the stored references, for a test to spoil. */
record Copies(Path root) {
  static final Path STORED = Path.of("references");

  /** Copies files by their paths within the stored references, such as "bayes/jags.csv". */
  Copies add(String... files) {
    for (String file : files) {
      write(file, read(STORED.resolve(file)));
    }
    return this;
  }

  Copies addAll(String folder) throws IOException {
    try (Stream<Path> files = Files.list(STORED.resolve(folder))) {
      files.forEach(file -> add(folder + "/" + file.getFileName()));
    }
    return this;
  }

  Copies edit(String file, UnaryOperator<String> edit) {
    write(file, edit.apply(read(root.resolve(file))));
    return this;
  }

  /** Changes a file's rows, and gives it the checksum and count that go with them. */
  Copies forge(String file, UnaryOperator<List<String>> edit) {
    return edit(
        file,
        text -> {
          List<String> table = text.lines().filter(line -> !line.startsWith("#")).toList();
          List<String> rows = edit.apply(table.subList(1, table.size()));
          String body = join(Stream.concat(Stream.of(table.get(0)), rows.stream()));
          return join(text.lines().filter(line -> line.startsWith("#")))
                  .replaceFirst("# rows: .*", "# rows: " + rows.size())
                  .replaceFirst("# md5: .*", "# md5: " + ReferenceFile.md5(body))
              + body;
        });
  }

  Folder folder(String name) {
    return new Folder.OnDisk(root.resolve(name));
  }

  List<String> faults(String folder) {
    return References.in(folder(folder)).stream().flatMap(each -> each.faults().stream()).toList();
  }

  private static String join(Stream<String> lines) {
    return lines.collect(Collectors.joining("\n", "", "\n"));
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void write(String file, String text) {
    try {
      Files.createDirectories(root.resolve(file).getParent());
      Files.writeString(root.resolve(file), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
