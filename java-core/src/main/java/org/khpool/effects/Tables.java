package org.khpool.effects;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.khpool.studies.Studies;

/** The 2x2 tables behind the effects of some studies, for methods that pool counts. */
public final class Tables implements Studies.Source {
  private final Measure measure;
  private final Conventions conventions;
  private final List<Table> observed;
  private final double[] added;

  private Tables(Measure measure, Conventions conventions, List<Table> observed, double[] added) {
    this.measure = measure;
    this.conventions = conventions;
    this.observed = observed;
    this.added = added;
  }

  /**
   * Returns the tables in these data. {@link Effects#studies()} attaches them by itself.
   *
   * @param data the counts of two groups
   * @param conventions those under which the effects were computed
   * @param added the constant that each study's cells got, as from {@link Effects#added()}
   */
  public static Tables of(RawData data, Conventions conventions, double[] added) {
    Measure measure = data.measure().from(Layout.TABLE);
    new Check(data.size()).notNegative("added", added);
    List<Table> tables =
        IntStream.range(0, data.size())
            .mapToObj(data::row)
            .map(row -> new Table(row[0], row[1], row[2], row[3]))
            .toList();
    return new Tables(measure, conventions, tables, added.clone());
  }

  /** Returns the tables that these studies carry, if any. */
  public static Optional<Tables> behind(Studies studies) {
    return studies.source().filter(Tables.class::isInstance).map(Tables.class::cast);
  }

  /** Returns the measure of the studies' effects. */
  public Measure measure() {
    return measure;
  }

  /** Returns the conventions under which those were computed. */
  public Conventions conventions() {
    return conventions;
  }

  /** Returns the tables as they were observed. */
  public List<Table> observed() {
    return observed;
  }

  /** Returns the tables with their zero-cell corrections. */
  public List<Table> corrected() {
    return IntStream.range(0, size()).mapToObj(i -> observed.get(i).plus(added[i])).toList();
  }

  @Override
  public int size() {
    return observed.size();
  }

  @Override
  public Tables select(int... positions) {
    return new Tables(
        measure,
        conventions,
        Arrays.stream(positions).mapToObj(observed::get).toList(),
        Arrays.stream(positions).mapToDouble(i -> added[i]).toArray());
  }
}
