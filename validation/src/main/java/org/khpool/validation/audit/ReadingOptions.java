package org.khpool.validation.audit;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags that say how to read the file. */
final class ReadingOptions {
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
  void check() {
    if (Stream.of(ratio, logRatio, asIs).filter(given -> given).count() > 1) {
      throw new InputException("Give only one of --ratio, --log-ratio and --as-is");
    }
    boolean bounds = lower != null || upper != null;
    if (Stream.of(variance != null, standardError != null, bounds).filter(given -> given).count()
        > 1) {
      throw new InputException("Give only one of --variance, --se, and --lower with --upper");
    }
  }

  /** Returns the column that the user chose for this role. */
  Optional<String> column(Role role) {
    return Optional.ofNullable(
        switch (role) {
          case STUDY -> study;
          case EFFECT -> effect;
          case VARIANCE -> variance;
          case STANDARD_ERROR -> standardError;
          case LOWER -> lower;
          case UPPER -> upper;
        });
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
