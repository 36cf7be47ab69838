package org.khpool.validation.audit.columns;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.khpool.effects.Measure;
import org.khpool.studies.InputException;
import org.khpool.validation.audit.data.MeasureNames;
import org.khpool.validation.audit.data.Scale;
import org.khpool.validation.audit.text.DecimalMark;
import org.khpool.validation.audit.text.Level;
import org.khpool.validation.audit.text.RowNumbers;
import org.khpool.validation.audit.text.Wording;
import org.khpool.validation.table.Table.Row;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags that say how to read the file. */
public final class ReadingOptions {
  @Option(
      names = "--measure",
      paramLabel = "NAME",
      converter = MeasureName.class,
      description =
          "The effect measure, computed from raw data if the file has them: OR, RR, RD, PETO; MD, SMD, ROM; IRR, IRD; ZCOR, COR; PLO, PR, PLN, PAS; HR.")
  @Nullable Measure measure;

  @Option(
      names = "--where",
      paramLabel = "COLUMN=VALUE",
      converter = Where.class,
      description = "Read only these rows; in a review, such as analysis=1.2. May be repeated.")
  List<Condition> conditions = new ArrayList<>();

  @Option(
      names = "--by",
      paramLabel = "COLUMN",
      description = "Make an analysis for each value of this column. May be repeated.")
  List<String> by = new ArrayList<>();

  @Option(
      names = "--pool-all",
      description = "Do not split the rows by a column such as \"outcome\".")
  boolean poolsAll;

  @Option(
      names = "--ratio",
      description = "The file holds ratios (OR, RR, HR): pool their logarithms.")
  boolean ratio;

  @Option(
      names = "--log-ratio",
      description = "The file holds log ratios; the paper reports ratios.")
  boolean logRatio;

  @Option(names = "--as-is", description = "Pool and compare the effects as they stand.")
  boolean asIs;

  @Option(
      names = {"--effect", "--yi"},
      paramLabel = "COLUMN",
      description = "The effects. A COLUMN is a name, or a position from 1.")
  @Nullable String effect;

  @Option(
      names = {"--variance", "--vi"},
      paramLabel = "COLUMN",
      description = "Their variances,")
  @Nullable String variance;

  @Option(
      names = {"--se", "--sei"},
      paramLabel = "COLUMN",
      description = "or their standard errors,")
  @Nullable String standardError;

  @Option(names = "--lower", paramLabel = "COLUMN", description = "or their lower bounds")
  @Nullable String lower;

  @Option(names = "--upper", paramLabel = "COLUMN", description = "and upper bounds.")
  @Nullable String upper;

  @Option(
      names = "--columns",
      paramLabel = "ROLE=COLUMN",
      split = ",",
      hideParamSyntax = true,
      description =
          "Raw data, by metafor's names, such as ai=deaths,n1i=treated,ci=4,n2i=5. Others: bi, di, m1i, sd1i, m2i, sd2i, t1i, t2i, ri, xi, mi, ni.")
  Map<String, String> rawColumns = new LinkedHashMap<>();

  @Option(names = "--study", paramLabel = "COLUMN", description = "The studies' names.")
  @Nullable String study;

  @Option(
      names = "--study-level",
      paramLabel = "LEVEL",
      converter = Level.class,
      description = "The level of the bounds in the file (default: as their header says, or 95).")
  @Nullable Double studyLevel;

  @Option(
      names = "--skip-rows",
      paramLabel = "ROWS",
      split = ",",
      converter = Rows.class,
      hideParamSyntax = true,
      description = "Leave out these rows, such as 4,15-18.")
  List<RowNumbers> skipped = new ArrayList<>();

  @Option(
      names = "--keep-rows",
      paramLabel = "ROWS",
      split = ",",
      converter = Rows.class,
      hideParamSyntax = true,
      description = "These rows are studies, though named like totals.")
  List<RowNumbers> kept = new ArrayList<>();

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The file's decimal mark, where 1,234 could be either.")
  @Nullable DecimalMark decimal;

