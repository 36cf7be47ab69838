package org.khpool.validation.parity;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** Shows that the validation fails when it should. */
class DetectionTest {
  private static final Path STORED = Path.of("references/metafor");

  @TempDir Path directory;

  private static StoredCase bcgRegression() {
    return References.read(STORED).cases().stream()
        .filter(stored -> stored.describe().equals("fits bcg~ablat REML knha"))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void aPerturbedValueInAnyFieldIsCaught() {
    StoredCase stored = bcgRegression();
    assertThat(Parity.check(stored).disagreements(), empty());
    stored
        .fields()
        .forEach(
            (field, values) -> {
              int last = values.length - 1;
              double right = values[last];
              for (double wrong : new double[] {right * (1 + 3e-8), Double.NaN}) {
                values[last] = wrong;
                assertThat(
                    Parity.check(stored).disagreements(),
                    contains(
                        startsWith(
                            "fits bcg~ablat REML knha, "
                                + field
                                + ": expected "
                                + wrong
                                + ", khpool ")));
              }
              values[last] = right;
            });
  }

  @Test
  void aStoredErrorThatKhpoolIgnoresIsCaught() {
    StoredCase fine = bcgRegression();
    StoredCase failed =
        new StoredCase(
            Kind.FITS, fine.data(), "REML", "knha", "", "did not converge", Map.of(), "");
    assertThat(Parity.check(failed).disagreements(), contains(containsString("did not converge")));
  }

  @Test
  void noFilesMeansFailure() {
    assertThat(validate(), allOf(containsString("fits.csv is missing"), containsString("FAIL")));
    assertTrue(Files.exists(directory.resolve("report/validation.csv")));
  }

  @Test
  void aFileCutAtALineEndIsDamaged() throws IOException {
    copy("datasets.csv", text -> text);
    copy("fits.csv", text -> text.lines().limit(12).collect(Collectors.joining("\n")));
    assertThat(validate(), containsString("fits.csv is damaged"));
  }

  @ParameterizedTest
  @CsvSource({
    "(?s)\\n[^#d].*, '', has no cases",
    "format: 1, format: 2, is not in reference format 1",
    "',knha,,,', ',knha,,', wrong number of cells",
    "',knha,,,', ',knha,,,x', not numbers",
    "anand1999, nobody, lacks \"nobody\""
  })
  void aMalformedFileIsNamed(String pattern, String replacement, String message)
      throws IOException {
    copy("datasets.csv", text -> text);
    copy("profiles.csv", text -> text.replaceFirst(pattern, replacement));
    assertThat(
        References.read(directory).faults(),
        hasItem(allOf(containsString("profiles.csv"), containsString(message))));
  }

  @Test
  void textFromAFileStaysText() throws IOException {
    copy(
        "datasets.csv",
        text -> text.replace("# metafor: ", "# metafor: <script>alert(1)</script>"));
    validate();
    Document report = Jsoup.parse(directory.resolve("report/validation.html"));
    assertThat(report.select("script"), empty());
    assertThat(report.text(), containsString("<script>alert(1)</script>"));
    assertEquals("'=1+1", CsvReport.asText("=1+1"));
  }

  @Test
  void regeneratedOutputsThatDifferAreCaught() throws IOException {
    try (Stream<Path> files = Files.list(STORED)) {
      for (Path file : files.toList()) {
        copy(file.getFileName().toString(), text -> text.replace("0.313243", "0.313244"));
      }
    }
    assertThat(
        failingOutput(SameReferencesCommand.class, STORED.toString(), directory.toString()),
        containsString("tau2: expected 0.313243"));
  }

  private void copy(String name, UnaryOperator<String> edit) throws IOException {
    Files.writeString(directory.resolve(name), edit.apply(Files.readString(STORED.resolve(name))));
  }

  private String validate() {
    return failingOutput(
        ValidateCommand.class,
        "--references=" + directory,
        "--report=" + directory.resolve("report"));
  }

  private static String failingOutput(Class<?> command, String... arguments) {
    StringWriter out = new StringWriter();
    assertEquals(1, new CommandLine(command).setOut(new PrintWriter(out, true)).execute(arguments));
    return out.toString();
  }
}
