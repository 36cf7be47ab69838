package org.khpool.validation.audit;

import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.khpool.studies.InputException;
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
        "Fit the studies in a file under every estimator, or find the analyses that give a paper's result.",
    footer = {
      "%nExample:",
      "  khpool audit examples/bcg.csv --log-ratio --reported \"0.49 [0.33, 0.73]\""
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:The fits were printed, or the result was reproduced.",
      "1:The result was not reproduced, or only by a slip.",
      "2:The file or a flag is wrong or ambiguous.",
      "3:Internal error."
    })
public final class AuditCommand implements Callable<Integer> {
  private static final int NOT_REPRODUCED = 1;

  @Parameters(
      paramLabel = "FILE",
      description =
          "CSV, tab-separated text or xlsx with a header and a row per study: an effect with its variance, standard error or interval. At most 10 MB and 10000 studies.")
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
      Audit audit = audit();
      print(json ? JsonReport.lines(audit) : TextReport.lines(audit), out);
      boolean failed =
          audit.finding().filter(f -> f.verdict() != Finding.Verdict.REPRODUCED).isPresent();
      return failed ? NOT_REPRODUCED : ExitCode.OK;
    } catch (InputException fault) {
      String message = String.valueOf(fault.getMessage());
      print(List.of("khpool: " + message), spec.commandLine().getErr());
      if (json) {
        print(JsonReport.error(message), out);
      }
      return ExitCode.USAGE;
    }
  }

  private Audit audit() {
    Optional<ReportedText> result = Optional.ofNullable(reported).map(ReportedText::parse);
    double pooledLevel = pooledLevel(result.flatMap(ReportedText::level));
    StudyFile studies = StudyFile.read(path(), options, pooledLevel);
    return Audit.of(studies, pooledLevel, result, ScaleChoice.isOpen(options, studies));
  }

  private double pooledLevel(Optional<Double> inText) {
    if (level == null) {
      return inText.orElse(Level.USUAL);
    }
    if (inText.isPresent() && !inText.get().equals(level)) {
      throw new InputException(
          "--level is %s, but --reported says %s"
              .formatted(Wording.percent(level), Wording.percent(inText.get())));
    }
    return level;
  }

  private Path path() {
    try {
      return Path.of(file);
    } catch (InvalidPathException invalid) {
      throw new InputException(
          "The file name " + Wording.quote(file) + " cannot be used in this terminal's locale");
    }
  }

  /** All output passes here, so nothing in a file can steer the terminal. */
  private static void print(List<String> lines, PrintWriter writer) {
    lines.forEach(line -> writer.println(Wording.printable(line)));
    writer.flush();
  }
}
