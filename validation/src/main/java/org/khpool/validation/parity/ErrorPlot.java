package org.khpool.validation.parity;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jsoup.nodes.Element;

/** A histogram of digits of agreement, as SVG. Counts are on a log scale, so that the few show. */
final class ErrorPlot {
  private static final int LEFT = 60;
  private static final int BAR = 40;
  private static final int BASE = 190;
  private static final int TALLEST = 150;

  private ErrorPlot() {}

  /** Draws into {@code parent}, and marks the required digits unless there are none. */
  static void draw(Element parent, DoubleStream errors, int required, String unit) {
    int[] counts = new int[Digits.ALL + 1];
    errors.forEach(error -> counts[(int) Digits.of(error)]++);
    double top = Math.log1p(Math.max(1, Arrays.stream(counts).max().orElse(0)));
    Element svg =
        parent
            .appendElement("svg")
            .attr("viewBox", "0 0 760 240")
            .attr("role", "img")
            .attr("aria-label", "Number of " + unit + " by digits of agreement");
    for (int digits = 0; digits < counts.length; digits++) {
      int x = LEFT + digits * BAR;
      int height = (int) Math.round(TALLEST * Math.log1p(counts[digits]) / top);
      place(svg, "rect", x + 2, BASE - height)
          .attr("width", Integer.toString(BAR - 4))
          .attr("height", Integer.toString(height))
          .addClass(digits < required ? "fail" : "bar");
      place(svg, "text", x + BAR / 2, BASE - height - 4)
          .text(counts[digits] == 0 ? "" : Integer.toString(counts[digits]));
      place(svg, "text", x + BAR / 2, BASE + 16)
          .text(digits == Digits.ALL ? "all" : Integer.toString(digits));
    }
    svg.appendElement("path").attr("d", "M" + LEFT + " " + BASE + "h" + counts.length * BAR);
    if (required > 0) {
      int x = LEFT + required * BAR;
      svg.appendElement("path").addClass("limit").attr("d", "M" + x + " 18V" + BASE);
      place(svg, "text", x, 12).text("required: " + required + " digits");
    }
    place(svg, "text", LEFT + counts.length * BAR / 2, BASE + 40).text("Digits of agreement");
    place(svg, "text", 0, 0)
        .attr("transform", "translate(40 110) rotate(-90)")
        .text(unit + " (log scale)");
  }

  private static Element place(Element svg, String tag, int x, int y) {
    return svg.appendElement(tag).attr("x", Integer.toString(x)).attr("y", Integer.toString(y));
  }
}
