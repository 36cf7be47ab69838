package org.khpool.validation.parity;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/** Where reference files are: on disk, or among this program's resources. */
sealed interface Folder {
  /** The checkout, if the launcher started this program. */
  static Optional<Path> checkout() {
    return Optional.ofNullable(System.getProperty("khpool.home")).map(Path::of);
  }

  /** The stored references: those of the checkout, and otherwise the jar's. */
  static Folder stored() {
    return checkout()
        .<Folder>map(root -> new OnDisk(root.resolve("validation/references")))
        .orElse(new InJar("/org/khpool/validation/references"));
  }

  Folder child(String name);

  Folder sibling(String name);

  /** Returns a file's name for messages. */
  String nameOf(String file);

  /**
   * Returns a file's contents.
   *
   * @throws NoSuchFileException if there is no such file
   */
  byte[] read(String file) throws IOException;

  boolean has(String file);

  /** A directory. */
  record OnDisk(Path path) implements Folder {
    @Override
    public Folder child(String name) {
      return new OnDisk(path.resolve(name));
    }

    @Override
    public Folder sibling(String name) {
      return new OnDisk(path.toAbsolutePath().normalize().resolveSibling(name));
    }

    @Override
    public String nameOf(String file) {
      return path.resolve(file).toString();
    }

    @Override
    public byte[] read(String file) throws IOException {
      return Files.readAllBytes(path.resolve(file));
    }

    @Override
    public boolean has(String file) {
      return Files.isRegularFile(path.resolve(file));
    }
  }

  /** A folder of resources. */
  record InJar(String path) implements Folder {
    @Override
    public Folder child(String name) {
      return new InJar(path + "/" + name);
    }

    @Override
    public Folder sibling(String name) {
      return new InJar(path.substring(0, path.lastIndexOf('/') + 1) + name);
    }

    @Override
    public String nameOf(String file) {
      return "The jar's " + path.substring(path.lastIndexOf('/') + 1) + "/" + file;
    }

    @Override
    public byte[] read(String file) throws IOException {
      try (InputStream in = Folder.class.getResourceAsStream(path + "/" + file)) {
        if (in == null) {
          throw new NoSuchFileException(nameOf(file));
        }
        return in.readAllBytes();
      }
    }

    @Override
    public boolean has(String file) {
      return Folder.class.getResource(path + "/" + file) != null;
    }
  }
}
