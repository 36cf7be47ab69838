package org.khpool.validation.audit;

import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** The two ways of writing 1,234.5: each one's decimal mark is the other's thousands separator. */
enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  private final char mark;
  private final String separators;
  private final Pattern form;

  DecimalMark(char mark, char thousands) {
    this.mark = mark;
    this.separators = "[" + thousands + " '\u2019]";
    String whole = "(\\d+|[1-9]\\d{0,2}(" + separators + "\\d{3}){1,6})";
    this.form =
        Pattern.compile(
            "([+-] ?)?(" + whole + "([" + mark + "]\\d*)?|[" + mark + "]\\d+)([eE][+-]?\\d+)?");
  }

  /** Returns the value of plain text, if it is a number when written this way. */
  OptionalDouble read(String text) {
    return form.matcher(text).matches()
        ? OptionalDouble.of(Double.parseDouble(text.replaceAll(separators, "").replace(mark, '.')))
        : OptionalDouble.empty();
  }
}
