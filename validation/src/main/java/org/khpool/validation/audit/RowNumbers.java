package org.khpool.validation.audit;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** A row number, or a range of them such as 15-18. */
record RowNumbers(int first, int last) {
  private static final Pattern FORM = Pattern.compile("(\\d{1,8})(?:-(\\d{1,8}))?");

  static RowNumbers parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (parts.matches()) {
      int first = Integer.parseInt(parts.group(1));
      int last = parts.group(2) == null ? first : Integer.parseInt(parts.group(2));
      if (first <= last) {
        return new RowNumbers(first, last);
      }
    }
    throw new TypeConversionException(Wording.quote(text) + " is not a row or a range such as 4-7");
  }

  boolean contains(int row) {
    return first <= row && row <= last;
  }
}
