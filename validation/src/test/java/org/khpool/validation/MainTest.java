package org.khpool.validation;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class MainTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void helpNamesTheFlags() {
    assertEquals(0, run(Main.commands(), "audit", "--help"));
    assertThat(out.toString(), containsString("--reported"));
  }

  @Test
  void aCommandIsRequired() {
    assertEquals(2, run(Main.commands()));
    assertThat(err.toString(), containsString("khpool --help"));
  }

  @Test
  void anUnknownFlagIsEchoedWithoutControlCharacters() {
    assertEquals(2, run(Main.commands(), "audit", "a.csv", "--x\u001b[2J"));
    assertThat(err.toString(), containsString("--x?[2J"));
  }

  @Test
  void anExceptionGivesOneLine() {
    assertEquals(
        3,
        runFailing(
            () -> {
              throw new IllegalStateException("broken");
            }));
    assertEquals(1, err.toString().lines().count());
    assertThat(err.toString(), containsString("internal error"));
  }

  @Test
  void runningOutOfMemoryGivesNoStackTrace() {
    assertEquals(
        3,
        runFailing(
            () -> {
              throw new OutOfMemoryError();
            }));
    assertThat(err.toString(), containsString("out of memory"));
    assertThat(err.toString(), not(containsString("\tat ")));
  }

  private int runFailing(Runnable command) {
    return run(
        Main.commands().addSubcommand("fail", CommandSpec.wrapWithoutInspection(command)), "fail");
  }

  private int run(CommandLine commands, String... args) {
    return Main.run(commands, new PrintWriter(out), new PrintWriter(err), args);
  }
}
