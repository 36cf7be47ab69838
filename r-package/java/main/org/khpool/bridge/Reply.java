package org.khpool.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.khpool.inference.Estimate;
import org.khpool.inference.Interval;
import org.khpool.inference.OmnibusTest;
import org.khpool.pooling.Notice;

/**
 * Named results for R, packed into one array: the number of fields, the length of the text, each
 * field's length, the encoded text, and the fields' elements, except those of {@link Parcels}.
 *
 * <p>The text's first line names the numeric fields. Each further line is "name TAB string", and
 * lines of the same name make a character vector.
 */
final class Reply {
  /** Separators, and whatever is not ASCII. Only an echoed argument could have one. */
  private static final Pattern UNSENDABLE = Pattern.compile("[^ -~]");

  private final StringBuilder names = new StringBuilder();
  private final StringBuilder strings = new StringBuilder();
  private final List<double[]> fields = new ArrayList<>();

  Reply put(String name, double... values) {
    names.append(fields.isEmpty() ? "" : " ").append(name);
    fields.add(values);
    return this;
  }

  Reply flag(String name, boolean value) {
    return put(name, value ? 1 : 0);
  }

  /** Adds zero-based positions as R counts them. */
  Reply positions(String name, int[] positions) {
    double[] values = new double[positions.length];
    Arrays.setAll(values, i -> positions[i] + 1);
    return put(name, values);
  }

  <T> Reply each(String name, List<T> items, ToDoubleFunction<T> value) {
    double[] values = new double[items.size()];
    Arrays.setAll(values, i -> value.applyAsDouble(items.get(i)));
    return put(name, values);
  }

  Reply intervals(String prefix, List<Interval> intervals) {
    return each(prefix + ".lb", intervals, Interval::lower)
        .each(prefix + ".ub", intervals, Interval::upper);
  }

  /** Adds the columns that every table of estimates has. */
  Reply estimates(String prefix, List<Estimate> estimates) {
    return each(prefix + "estimate", estimates, Estimate::value)
        .each(prefix + "se", estimates, Estimate::standardError)
        .each(prefix + "zval", estimates, Estimate::statistic)
        .each(prefix + "ddf", estimates, b -> finiteOrMissing(b.degreesOfFreedom()))
        .each(prefix + "pval", estimates, Estimate::pValue)
        .each(prefix + "ci.lb", estimates, b -> b.interval().lower())
        .each(prefix + "ci.ub", estimates, b -> b.interval().upper());
  }

  Reply test(String name, OmnibusTest test) {
    return put(name, test.statistic()).put(name + "p", test.pValue());
  }

  Reply text(String name, String value) {
    strings
        .append('\n')
        .append(name)
        .append('\t')
        .append(UNSENDABLE.matcher(value).replaceAll("?"));
    return this;
  }

  <T> Reply texts(String name, List<T> items, Function<T, String> value) {
    items.forEach(item -> text(name, value.apply(item)));
    return this;
  }

  Reply notices(List<Notice> notices) {
    return texts("notice.kind", notices, Reply::kind)
        .texts("notice", notices, Notice::message)
        .texts(
            "notice.studies",
            notices,
            n -> n.studies().stream().map(i -> (i + 1) + " ").collect(Collectors.joining()));
  }

  Reply error(String reason, int... studies) {
    return text("error", reason).positions("error.studies", studies);
  }

  static String kind(Notice notice) {
    return notice.kind().name().toLowerCase(Locale.ROOT);
  }

  static double finiteOrMissing(double value) {
    return Double.isInfinite(value) ? Double.NaN : value;
  }

  /** Each number holds seven ASCII characters as digits in base 128, the first one lowest. */
  private static double[] encode(String text) {
    double[] numbers = new double[(text.length() + 6) / 7];
    for (int i = 0; i < text.length(); i++) {
      numbers[i / 7] += (double) ((long) text.charAt(i) << (7 * (i % 7)));
    }
    return numbers;
  }

  double[] pack() {
    double[] text = encode(names.toString() + strings);
    int at = 2 + fields.size() + text.length;
    int size = at;
    for (double[] field : fields) {
      size += field.length < Parcels.SHORTEST ? field.length : 0;
    }
    double[] packed = new double[size];
    packed[0] = fields.size();
    packed[1] = text.length;
    System.arraycopy(text, 0, packed, 2 + fields.size(), text.length);
    for (int position = 1; position <= fields.size(); position++) {
      double[] field = fields.get(position - 1);
      if (field.length < Parcels.SHORTEST) {
        packed[1 + position] = field.length;
        System.arraycopy(field, 0, packed, at, field.length);
        at += field.length;
      } else {
        packed[1 + position] = Parcels.MARK;
        Parcels.deposit(position, field);
      }
    }
    return packed;
  }
}
