package org.khpool.validation.parity;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.lessThan;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Notice;

/** The whole of {@code validate}, on the stored references. It needs no R. */
class StoredOutputsTest {
  private static Validation validation;

  @BeforeAll
  static void run() {
    validation = Validation.run(Path.of("references/metafor"), Path.of("references/bayes"));
  }

  @Test
  void theFilesAreWhole() {
    assertThat(validation.references().faults(), empty());
  }

  @Test
  void everyFieldAgreesWithMetafor() {
    assertAgrees(validation.metafor(), 17_000);
  }

  @Test
  void theExactSolverAgreesWithTheReferee() {
    assertAgrees(validation.referee(), 3_500);
  }

  @Test
  void tailsAgreeWithR() {
    assertAgrees(validation.tails(), 40);
    double smallest =
        validation.references().cases().stream()
            .filter(stored -> stored.kind() == Kind.TAILS)
            .flatMapToDouble(stored -> Arrays.stream(stored.fields().get("pval")))
            .min()
            .orElseThrow();
    assertThat(smallest, allOf(greaterThan(0.0), lessThan(1.1e-300)));
  }

  @Test
  void theBayesianModelsAgreeWithStanAndJags() {
    assertAgrees(validation.bayes(), 12);
  }

  @Test
  void theCasesAreBroad() {
    List<DataSet> sets =
        validation.references().dataSets().stream()
            .filter(d -> d.variables().containsKey("yi"))
            .toList();
    assertThat(
        sets.stream().filter(d -> d.isPublished() && d.moderatorCount() == 0).count(),
        greaterThanOrEqualTo(100L));
    assertThat(
        sets.stream().filter(d -> d.moderatorCount() > 0).count(), greaterThanOrEqualTo(15L));
    long combinations =
        validation.references().cases().stream()
            .filter(stored -> stored.kind() == Kind.FITS)
            .map(stored -> stored.method() + stored.test())
            .distinct()
            .count();
    assertEquals(Estimator.values().length * 4L, combinations);
  }

  /** The warning must come exactly where the referee finds a bound off by over 1%. */
  @Test
  void theInexactNoticeFollowsTheReferee() {
    List<RefereeCheck.Distance> fitted =
        validation.distances().stream()
            .filter(d -> !Double.isNaN(d.bound()) && !Parity.isThroughOrigin(d.stored()))
            .toList();
    assertThat(fitted.stream().filter(d -> d.bound() > 0.01).toList(), not(empty()));
    for (RefereeCheck.Distance distance : fitted) {
      boolean warns =
          distance.stored().fit().notices().stream().anyMatch(n -> n.kind() == Notice.Kind.INEXACT);
      assertEquals(distance.bound() > 0.01, warns, distance.stored().describe());
    }
  }

  @Test
  void theReportOpensWithTheVerdictAndLoadsNothing() throws IOException {
    Document report = Jsoup.parse(new HtmlReport(validation).html());
    assertThat(report.select("p").first().text(), startsWith("PASS"));
    assertThat(report.select("[src], [href], script"), empty());
    assertThat(report.select("svg rect"), not(empty()));
    assertThat(report.select("pre").eachText(), everyItem(containsString("library(metafor)")));
    assertThat(
        report.text(), allOf(containsString("KH variance"), containsString("A negative variance")));
  }

  private static void assertAgrees(Validation.Part part, int leastCases) {
    assertThat(part.findings().disagreements(), empty());
    assertThat(part.findings().cases(), greaterThanOrEqualTo(leastCases));
  }
}
