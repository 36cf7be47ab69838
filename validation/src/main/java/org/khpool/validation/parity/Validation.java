package org.khpool.validation.parity;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Everything that one run of {@code validate} found. */
record Validation(
    References references,
    List<Part> parts,
    List<RefereeCheck.Distance> distances,
    List<Measurement> stanIsOff) {
  /**
   * One comparison.
   *
   * @param allowed the tolerance, in words
   */
  record Part(String name, String allowed, Findings findings) {
    String summary() {
      return "%s: %s cases, %s disagreements, largest error %s (allowed: %s)"
          .formatted(
              name,
              findings.cases(),
              findings.disagreements().size(),
              Digits.scientific(findings.largestError()),
              allowed);
    }
  }

  static Validation run(Path metaforDirectory, Path bayesDirectory) {
    References references = References.read(metaforDirectory);
    List<StoredCase> cases = references.cases();
    RefereeCheck referee = RefereeCheck.of(cases);
    BayesCheck bayes = BayesCheck.of(bayesDirectory);
    List<Part> parts =
        List.of(
            new Part(
                "Against metafor",
                "1e-8",
                Parity.check(cases.stream().filter(c -> c.kind() != Kind.TAILS).toList())),
            new Part("Exact solver against the referee", "1e-10", referee.findings()),
            new Part(
                "Distribution tails against R",
                "1e-10",
                Parity.check(cases.stream().filter(c -> c.kind() == Kind.TAILS).toList())),
            new Part(
                "Bayesian models against Stan and JAGS", "4 Monte Carlo errors", bayes.findings()));
    return new Validation(references, parts, referee.metafor(), bayes.stanIsOff());
  }

  Part metafor() {
    return parts.get(0);
  }

  Part referee() {
    return parts.get(1);
  }

  Part tails() {
    return parts.get(2);
  }

  Part bayes() {
    return parts.get(3);
  }

  /** Returns every reason why the run fails; none if it passes. */
  List<String> problems() {
    List<String> problems = new ArrayList<>(references.faults());
    for (Part part : parts) {
      if (part.findings.cases() == 0) {
        problems.add(part.name + ": there are no cases");
      }
      problems.addAll(part.findings.disagreements());
    }
    return problems;
  }

  String verdict() {
    int problems = problems().size();
    return problems == 0
        ? "PASS: no disagreement, apart from the differences that the report explains"
        : "FAIL: " + problems + (problems == 1 ? " problem" : " problems");
  }

  String versions() {
    return "khpool %s on Java %s; references from metafor %s, metadat %s and R %s, in format %s"
        .formatted(
            Objects.requireNonNullElse(
                Validation.class.getPackage().getImplementationVersion(), "(unpackaged)"),
            System.getProperty("java.version"),
            references.version("metafor"),
            references.version("metadat"),
            references.version("R"),
            references.version("format"));
  }
}