  @Option(names = "--sheet", paramLabel = "SHEET", description = "The sheet's name or number.")
  @Nullable String sheet;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = Encoding.class,
      description = "The encoding, if not Unicode or Windows-1252.")
  @Nullable Charset encoding;

  /** Refuses flags that contradict each other. */
  public void check() {
    if (Stream.of(ratio, logRatio, asIs).filter(given -> given).count() > 1) {
      throw new InputException("Give only one of --ratio, --log-ratio and --as-is");
    }
    boolean bounds = lower != null || upper != null;
    if (Stream.of(variance != null, standardError != null, bounds).filter(given -> given).count()
        > 1) {
      throw new InputException("Give only one of --variance, --se, and --lower with --upper");
    }
    if (measure != null && !measure.isRatio() && (ratio || logRatio)) {
      throw new InputException(
          "--measure " + measure + " is no ratio, so leave out --ratio and --log-ratio");
    }
  }

  /** Returns the flags that say how to read a table's cells, which a review says for itself. */
  public List<String> tableFlags() {
    Map<String, Boolean> flags = new LinkedHashMap<>();
    Stream.of(Role.values()).forEach(role -> flags.put(role.flag(), column(role).isPresent()));
    flags.put("--measure", measure != null);
    flags.put("--ratio", ratio);
    flags.put("--log-ratio", logRatio);
    flags.put("--as-is", asIs);
    flags.put("--pool-all", poolsAll);
    flags.put("--study-level", studyLevel != null);
    flags.put("--skip-rows", !skipped.isEmpty());
    flags.put("--keep-rows", !kept.isEmpty());
    return flags.keySet().stream().filter(flag -> flags.getOrDefault(flag, false)).toList();
  }

  public Optional<Measure> measure() {
    return Optional.ofNullable(measure);
  }

  public List<Condition> conditions() {
    return conditions;
  }

  public List<String> by() {
    return by;
  }

  public boolean poolsAll() {
    return poolsAll;
  }

  /** Returns the scale that a flag asks for. */
  public Optional<Scale> scale() {
    return Optional.ofNullable(
        ratio ? Scale.RATIO : logRatio ? Scale.LOG_RATIO : asIs ? Scale.AS_IS : null);
  }

  public Optional<Double> studyLevel() {
    return Optional.ofNullable(studyLevel);
  }

  /** Returns the ranges of --skip-rows and --keep-rows. */
  public List<RowNumbers> namedRows() {
    return Stream.concat(skipped.stream(), kept.stream()).toList();
  }

  public boolean skips(Row row) {
    return skipped.stream().anyMatch(range -> range.contains(row.number()));
  }

  public boolean keeps(Row row) {
    return kept.stream().anyMatch(range -> range.contains(row.number()));
  }

  public @Nullable DecimalMark decimal() {
    return decimal;
  }

  public @Nullable String sheet() {
    return sheet;
  }

  public @Nullable Charset encoding() {
    return encoding;
  }

  boolean namesEffectColumns() {
    return effect != null || Role.PRECISION.stream().anyMatch(role -> column(role).isPresent());
  }

  Map<Role, String> rawColumns() {
    Map<Role, String> columns = new EnumMap<>(Role.class);
    rawColumns.forEach((key, column) -> columns.put(rawRole(key), column.strip()));
    return columns;
  }

  private static Role rawRole(String key) {
    String name = key.strip().replace("x1i", "ai").replace("x2i", "ci");
    List<Role> roles = Stream.of(Role.values()).filter(Role::isRaw).toList();
    return roles.stream()
        .filter(role -> role.key().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "--columns does not know %s. Use %s"
                        .formatted(
                            Wording.quote(key),
                            Wording.list(roles.stream().map(Role::key).toList()))));
  }

  /** Returns the column that the user chose for this role. */
  public Optional<String> column(Role role) {
    return Optional.ofNullable(
        switch (role) {
          case STUDY -> study;
          case EFFECT -> effect;
          case VARIANCE -> variance;
          case STANDARD_ERROR -> standardError;
          case LOWER -> lower;
          case UPPER -> upper;
          default -> rawColumns.isEmpty() ? null : rawColumns().get(role);
        });
  }

  static final class MeasureName implements ITypeConverter<Measure> {
    @Override
    public Measure convert(String name) {
      return MeasureNames.findAny(name)
          .filter(
              found -> Layout.of(found).isPresent() || found == Measure.HR || found == Measure.GEN)
          .orElseThrow(
              () ->
                  new TypeConversionException(
                      Wording.quote(name) + " is not a measure that audit reads"));
    }
  }

  static final class Where implements ITypeConverter<Condition> {
    @Override
    public Condition convert(String text) {
      return Condition.parse(text);
    }
  }

  static final class Rows implements ITypeConverter<RowNumbers> {
    @Override
    public RowNumbers convert(String text) {
      return RowNumbers.parse(text);
    }
  }

  static final class Encoding implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name);
      } catch (IllegalArgumentException unknown) {
        throw new TypeConversionException(Wording.quote(name) + " is not a known encoding");
      }
    }
  }
}
