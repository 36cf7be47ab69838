package org.khpool.validation.audit;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.khpool.analysis.Reported;
import org.khpool.analysis.Reported.Rounded;
import org.khpool.studies.InputException;

/**
 * A result as a paper prints it. Each number is taken to be rounded at its last digit.
 *
 * @param text what the user typed
 * @param level the confidence level, if the text gives one
 */
record ReportedText(String text, Reported numbers, Optional<Double> level) {
  private static final int LONGEST = 200;
  private static final String CI =
      "(?:C\\.?I\\.?|IC|KI|confidence (?:interval|limits)(?: ?[(\\[]CI[)\\]])?)";
  private static final String PERCENT = "(?<![\\d.])([5-9]\\d(?:[.,]\\d+)?) ?%";
  private static final Pattern LEVEL =
      Pattern.compile("(?i)" + PERCENT + "[ -]?" + CI + "|" + CI + " ?" + PERCENT + "|\\b" + CI);
  private static final Pattern P_VALUE = Pattern.compile("(?i)[;,]? ?\\bp ?[<=>] ?[\\d.,]+");
  private static final Pattern THOUSANDS = Pattern.compile("[+-]? ?[1-9]\\d{0,2},\\d{3}");
  private static final Pattern WITH_POINTS = form("\\.");
  private static final Pattern WITH_COMMAS = form(",");

  static ReportedText parse(String text) {
    if (text.length() > LONGEST) {
      throw unreadable(text);
    }
    String plain = P_VALUE.matcher(Typography.plain(text)).replaceFirst("");
    Matcher label = LEVEL.matcher(plain);
    Optional<Double> level = Optional.empty();
    if (label.find()) {
      level =
          Optional.ofNullable(label.group(1) == null ? label.group(2) : label.group(1))
              .map(Level::ofPercent);
      plain = label.replaceFirst(" ");
    }
    Matcher parts = WITH_POINTS.matcher(plain);
    if (!parts.matches() && !parts.usePattern(WITH_COMMAS).matches()) {
      throw unreadable(text);
    }
    List<String> numbers =
        List.of(parts.group("estimate"), parts.group("lower"), parts.group("upper"));
    checkUnambiguous(text, numbers, parts.group("between"));
    try {
      Reported reported =
          new Reported(rounded(numbers.get(0)), rounded(numbers.get(1)), rounded(numbers.get(2)));
      return new ReportedText(text, reported, level);
    } catch (InputException impossible) {
      throw new InputException(
          "--reported %s was read as %s from %s to %s, which is not an estimate inside an interval"
              .formatted(Wording.quote(text), numbers.get(0), numbers.get(1), numbers.get(2)));
    }
  }

  /** Returns the numbers as they were read, with the digits that they were given. */
  String normalised() {
    return "%s [%s, %s]"
        .formatted(digits(numbers.estimate()), digits(numbers.lower()), digits(numbers.upper()));
  }

  private static Pattern form(String mark) {
    String number = "(?:[+-] ?)?(?:\\d+(?:" + mark + "\\d+)?|\\.\\d+)(?:[eE][+-]?\\d{1,2})?";
    return Pattern.compile(
        "[(\\[]?(?:\\p{L}[\\p{L}' ]*[=:, ]*)?"
            + ("(?<estimate>" + number + ")[ ,;:=(\\[]+")
            + ("(?<lower>" + number + ")(?<between> ?(?:[-,;:~]|(?i:to|bis|\u00E0)) ?| )")
            + ("(?<upper>" + number + ")[ )\\].]*"));
  }

  private static void checkUnambiguous(String text, List<String> numbers, String between) {
    String start = "--reported " + Wording.quote(text) + " is ambiguous: ";
    if (between.equals(" -") && numbers.get(1).startsWith("-") && !numbers.get(2).startsWith("-")) {
      throw new InputException(
          start + "the last dash may be a minus sign. Put \"to\" between the bounds");
    }
    if (between.equals(",") && numbers.get(1).contains(",") != numbers.get(2).contains(",")) {
      throw new InputException(start + "which comma parts the bounds? Put \"to\" between them");
    }
    List<String> withCommas = numbers.stream().filter(number -> number.contains(",")).toList();
    if (!withCommas.isEmpty()
        && withCommas.stream().allMatch(n -> THOUSANDS.matcher(n).matches())) {
      String first = withCommas.get(0);
      throw new InputException(
          start
              + "write %s as %s or as %s"
                  .formatted(first, first.replace(",", ""), first.replace(',', '.')));
    }
  }

  private static Rounded rounded(String number) {
    BigDecimal value = new BigDecimal(number.replace(" ", "").replace(',', '.'));
    return new Rounded(value.doubleValue(), value.scale());
  }

  private static String digits(Rounded number) {
    return BigDecimal.valueOf(number.value())
        .setScale(number.digits(), RoundingMode.HALF_EVEN)
        .toPlainString();
  }

  private static InputException unreadable(String text) {
    // Java turns what the locale cannot decode into replacement characters.
    String advice =
        text.contains("\uFFFD") ? ", in plain ASCII as this terminal is not set to UTF-8" : "";
    return new InputException(
        "Cannot read --reported "
            + Wording.quote(text)
            + ". Give an estimate and two bounds without units or thousands separators, such as"
            + " \"0.49 [0.33, 0.73]\""
            + advice);
  }
}
