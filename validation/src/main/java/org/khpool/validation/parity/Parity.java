package org.khpool.validation.parity;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Notice;
import org.khpool.pooling.Solver;
import org.khpool.studies.InputException;

/** Replays stored cases through the engine, and compares every field. */
final class Parity {
  static final double ALLOWED = 1e-8;
  static final double ALLOWED_IN_TAILS = 1e-10;

  /** Columns of the tail cases that are arguments, not results. */
  private static final Set<String> ARGUMENTS = Set.of("x", "level");

  private Parity() {}

  static Findings check(List<StoredCase> cases) {
    return Findings.merge(cases.parallelStream().map(Parity::check).toList());
  }

  static Findings check(StoredCase stored) {
    try {
      if (!stored.error().isEmpty()) {
        return checkFailure(stored);
      }
      return isThroughOrigin(stored)
          ? checkThroughOrigin(stored)
          : compare(stored, stored.kind().replay(stored));
    } catch (InputException e) {
      return fault(stored, "metafor has a result, but khpool refuses: " + e.getMessage());
    } catch (DamagedReferenceException e) {
      return fault(stored, "the stored case " + e.getMessage());
    }
  }

  /** Where metafor stops with an error, khpool must refuse too, or say that it fell back. */
  private static Findings checkFailure(StoredCase stored) {
    boolean saysSo;
    try {
      saysSo = stored.kind() == Kind.FITS && asMetaforSeesIt(stored).solver() == Solver.EXACT;
    } catch (InputException refusal) {
      saysSo = true;
    }
    return saysSo
        ? new Findings(1, List.of(), List.of())
        : fault(
            stored, "khpool gives a result without remark, but metafor says: " + stored.error());
  }

  /** Whether this is a case in which metafor wrongly centres the effects, and that matters. */
  static boolean isThroughOrigin(StoredCase stored) {
    return stored.kind() == Kind.FITS
        && !stored.data().hasIntercept()
        && meanEffect(stored) != 0
        && stored.fit().notices().stream().anyMatch(n -> n.kind() == Notice.Kind.THROUGH_ORIGIN);
  }

  /**
   * A deliberate difference, held to its explanation: metafor's heterogeneity must be khpool's for
   * the centred effects, and its coefficients khpool's at that tau2. The referee checks the rest.
   */
  private static Findings checkThroughOrigin(StoredCase stored) {
    Fit centred = asMetaforSeesIt(stored);
    Map<String, double[]> fields = new LinkedHashMap<>(FitReplay.fit(centred));
    fields.keySet().retainAll(Set.of("k", "p", "tau2", "se.tau2", "QE", "QEp", "I2", "H2"));
    Fit atThatTau2 = stored.analysis().withTau2(centred.tau2()).fit(stored.studies());
    fields.put("b", ReferenceFile.required(FitReplay.fit(atThatTau2), "b"));
    return measure(stored, fields);
  }

  private static Fit asMetaforSeesIt(StoredCase stored) {
    if (!isThroughOrigin(stored)) {
      return stored.fit();
    }
    double mean = meanEffect(stored);
    double[] centred = Arrays.stream(stored.data().get("yi")).map(y -> y - mean).toArray();
    return stored.analysis().fit(stored.studies().withEffects(centred));
  }

  private static double meanEffect(StoredCase stored) {
    return Arrays.stream(stored.data().get("yi")).average().orElse(0);
  }

  static Findings compare(StoredCase stored, Map<String, double[]> actual) {
    for (String name : stored.fields().keySet()) {
      if (!actual.containsKey(name) && !ARGUMENTS.contains(name)) {
        return fault(stored, "khpool has no field " + name);
      }
    }
    return measure(stored, actual);
  }

  private static Findings measure(StoredCase stored, Map<String, double[]> actual) {
    List<Measurement> measurements = new ArrayList<>();
    for (Map.Entry<String, double[]> field : actual.entrySet()) {
      double[] expected = ReferenceFile.required(stored.fields(), field.getKey());
      if (expected.length != field.getValue().length) {
        return fault(stored, field.getKey() + " has another length than expected");
      }
      measurements.add(worstElement(stored, field.getKey(), expected, field.getValue()));
    }
    return new Findings(1, measurements, List.of());
  }

  private static Measurement worstElement(
      StoredCase stored, String field, double[] expected, double[] actual) {
    int worst = 0;
    double largest = 0;
    for (int i = 0; i < expected.length; i++) {
      double error = Measurement.relativeError(expected[i], actual[i], 0);
      if (error > largest) {
        error = Measurement.relativeError(expected[i], actual[i], Floors.of(stored, field, i));
      }
      if (error > largest) {
        largest = error;
        worst = i;
      }
    }
    boolean byMethod = stored.kind() == Kind.FITS || stored.kind() == Kind.TAILS;
    return new Measurement(
        stored.describe(),
        byMethod ? stored.method() : stored.kind().label(),
        field,
        expected[worst],
        actual[worst],
        largest,
        stored.kind() == Kind.TAILS ? ALLOWED_IN_TAILS : ALLOWED,
        stored::call);
  }

  private static Findings fault(StoredCase stored, String message) {
    return new Findings(1, List.of(), List.of(stored.describe() + ": " + message));
  }
}
