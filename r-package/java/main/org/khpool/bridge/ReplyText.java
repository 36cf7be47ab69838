package org.khpool.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The text of a reply, as numbers. Its first line names the numeric fields. Each further line is
 * "name TAB string", and lines of the same name make a character vector.
 */
final class ReplyText {
  /** Enough for one fit. */
  static final int USUAL_FIELDS = 32;

  /** Separators, and whatever is not ASCII. Only an echoed argument could have one. */
  private static final Pattern UNSENDABLE = Pattern.compile("[^ -~]");

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Encoded(List<String> nameParts, String lines, double[] codes) {}

  /** One fit's reply has the text of the one before, and encoding it costs more than the fit. */
  private static volatile Encoded last = new Encoded(List.of(), "", new double[0]);

  private final List<String> nameParts = new ArrayList<>(2 * USUAL_FIELDS);
  private final StringBuilder lines = new StringBuilder();

  /** The parts are joined only if the text is new. */
  void addName(String stem, String ending) {
    nameParts.add(stem);
    nameParts.add(ending);
  }

  void addString(String name, String value) {
    lines.append('\n').append(name).append('\t').append(UNSENDABLE.matcher(value).replaceAll("?"));
  }

  /** The result must not be changed. */
  double[] encode() {
    Encoded known = last;
    if (!known.nameParts.equals(nameParts) || !known.lines.contentEquals(lines)) {
      known = new Encoded(new ArrayList<>(nameParts), lines.toString(), codes(join()));
      last = known;
    }
    return known.codes;
  }

  private CharSequence join() {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < nameParts.size(); i += 2) {
      text.append(i > 0 ? " " : "").append(nameParts.get(i)).append(nameParts.get(i + 1));
    }
    return text.append(lines);
  }

  /** Each number holds seven ASCII characters as digits in base 128, the first one lowest. */
  private static double[] codes(CharSequence text) {
    double[] numbers = new double[(text.length() + 6) / 7];
    for (int i = 0; i < text.length(); i++) {
      numbers[i / 7] += (double) ((long) text.charAt(i) << (7 * (i % 7)));
    }
    return numbers;
  }
}
