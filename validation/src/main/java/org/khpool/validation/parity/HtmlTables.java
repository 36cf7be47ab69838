package org.khpool.validation.parity;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.jsoup.nodes.Element;

/** The report's tables. All text goes in as text, so a reference file cannot inject markup. */
final class HtmlTables {
  private static final Map<String, String> FIELD_NAMES =
      Map.of(
          "b",
          "estimate (b)",
          "vb",
          "KH variance (vb)",
          "zval",
          "t or z (zval)",
          "pval",
          "p (pval)",
          "s2w",
          "KH factor (s2w)",
          "pi",
          "prediction interval");

  private static final Comparator<Measurement> BY_ERROR =
      Comparator.comparingDouble(Measurement::error);

  private HtmlTables() {}

  static Element table(Element parent, String... headings) {
    Element table = parent.appendElement("div").addClass("scroll").appendElement("table");
    Element row = table.appendElement("tr");
    Arrays.stream(headings).forEach(heading -> row.appendElement("th").text(heading));
    return table;
  }

  static Element row(Element table, Object... cells) {
    Element row = table.appendElement("tr");
    Arrays.stream(cells).forEach(cell -> row.appendElement("td").text(String.valueOf(cell)));
    return row;
  }

  /** The fewest digits of agreement for each field and group. */
  static void digits(Element parent, List<Measurement> measurements) {
    Map<String, Map<String, Measurement>> worst = new LinkedHashMap<>();
    for (Measurement m : measurements) {
      worst
          .computeIfAbsent(m.field(), unused -> new LinkedHashMap<>())
          .merge(
              m.group(),
              m,
              (a, b) ->
                  b.error() > a.error() || (Double.isNaN(a.expected()) && a.agrees()) ? b : a);
    }
    List<String> groups = measurements.stream().map(Measurement::group).distinct().toList();
    Element table = table(parent, "Field");
    groups.forEach(group -> table.child(0).appendElement("th").text(group));
    worst.forEach(
        (field, byGroup) -> {
          Element row = row(table, FIELD_NAMES.getOrDefault(field, field));
          for (String group : groups) {
            Element cell = row.appendElement("td");
            Measurement m = byGroup.get(group);
            if (m != null && !(Double.isNaN(m.expected()) && m.agrees())) {
              showDigits(cell, m);
            }
          }
        });
  }

  /** A row for each group: how much was compared, and its worst field. */
  static void worstByGroup(Element parent, List<Measurement> measurements) {
    Element table = table(parent, "Kind", "Cases", "Fewest digits", "Fields").addClass("prose");
    measurements.stream()
        .collect(Collectors.groupingBy(Measurement::group, LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (group, all) -> {
              Element row =
                  row(
                      table,
                      group,
                      all.stream().map(Measurement::subject).distinct().count(),
                      "",
                      all.stream()
                          .map(Measurement::field)
                          .distinct()
                          .collect(Collectors.joining(", ")));
              showDigits(row.child(2), Collections.max(all, BY_ERROR));
            });
  }

  private static void showDigits(Element cell, Measurement m) {
    double digits = Digits.of(m.error());
    cell.text(digits == Digits.ALL ? "all" : Digits.fixed(digits))
        .attr("title", m.subject() + ", " + m.field())
        .addClass(!m.agrees() ? "fail" : m.error() > m.allowed() / 100 ? "near" : "good");
  }

  /** The largest errors, one for each data set and estimator, each with its R call. */
  static void worstCases(Element parent, List<Measurement> measurements, int count) {
    Map<String, Measurement> ofCase = new LinkedHashMap<>();
    measurements.forEach(m -> ofCase.merge(m.subject(), m, BinaryOperator.maxBy(BY_ERROR)));
    Set<List<String>> seen = new HashSet<>();
    ofCase.values().stream()
        .filter(m -> m.error() > 0)
        .sorted(BY_ERROR.reversed())
        .filter(m -> seen.add(Arrays.stream(m.subject().split(" ")).limit(3).toList()))
        .limit(count)
        .forEachOrdered(
            m -> {
              Element details = parent.appendElement("details");
              details
                  .appendElement("summary")
                  .text("Error " + Digits.scientific(m.error()) + ": " + m.describe());
              details.appendElement("pre").text("library(metafor)\n" + m.call().get());
            });
  }
}
