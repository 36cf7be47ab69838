package org.khpool.inference;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.khpool.internal.inference.AdHoc;
import org.khpool.internal.inference.Hybrid;
import org.khpool.internal.inference.Iqwig6;
import org.khpool.internal.inference.KnappHartung;
import org.khpool.internal.inference.Method;
import org.khpool.internal.inference.Methods;
import org.khpool.internal.inference.Wald;
import org.khpool.internal.inference.WaldWithT;
import org.khpool.internal.inference.inversion.Inversion;
import org.khpool.internal.inference.robust.ClusterRobust;
import org.khpool.studies.InputException;

/**
 * How standard errors, tests and intervals are formed. The choice never changes tau2 or the
 * heterogeneity statistics, and only {@link #INVERSION} has an estimate of its own. Later releases
 * may add constants.
 *
 * <p>Below, q = sum w_i (y_i - x_i'b)^2 / (k - p), and t has k - p degrees of freedom.
 */
public enum Inference {
  /** The conventional Wald test: variance (X'WX)^-1 and the normal distribution. */
  Z(new Wald()),
  /** Knapp-Hartung: the Wald variance times q, and t. */
  KNHA(new KnappHartung()),
  /** Knapp-Hartung with max(1, q), so never narrower than {@link #Z}. */
  ADHOC(new AdHoc()),
  /** The Wald variance, and t. */
  T(new WaldWithT()),
  /** Whichever of {@link #KNHA} and {@link #Z} gives the wider interval. */
  HYBRID(new Hybrid()),
  /**
   * {@link #KNHA}, but {@link #T} where the Knapp-Hartung interval is narrower than the Wald
   * interval with the DerSimonian-Laird estimator. Not defined with moderators.
   */
  IQWIG6(new Iqwig6()),
  /**
   * Inverts a simulated test of the mean and tau2 together, and so covers at least at its level
   * whatever tau2 is. Its estimate is DerSimonian-Laird's, and it has no standard error. For plain
   * pooling of up to 1,000 studies; costly.
   */
  INVERSION(new Inversion()),
  /**
   * The CR2 cluster-robust variance with Satterthwaite's degrees of freedom. Unless the studies
   * have clusters, each is its own. Costly.
   */
  ROBUST(new ClusterRobust());

  private final String label = name().toLowerCase(Locale.ROOT);

  Inference(Method method) {
    Methods.register(name(), method);
  }

  /** Returns every kind that is not {@linkplain #isCostly() costly}: the ones to loop over. */
  public static List<Inference> quick() {
    return Arrays.stream(values()).filter(inference -> !inference.isCostly()).toList();
  }

  /** Returns whether it takes much longer than the fit itself. */
  public boolean isCostly() {
    return Methods.of(this).isCostly();
  }

  /** Returns the name used for {@code test} in R. */
  public String label() {
    return label;
  }

  /**
   * Returns the inference with this label; "hksj" is another spelling of "knha".
   *
   * @throws InputException if there is none
   */
  public static Inference named(String label) {
    for (Inference inference : values()) {
      if (inference.label().equalsIgnoreCase(label)) {
        return inference;
      }
    }
    if (label.equalsIgnoreCase("hksj")) {
      return KNHA;
    }
    String known = Arrays.stream(values()).map(Inference::label).collect(Collectors.joining(", "));
    throw new InputException("Unknown `test` \"" + label + "\"; use one of " + known);
  }
}
