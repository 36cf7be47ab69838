package org.khpool.validation.audit;

import java.util.ArrayList;
import java.util.List;
import org.khpool.analysis.Reproduction.Entry;
import org.khpool.analysis.Reproduction.Outcome;

/** The audit for a reader: first how the file was read, then the results. */
final class TextReport {
  private final Audit audit;
  private final FitTables tables;
  private final List<String> lines = new ArrayList<>();

  private TextReport(Audit audit) {
    this.audit = audit;
    this.tables = new FitTables(audit);
  }

  static List<String> lines(Audit audit) {
    TextReport report = new TextReport(audit);
    report.addReading();
    report.addParagraph(audit.warnings().stream().map(warning -> "Note: " + warning).toList());
    audit.finding().ifPresentOrElse(report::addFinding, report::addEstimators);
    report.addParagraph(report.tables.notes());
    return report.lines;
  }

  private void addReading() {
    StudyFile file = audit.file();
    Columns columns = file.columns();
    List<String> roles = new ArrayList<>();
    columns
        .labels()
        .forEach(at -> roles.add("study name = " + Columns.describe(columns.header(), at)));
    columns
        .numeric()
        .keySet()
        .forEach(role -> roles.add(role.description() + " = " + columns.describe(role)));
    lines.add(
        "File:     "
            + file.path()
            + " ("
            + file.format()
            + "; header in row "
            + columns.header().number()
            + ")");
    lines.add("Columns:  " + String.join(", ", roles));
    file.boundsLevel()
        .ifPresent(
            level ->
                lines.add(
                    "Bounds:   read as " + Wording.percent(level) + " normal-theory intervals"));
    lines.add("Scale:    " + audit.scale().description());
    lines.add("Studies:  " + file.rows().size());
    file.leftOut()
        .forEach(
            left -> lines.add("Left out: " + columns.describe(left.row()) + ": " + left.reason()));
    audit
        .reported()
        .ifPresent(
            text ->
                lines.add(
                    "Reported: "
                        + text.normalised()
                        + " at "
                        + Wording.percent(audit.level())
                        + ", rounded to the digits shown"));
  }

  private void addEstimators() {
    addTable(
        "Every estimator, with "
            + Wording.percent(audit.level())
            + " confidence intervals"
            + (audit.scale() == Scale.AS_IS ? ":" : " (tau2 on the log scale):"),
        tables.estimators());
  }

  private void addFinding(Finding finding) {
    if (finding.verdict() == Finding.Verdict.REPRODUCED) {
      addTable(
          "Reproduced. The reported numbers are given by:", tables.outcomes(finding.matches()));
    } else {
      addParagraph(
          List.of("Not reproduced. Matching estimators and tests, with the data as given: none."));
      addSlip(
          finding,
          Entry.STANDARD_ERRORS_AS_VARIANCES,
          "this file's standard errors are really variances");
      addSlip(
          finding,
          Entry.VARIANCES_AS_STANDARD_ERRORS,
          "this file's variances are really standard errors");
      addTable("The nearest, with the data as given:", tables.outcomes(finding.nearest()));
    }
    addParagraph(
        List.of(
            "knha is Knapp-Hartung and z the conventional interval; docs/audit.md lists the rest."));
  }

  private void addSlip(Finding finding, Entry slip, String innocentReading) {
    List<Outcome> matches =
        finding.matches().stream().filter(match -> match.candidate().entry() == slip).toList();
    if (!matches.isEmpty()) {
      addTable(
          "Only a slip gives the reported numbers: " + slip.description() + ".",
          tables.outcomes(matches));
      lines.add("The match may also be chance, or mean that " + innocentReading + ".");
    }
  }

  private void addTable(String title, List<String> table) {
    addParagraph(List.of(title));
    lines.addAll(table);
  }

  private void addParagraph(List<String> paragraph) {
    if (!paragraph.isEmpty()) {
      lines.add("");
      lines.addAll(paragraph);
    }
  }
}
