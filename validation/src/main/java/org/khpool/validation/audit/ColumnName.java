package org.khpool.validation.audit;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the name of a column says about it. Letter case, spaces and punctuation do not count. */
final class ColumnName {
  /** What the name of an effect column says about its scale. */
  enum Kind {
    RATIO("a?or|a?rr|a?hr|irr|rom|(odds|risk|hazard|rate)?ratio|relativerisk"),
    LOG_RATIO("(log|ln)(" + RATIO.names.pattern() + ")|logodds"),
    DIFFERENCE(
        "[sw]?md|rd|(hedgess?)?g|(cohens?)?d|(std|standardi[sz]ed)?(mean|risk)?diff(erence)?"),
    /** The names that metafor and meta give to effects that are ready to be pooled. */
    ANALYSIS_SCALE("yi|te"),
    UNKNOWN("y|es|est|(effect|point)?estimate|(treatment)?effect(size)?|beta|coef(ficient)?");

    private final Pattern names;

    Kind(String names) {
      this.names = Pattern.compile(names);
    }
  }

  private static final String OF_EFFECT =
      "(of)?(yi?|te|es|effect(size)?|estimate|[sw]?md|rd|g|d|beta|log|ln|"
          + Kind.LOG_RATIO.names.pattern()
          + ")";
  private static final Pattern VARIANCE = precision("vi?|var|(sampling)?variance");
  private static final Pattern STANDARD_ERROR = precision("sei?|(std|standard)err(or)?");
  private static final Pattern LOWER = bound("lower|low|lo|lwr|lb|ll|lcl|lci|l");
  private static final Pattern UPPER = bound("upper|high|hi|upr|up|ub|ul|ucl|uci|u");
  private static final Pattern STUDY =
      Pattern.compile(
          "(study|trial)(name|label|id|orsubgroup)?|(first)?authors?(year)?|slab|studlab|label|name");
  private static final Pattern LEVEL =
      Pattern.compile("(?<![\\d.,])([5-9]\\d(?:[.,]\\d+)?(?= ?%)|80|90|95|99)(?![\\d])");
  private static final Pattern NOT_ALPHANUMERIC = Pattern.compile("[^\\p{L}\\p{N}]");

  private final String text;
  private final String key;

  ColumnName(String text) {
    this.text = text;
    this.key = key(text);
  }

  /** Returns whether this is the name that the user typed, give or take case and punctuation. */
  boolean resembles(String typed) {
    return !key.isEmpty() && key.equals(key(typed));
  }

  boolean suggests(Role role) {
    return switch (role) {
      case STUDY -> STUDY.matcher(key).matches();
      case EFFECT -> knownKind().isPresent();
      case VARIANCE -> VARIANCE.matcher(key).matches();
      case STANDARD_ERROR -> STANDARD_ERROR.matcher(key).matches();
      case LOWER -> isBound(LOWER);
      case UPPER -> isBound(UPPER);
    };
  }

  Kind kind() {
    return knownKind().orElse(Kind.UNKNOWN);
  }

  boolean mentionsLogarithm() {
    return key.contains("log") || key.contains("ln");
  }

  /** Returns the confidence level in a name such as "Lower 90% CI". */
  Optional<Double> level() {
    Matcher level = LEVEL.matcher(text);
    return level.find() ? Optional.of(Level.ofPercent(level.group(1))) : Optional.empty();
  }

  private Optional<Kind> knownKind() {
    for (Kind kind : Kind.values()) {
      if (kind.names.matcher(key).matches()) {
        return Optional.of(kind);
      }
    }
    return Optional.empty();
  }

  private boolean isBound(Pattern names) {
    // A lone letter is a bound in "L95", but could be anything without the level.
    return key.length() > 1 && names.matcher(key(LEVEL.matcher(text).replaceFirst(""))).matches();
  }

  private static String key(String text) {
    return NOT_ALPHANUMERIC.matcher(text.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  private static Pattern precision(String names) {
    return Pattern.compile("(" + names + ")(" + OF_EFFECT + ")?|" + OF_EFFECT + "(" + names + ")");
  }

  private static Pattern bound(String side) {
    String filler = "(ci|cl|conf|confidence|interval|bound|limit|or|rr|hr){0,4}";
    return Pattern.compile(filler + "(" + side + ")" + filler);
  }
}
