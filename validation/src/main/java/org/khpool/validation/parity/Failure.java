package org.khpool.validation.parity;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Notice;

/**
 * The causes for which metafor stops with an error. Where only its search fails, khpool must fall
 * back on the exact fit; for the others, its refusal or warning must name the cause.
 */
@SuppressWarnings("ImmutableEnumChecker") // The lists are immutable.
enum Failure {
  SCORING("Fisher scoring algorithm did not converge", null, "REML", "ML", "EB"),
  ITERATED_DL("Iterative DL estimator did not converge", null, "DLIT"),
  ITERATED_SJ("Iterative SJ estimator did not converge", null, "SJIT"),
  SEARCH_BOUND("Value of 'tau2.max' too low", null, "PM", "PMM", "GENQM"),
  ZERO_VARIANCE(
      "Division by zero when|\\w+ estimator cannot be used .* non-positive", "`vi` is zero"),
  INFINITE_WEIGHTS("Infinite weights (are )?not allowed", "`weights` is infinite");

  private final Pattern message;
  private final Optional<String> refusal;
  private final List<String> methods;

  Failure(String message, @Nullable String refusal, String... methods) {
    this.message = Pattern.compile(message);
    this.refusal = Optional.ofNullable(refusal);
    this.methods = List.of(methods);
  }

  /** Returns the cause of this message, if it is one that this method can have. */
  static Optional<Failure> of(String error, String method) {
    return Arrays.stream(values())
        .filter(failure -> failure.message.matcher(error).lookingAt())
        .filter(failure -> failure.methods.isEmpty() || failure.methods.contains(method))
        .findFirst();
  }

  /** Whether a fit that fell back on the exact solution has a right to, and names this cause. */
  boolean isNamedBy(Fit fallback) {
    return refusal.isEmpty()
        || (this == ZERO_VARIANCE && Explanations.has(fallback, Notice.Kind.ZERO_VARIANCE));
  }

  /** Whether khpool's reason for refusing names this cause. */
  boolean isNamedBy(String reason) {
    return refusal.filter(reason::startsWith).isPresent();
  }
}
