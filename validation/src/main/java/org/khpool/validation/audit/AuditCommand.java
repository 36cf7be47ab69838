package org.khpool.validation.audit;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;
import org.khpool.validation.audit.columns.ReadingOptions;
import org.khpool.validation.audit.findings.FileAudit;
import org.khpool.validation.audit.findings.Request;
import org.khpool.validation.audit.report.JsonReport;
import org.khpool.validation.audit.report.TextReport;
import org.khpool.validation.audit.report.WebPage;
import org.khpool.validation.audit.text.Level;
import org.khpool.validation.audit.text.ReportedText;
import org.khpool.validation.audit.text.Wording;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code khpool audit}: how did this paper get its numbers? */
@Command(
    name = "audit",
    sortOptions = false,
    abbreviateSynopsis = true,
    description =
        "Recompute a Cochrane review, fit the studies in a file under every estimator, or find the analyses that give a paper's result.",
    footer = {
      "%nExamples:",
      "  khpool audit review.rm5 --html review.html",
      "  khpool audit counts.csv --measure OR --by outcome",
      "  khpool audit examples/bcg.csv --log-ratio --reported \"0.49 [0.33, 0.73]\""
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:The fits were printed, and every printed result was reproduced.",
      "1:A result was not reproduced, or only by a slip.",
      "2:The file or a flag is wrong or ambiguous.",
      "3:Internal error."
    })
public final class AuditCommand implements Callable<Integer> {
  private static final int NOT_REPRODUCED = 1;

  @Parameters(
      paramLabel = "FILE",
      description =
          "A review (rm5, RevMan's CSV, or a data package as zip or folder), or a CSV or xlsx table with a row per study: raw data, or an effect with its variance, standard error or interval. At most 10 MB.")
  String file = "";

  @Option(
      names = "--reported",
      paramLabel = "TEXT",
      description = "The estimate and interval as the paper prints them.")
  @Nullable String reported;

  @Option(
      names = "--level",
      paramLabel = "LEVEL",
      converter = Level.class,
      description = "The level of the pooled interval (default: as --reported says, or 95).")
  @Nullable Double level;

  @Option(
      names = "--inversion",
      description =
          "Add the interval by test inversion to every result. A lone analysis of up to 10 studies always has it.")
  boolean inversion;

  @Option(
      names = "--html",
      paramLabel = "PAGE",
      description = "Also write a web page with the verdicts and forest plots.")
  @Nullable String html;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Mixin ReadingOptions options = new ReadingOptions();

  @Spec CommandSpec spec = CommandSpec.create();

  /** Creates the command, whose fields picocli then fills. */
  public AuditCommand() {}

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    try {
      FileAudit audit = new Inputs(path(file), options, request()).audit();
      List<String> lines = json ? JsonReport.lines(audit) : TextReport.lines(audit);
      if (html != null) {
        write(WebPage.html(audit), path(html));
      }
      print(lines, out);
      if (html != null && !json) {
        print(List.of("", "Page: " + html), out);
      }
      return audit.hasFailure() ? NOT_REPRODUCED : ExitCode.OK;
    } catch (InputException fault) {
      String message = String.valueOf(fault.getMessage());
      print(List.of("khpool: " + message), spec.commandLine().getErr());
      if (json) {
        print(JsonReport.error(message), out);
      }
      return ExitCode.USAGE;
    }
  }

  private Request request() {
    Optional<ReportedText> result = Optional.ofNullable(reported).map(ReportedText::parse);
    Optional<Double> inText = result.flatMap(ReportedText::level);
    if (level != null && inText.isPresent() && !inText.get().equals(level)) {
      throw new InputException(
          "--level is %s, but --reported says %s"
              .formatted(Wording.percent(level), Wording.percent(inText.get())));
    }
    return new Request(Optional.ofNullable(level).or(() -> inText), result, inversion);
  }

  private void write(String page, Path target) {
    try {
      // With the two names swapped, or one left out, the page would replace a file of data.
      boolean isData = target.toString().matches("(?is).*\\.(csv|tsv|xlsx|rm5|zip)");
      if (Files.exists(target) && (isData || Files.isSameFile(target, path(file)))) {
        throw new InputException(
            "--html would overwrite " + target + ". Give the page a name of its own");
      }
      Files.write(target, page.getBytes(StandardCharsets.UTF_8));
    } catch (IOException unwritable) {
      throw new InputException("Cannot write the page " + target);
    }
  }

  private static Path path(String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException invalid) {
      throw new InputException(
          "The file name " + Wording.quote(name) + " cannot be used in this terminal's locale");
    }
  }

  /** All output passes here, so nothing in a file can steer the terminal. */
  private static void print(List<String> lines, PrintWriter writer) {
    lines.forEach(line -> writer.print(Wording.printable(line) + System.lineSeparator()));
    writer.flush();
  }
}
