package org.khpool.validation.parity;

import java.util.List;
import java.util.Locale;
import org.jsoup.nodes.Element;
import org.khpool.inference.Inference;
import org.khpool.validation.coverage.CoverageStudy;
import org.khpool.validation.coverage.CoverageStudy.Design;

/** The report's section on how often each interval holds the true effect. */
final class CoverageSection {
  private static final List<Inference> SHOWN =
      List.of(Inference.Z, Inference.KNHA, Inference.ADHOC, Inference.INVERSION);

  private CoverageSection() {}

  static void write(Element body, CoverageCheck coverage) {
    body.appendElement("h2").text("Real coverage of the 95% intervals");
    body.appendElement("p").text(CoverageStudy.METHOD);
    body.appendElement("p")
        .text(
            "Each cell has the lowest coverage over tau2, and in brackets the mean width as a"
                + " multiple of Knapp-Hartung's. Only the inversion interval is judged; the others"
                + " are shaded yellow where they fall short.");
    Element table = HtmlTables.table(body, "Variances", "k");
    SHOWN.forEach(test -> table.child(0).appendElement("th").text(test.label()));
    for (Design design : coverage.designs()) {
      Element row = HtmlTables.row(table, design.variances(), design.k());
      for (Inference test : SHOWN) {
        row.appendElement("td")
            .text(
                CoverageCheck.percent(design.lowestCoverage(test))
                    + String.format(Locale.ROOT, " (%.2f)", design.relativeWidth(test)))
            .addClass(
                design.keepsLevel(test) ? "good" : test == Inference.INVERSION ? "fail" : "short");
      }
    }
  }
}
