package org.khpool.validation.parity;

import java.util.Locale;
import java.util.Map;

/** The kinds of stored case. Each has a file of its name. */
enum Kind {
  FITS,
  PROFILES,
  EGGER,
  LEAVE1OUT,
  CUMULATIVE,
  SUBGROUPS,
  PERMUTATIONS,
  EFFECTS,
  TAILS;

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns khpool's value of every field. */
  Map<String, double[]> replay(StoredCase stored) {
    return switch (this) {
      case FITS -> FitReplay.fit(stored.fit());
      case PROFILES -> FollowUpReplay.profile(stored.fit());
      case EGGER -> FollowUpReplay.egger(stored.fit());
      case LEAVE1OUT -> FollowUpReplay.leaveOneOut(stored.fit());
      case CUMULATIVE -> FollowUpReplay.cumulative(stored.fit());
      case SUBGROUPS -> FollowUpReplay.subgroups(stored.fit(), stored.data().get("group"));
      case PERMUTATIONS -> FollowUpReplay.permutation(stored.fit());
      case EFFECTS -> InputReplay.effects(stored);
      case TAILS -> InputReplay.tails(stored);
    };
  }
}
