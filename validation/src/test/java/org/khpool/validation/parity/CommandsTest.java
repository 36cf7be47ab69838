package org.khpool.validation.parity;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.endsWith;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** The commands as a user meets them. */
class CommandsTest {
  private static final String STORED = Copies.STORED.resolve("metafor").toString();

  @TempDir Path directory;

  @Test
  @Tag("slow")
  void missingFilesFailAndTextFromAFileStaysText() throws IOException {
    new Copies(directory)
        .add("metafor/datasets.csv")
        .edit(
            "metafor/datasets.csv",
            text -> text.replace("# metafor: ", "# metafor: <script>alert(1)</script>"));
    Path report = directory.resolve("report");
    assertThat(
        output(
            1,
            ValidateCommand.class,
            "--references=" + directory.resolve("metafor"),
            "--report=" + report),
        allOf(containsString("fits.csv is missing"), containsString("FAIL")));
    assertThat(Files.readString(report.resolve("validation.csv")), containsString("is missing"));
    Document page = Jsoup.parse(report.resolve("validation.html"));
    assertThat(page.select("script"), empty());
    assertThat(page.text(), containsString("<script>alert(1)</script>"));
    assertEquals("'=1+1", CsvReport.asText("=1+1"));
  }

  @Test
  @Tag("slow")
  void regeneratedOutputsThatDifferAreCaught() throws IOException {
    Copies fresh = new Copies(directory).addAll("metafor");
    String folder = directory.resolve("metafor").toString();
    assertThat(
        output(0, SameReferencesCommand.class, STORED, folder),
        containsString("the stored outputs of metafor 3.8-1"));
    fresh.forge(
        "metafor/fits.csv",
        rows -> rows.stream().map(row -> row.replace("0.313243", "0.313244")).toList());
    assertThat(
        output(1, SameReferencesCommand.class, STORED, folder),
        containsString("tau2: expected 0.313243"));
  }

  @Test
  @Tag("slow")
  void outputsOfAVersionThatIsNotStoredAreSetAgainstKhpool() throws IOException {
    Copies fresh = new Copies(directory).addAll("metafor");
    fresh.edit("metafor/datasets.csv", CommandsTest::asVersion48);
    for (Kind kind : Kind.values()) {
      fresh.edit("metafor/" + kind.file(), CommandsTest::asVersion48);
    }
    assertThat(
        output(1, SameReferencesCommand.class, STORED, directory.resolve("metafor").toString()),
        allOf(containsString("Comparing with khpool"), containsString("DLIT")));
  }

  private static String asVersion48(String text) {
    return text.replace("# metafor: 3.8-1", "# metafor: 4.8-0");
  }

  @Test
  void progressRewritesOneLineAndClearsIt() {
    StringWriter terminal = new StringWriter();
    try (Workers workers = new Workers(new PrintWriter(terminal))) {
      assertEquals(List.of(2, 4, 6, 8), workers.map("Doubling", List.of(1, 2, 3, 4), n -> 2 * n));
    }
    assertThat(terminal.toString(), allOf(containsString("\rDoubling: 100%"), endsWith("  \r")));
    assertEquals(-1, terminal.toString().indexOf('\n'));
  }

  private static String output(int status, Class<?> command, String... arguments) {
    StringWriter out = new StringWriter();
    int actual = new CommandLine(command).setOut(new PrintWriter(out, true)).execute(arguments);
    assertEquals(status, actual, out::toString);
    return out.toString();
  }
}
