package org.khpool.validation.audit.text;

import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns typeset numbers into typed ones. */
public final class Typography {
  private static final Pattern DASH = Pattern.compile("[\\p{Pd}\\u2212]");
  private static final Pattern MIDDLE_DOT = Pattern.compile("[\\u00B7\\u2219\\u22C5\\u2027]");
  private static final Pattern SPACE = Pattern.compile("[\\p{Zs}\\s]+");
  private static final Pattern FULL_WIDTH = Pattern.compile("[\\uFF01-\\uFF5E]");

  private Typography() {}

  public static String plain(String text) {
    if (text.chars().allMatch(character -> character > ' ' && character < 0x7F)) {
      return text;
    }
    // Normalising everything would make a digit of a raised footnote mark.
    String narrow =
        FULL_WIDTH
            .matcher(text)
            .replaceAll(
                match ->
                    Matcher.quoteReplacement(
                        Normalizer.normalize(match.group(), Normalizer.Form.NFKC)));
    String dashed = DASH.matcher(narrow).replaceAll("-");
    return SPACE.matcher(MIDDLE_DOT.matcher(dashed).replaceAll(".")).replaceAll(" ").strip();
  }
}
