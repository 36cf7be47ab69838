package org.khpool.validation.audit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.khpool.studies.InputException;
import org.khpool.validation.table.Table.Row;

/** A row taken as the header, and the columns that it offers for each role. */
final class Header {
  private static final List<Role> PRECISION =
      List.of(Role.VARIANCE, Role.STANDARD_ERROR, Role.LOWER, Role.UPPER);

  private final Row row;
  private final ReadingOptions options;
  private final List<ColumnName> names;

  Header(Row row, ReadingOptions options) {
    this.row = row;
    this.options = options;
    this.names = row.cells().stream().map(cell -> new ColumnName(cell.text())).toList();
  }

  /**
   * Returns the first complete header, or else the likeliest, whose columns() say what it lacks.
   */
  static Header find(List<Row> rows, ReadingOptions options) {
    return rows.stream()
        .map(row -> new Header(row, options))
        .filter(Header::isComplete)
        .findFirst()
        .or(
            () ->
                rows.stream()
                    .map(row -> new Header(row, options))
                    .max(Comparator.comparingLong(Header::likelihood)))
        .orElseThrow(() -> new InputException("The file is empty"));
  }

  boolean isComplete() {
    return offers(Role.EFFECT) && !precisionRoles().isEmpty();
  }

  /** Settles on one column for each role, or says which flag would. */
  Columns columns() {
    for (Role role : Role.values()) {
      if (options.column(role).isPresent() && !offers(role)) {
        throw lacks(
            "column " + Wording.quote(options.column(role).get()) + " for " + role.flag(), "");
      }
    }
    if (!offers(Role.EFFECT)) {
      throw lacks("column of effects", ". Name it with --effect");
    }
    List<Role> precision = precisionRoles();
    if (precision.isEmpty()) {
      throw lacks(
          "variance, standard error or pair of interval bounds",
          ". Name them with --variance, --se, or --lower and --upper");
    }
    Map<Role, Integer> positions = new EnumMap<>(Role.class);
    positions.put(Role.EFFECT, only(Role.EFFECT));
    precision.forEach(role -> positions.put(role, only(role)));
    if (precision.size() > (precision.contains(Role.LOWER) ? 2 : 1)) {
      throw severalPrecisions(precision);
    }
    if (positions.values().stream().distinct().count() < positions.size()) {
      throw new InputException("The flags name one column for two different things");
    }
    return new Columns(row, positions, candidates(Role.STUDY));
  }

  /** A flag for one kind of precision rules out the other kinds. */
  private List<Role> precisionRoles() {
    boolean isChosen = PRECISION.stream().anyMatch(role -> options.column(role).isPresent());
    return Stream.of(
            List.of(Role.VARIANCE), List.of(Role.STANDARD_ERROR), List.of(Role.LOWER, Role.UPPER))
        .filter(roles -> !isChosen || roles.stream().anyMatch(r -> options.column(r).isPresent()))
        .filter(roles -> roles.stream().allMatch(this::offers))
        .flatMap(List::stream)
        .toList();
  }

  private boolean offers(Role role) {
    return !candidates(role).isEmpty();
  }

  private List<Integer> candidates(Role role) {
    return options
        .column(role)
        .map(this::matching)
        .orElseGet(() -> where(i -> names.get(i).suggests(role) && !isChosen(i)));
  }

  private boolean isChosen(int column) {
    return Arrays.stream(Role.values())
        .flatMap(role -> options.column(role).stream())
        .anyMatch(typed -> matching(typed).contains(column));
  }

  private List<Integer> matching(String typed) {
    if (typed.matches("\\d+")) {
      // A header has words in it; otherwise the first study would be lost as one.
      return where(
          i -> typed.equals(String.valueOf(i + 1)) && CellNumbers.isWords(row.cell(i).text()));
    }
    List<Integer> exact = where(i -> row.cell(i).text().equals(typed));
    return exact.isEmpty() ? where(i -> names.get(i).resembles(typed)) : exact;
  }

  private List<Integer> where(IntPredicate test) {
    return IntStream.range(0, names.size()).filter(test).boxed().toList();
  }

  private long likelihood() {
    long roles = Arrays.stream(Role.values()).filter(this::offers).count();
    boolean isWide = where(i -> !row.cell(i).text().isEmpty()).size() > 1;
    boolean hasNumbers = !where(i -> CellNumbers.isNumber(row.cell(i).text())).isEmpty();
    return hasNumbers ? 0 : 2 * roles + (isWide ? 1 : 0);
  }

  private int only(Role role) {
    List<Integer> candidates = candidates(role);
    if (candidates.size() > 1) {
      throw new InputException(
          "Row %s has several columns that could be the %s: %s. Choose one with %s, by name or number"
              .formatted(row.number(), role.description(), describe(candidates), role.flag()));
    }
    return candidates.get(0);
  }

  private InputException severalPrecisions(List<Role> roles) {
    List<String> flags =
        roles.stream()
            .filter(role -> role != Role.UPPER)
            .map(role -> role == Role.LOWER ? flag(role) + " " + flag(Role.UPPER) : flag(role))
            .toList();
    return new InputException(
        "Row %s gives the studies' precision in more than one way: %s. Choose with %s"
            .formatted(
                row.number(),
                describe(roles.stream().map(this::only).toList()),
                String.join(" or ", flags)));
  }

  private String flag(Role role) {
    return role.flag() + " " + Wording.quote(row.cell(only(role)).text());
  }

  private InputException lacks(String what, String advice) {
    return new InputException(
        "Found no %s. The header seems to be row %s, with %s%s"
            .formatted(
                what, row.number(), describe(where(i -> !row.cell(i).text().isEmpty())), advice));
  }

  private String describe(List<Integer> columns) {
    return Wording.list(columns.stream().map(column -> Columns.describe(row, column)).toList());
  }
}
