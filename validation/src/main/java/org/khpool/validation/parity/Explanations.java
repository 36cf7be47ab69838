package org.khpool.validation.parity;

import static org.khpool.validation.parity.ReferenceFile.required;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Notice;

/** The known differences from metafor, each as the fields that its explanation predicts. */
final class Explanations {
  static final String THROUGH_ORIGIN =
      "A regression through the origin. metafor's heterogeneity must be khpool's for the centred"
          + " effects, and its coefficients khpool's at that tau2.";

  static final String OTHER_STOP =
      "GENQM with the real CompQuadForm, whose error of 1e-10 can decide a tie at the start of"
          + " metafor's search and so move its stop. Its tau2 must be within the search's"
          + " tolerance of the exact one, and the other fields khpool's at that tau2.";

  /** R's default for uniroot(). */
  private static final double SEARCH_TOLERANCE = 0x1p-13;

  private Explanations() {}

  /** Whether this is a case in which metafor wrongly centres the effects, and that matters. */
  static boolean isThroughOrigin(StoredCase stored) {
    return stored.kind() == Kind.FITS
        && !stored.data().hasIntercept()
        && meanEffect(stored) != 0
        && has(stored.fit(), Notice.Kind.THROUGH_ORIGIN);
  }

  /** The referee checks khpool's own results for these cases. */
  static Map<String, double[]> throughOrigin(StoredCase stored) {
    Fit centred = asMetaforSeesIt(stored);
    Map<String, double[]> fields = FitReplay.fit(centred);
    fields.keySet().retainAll(Set.of("k", "p", "tau2", "se.tau2", "QE", "QEp", "I2", "H2"));
    fields.put("b", required(at(stored, centred.tau2()), "b"));
    return fields;
  }

  /** Returns the fields at metafor's tau2, if its search may have stopped there. */
  static Optional<Map<String, double[]>> atOtherStop(StoredCase stored) {
    if (!stored.version().hasRealCompQuadForm()
        || !stored.kind().isFit()
        || !stored.method().equals("GENQM")
        || stored.analysis().fixedTau2().isPresent()) {
      return Optional.empty();
    }
    double tau2 = required(stored.fields(), "tau2")[0];
    double tolerance = stored.options().settings("control").getOrDefault("tol", SEARCH_TOLERANCE);
    if (!(Math.abs(tau2 - stored.fit().exactTau2()) <= tolerance)) {
      return Optional.empty();
    }
    Map<String, double[]> fields = at(stored, tau2);
    // A tau2 that is given is no parameter, and these count the parameters.
    fields.keySet().removeAll(Set.of("tau2", "AIC", "BIC", "AICc", "pi.riley"));
    return Optional.of(fields);
  }

  static Fit asMetaforSeesIt(StoredCase stored) {
    if (!isThroughOrigin(stored)) {
      return stored.fit();
    }
    double mean = meanEffect(stored);
    double[] centred = Arrays.stream(stored.data().get("yi")).map(y -> y - mean).toArray();
    return stored.analysis().fit(stored.studies().withEffects(centred));
  }

  static boolean has(Fit fit, Notice.Kind kind) {
    return fit.notices().stream().anyMatch(notice -> notice.kind() == kind);
  }

  private static Map<String, double[]> at(StoredCase stored, double tau2) {
    return FitReplay.fit(stored.analysis().withTau2(tau2).fit(stored.studies()));
  }

  private static double meanEffect(StoredCase stored) {
    return Arrays.stream(stored.data().get("yi")).average().orElse(0);
  }
}
