package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A folder of outputs of one version of metafor, with whatever is wrong with its files. */
final class References {
  private static final String DATA_SETS = "datasets.csv";
  private static final List<String> VERSIONS = List.of("format", "R", "metafor", "metadat");

  private final Folder folder;
  private final Map<String, ReferenceFile> files = new HashMap<>();
  private final List<StoredCase> cases = new ArrayList<>();
  private final IdentityHashMap<Map<String, String>, StoredCase> caseOfRow =
      new IdentityHashMap<>();
  private final List<String> faults = new ArrayList<>();
  private @Nullable References base;
  private Map<String, DataSet> dataSets = Map.of();
  private Map<String, String> header = Map.of();
  private int edition;

  private References(Folder folder, @Nullable References base, int leastEdition) {
    this.folder = folder;
    this.base = base;
    edition = leastEdition;
    open(DATA_SETS, DataSet.KEY, this::addDataSets);
    for (Kind kind : Kind.values()) {
      // Nobody can pass later references off as earlier ones while any of their files is there.
      edition = folder.has(kind.file()) ? Math.max(edition, kind.edition()) : edition;
    }
    for (Kind kind : Kind.values()) {
      if (kind.edition() <= edition) {
        open(kind.file(), StoredCase.KEY, file -> addCases(kind, file));
      }
    }
  }

  /** Reads the stored versions, oldest first. Each must have every kind of case. */
  static List<References> stored(Folder ofOldest) {
    References oldest = new References(ofOldest, null, Kind.LATEST_EDITION);
    return List.of(
        oldest, new References(ofOldest.sibling("metafor-5"), oldest, Kind.LATEST_EDITION));
  }

  /** Reads a folder from any release's generator, after its base if it holds only differences. */
  static List<References> in(Folder folder) {
    References references = new References(folder, null, 1);
    return references.base == null ? List.of(references) : List.of(references.base, references);
  }

  private void open(String name, List<String> keyColumns, Consumer<ReferenceFile> use) {
    Consumer<String> fault = problem -> faults.add(folder.nameOf(name) + " " + problem);
    try {
      ReferenceFile file = ReferenceFile.read(folder, name);
      if (file.isDifferences()) {
        file.verify(fault);
        file = file.over(baseFile(file, name), keyColumns);
      } else if (file.rows().isEmpty()) {
        throw new DamagedReferenceException("has no cases");
      } else {
        // The cases of a damaged file are still replayed, to show what changed.
        file.verify(fault);
        ReferenceFile.byKey(file.rows(), keyColumns);
      }
      files.put(name, file);
      use.accept(file);
    } catch (DamagedReferenceException e) {
      fault.accept(String.valueOf(e.getMessage()));
    }
  }

  private ReferenceFile baseFile(ReferenceFile differences, String name) {
    if (base == null) {
      String baseName = required(differences.header(), "base");
      if (!baseName.matches("\\w[\\w.-]*") || !isWhole(folder.sibling(baseName))) {
        throw new DamagedReferenceException("has no whole references beside it in " + baseName);
      }
      base = new References(folder.sibling(baseName), null, 1);
    }
    ReferenceFile file = base.files.get(name);
    if (file == null) {
      throw new DamagedReferenceException("holds the differences from a file that is unusable");
    }
    return file;
  }

  private static boolean isWhole(Folder folder) {
    List<String> names = new ArrayList<>(List.of(DATA_SETS));
    Arrays.stream(Kind.values()).map(Kind::file).filter(folder::has).forEach(names::add);
    return folder.has(DATA_SETS)
        && names.stream().noneMatch(name -> ReferenceFile.read(folder, name).isDifferences());
  }

  private void addDataSets(ReferenceFile file) {
    header = file.header();
    dataSets = DataSet.allIn(file);
    Map<String, DataSet> known = base == null ? Map.of() : base.dataSets;
    dataSets.replaceAll((name, own) -> own.equals(known.get(name)) ? known.get(name) : own);
    String stated = header.getOrDefault("edition", "1");
    if (!stated.matches("[1-9]") || Integer.parseInt(stated) > Kind.LATEST_EDITION) {
      throw new DamagedReferenceException("has cases of an unknown edition: " + stated);
    }
    edition = Math.max(edition, Integer.parseInt(stated));
  }

  private void addCases(Kind kind, ReferenceFile file) {
    for (String program : VERSIONS) {
      if (!header.isEmpty() && !version(program).equals(file.header().get(program))) {
        throw new DamagedReferenceException("and " + DATA_SETS + " differ in their " + program);
      }
    }
    MetaforVersion version = MetaforVersion.of(file.header());
    String then = file.header().getOrDefault("then", "");
    for (Map<String, String> row : file.rows()) {
      StoredCase shared = base == null ? null : base.caseOfRow.get(row);
      StoredCase stored =
          shared != null && shared.holdsFor(version, dataSets)
              ? shared
              : StoredCase.of(kind, row, dataSets, version, then);
      cases.add(stored);
      caseOfRow.put(row, stored);
    }
    Manifest.shortfall(kind.file(), Manifest.count(file.rows(), "method", "test"))
        .ifPresent(gap -> faults.add(folder.nameOf(kind.file()) + " " + gap));
  }

  /** Returns the cases. One that is the same as in the base is the same object. */
  List<StoredCase> cases() {
    return cases;
  }

  List<String> faults() {
    return faults;
  }

  List<DataSet> dataSets() {
    return List.copyOf(dataSets.values());
  }

  /** Returns the kinds of case that came after the generator that wrote these files. */
  List<Kind> laterKinds() {
    return Arrays.stream(Kind.values()).filter(kind -> kind.edition() > edition).toList();
  }

  boolean hasRealCompQuadForm() {
    return cases.stream().anyMatch(stored -> stored.version().hasRealCompQuadForm());
  }

  /** Returns the version of "R", "metafor", "metadat" or the "format" that wrote the files. */
  String version(String of) {
    return header.getOrDefault(of, "unknown");
  }
}
