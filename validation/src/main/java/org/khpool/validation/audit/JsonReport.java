package org.khpool.validation.audit;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.khpool.analysis.Reported.Rounded;
import org.khpool.analysis.Reproduction.Outcome;
import org.khpool.inference.Inference;
import org.khpool.pooling.Fit;
import org.khpool.pooling.Notice;
import org.khpool.validation.table.Table.Row;

/** The audit for a program. Every key is always there; docs/audit.md gives the shape. */
final class JsonReport {
  private final Audit audit;
  private final Columns columns;

  private JsonReport(Audit audit) {
    this.audit = audit;
    this.columns = audit.file().columns();
  }

  static List<String> lines(Audit audit) {
    return print(new JsonReport(audit).whole());
  }

  static List<String> error(String message) {
    JsonObject json = new JsonObject();
    json.addProperty("error", message);
    return print(json);
  }

  private static List<String> print(JsonObject json) {
    return new GsonBuilder()
        .setPrettyPrinting()
        .serializeNulls()
        .disableHtmlEscaping()
        .create()
        .toJson(json)
        .lines()
        .toList();
  }

  private JsonObject whole() {
    StudyFile file = audit.file();
    JsonObject json = new JsonObject();
    json.addProperty("file", file.path().toString());
    json.addProperty("format", file.format());
    json.addProperty("header_row", columns.header().number());
    json.add("columns", columns());
    json.addProperty("scale", audit.scale().key());
    json.addProperty("level", audit.level());
    json.add("study_level", number(file.boundsLevel().orElse(Double.NaN)));
    json.addProperty("k", file.rows().size());
    json.add("studies", studies());
    json.add("left_out", array(file.leftOut().stream().map(this::leftOut)));
    json.add("warnings", array(audit.warnings().stream().map(JsonPrimitive::new)));
    json.add(
        "fits",
        array(
            audit.fits().stream()
                .flatMap(fit -> Stream.of(fit, fit.with(Inference.Z)))
                .map(this::fit)));
    json.add("reported", audit.reported().map(JsonReport::reported).orElse(JsonNull.INSTANCE));
    json.addProperty(
        "verdict", audit.finding().map(finding -> key(finding.verdict())).orElse(null));
    json.add("matches", outcomes(audit.finding().map(Finding::matches).orElse(List.of())));
    json.add("nearest", outcomes(audit.finding().map(Finding::nearest).orElse(List.of())));
    return json;
  }

  private JsonArray columns() {
    return array(
        Stream.concat(
            columns.labels().stream().map(position -> column(Role.STUDY, position)),
            columns.numeric().entrySet().stream()
                .map(read -> column(read.getKey(), read.getValue()))));
  }

  private JsonObject column(Role role, int position) {
    JsonObject json = new JsonObject();
    json.addProperty("role", role.key());
    json.addProperty("column", position + 1);
    json.addProperty("name", columns.header().cell(position).text());
    return json;
  }

  private JsonArray studies() {
    double[] effects = audit.file().studies().effects();
    double[] variances = audit.file().studies().variances();
    return array(
        IntStream.range(0, effects.length)
            .mapToObj(
                i -> {
                  JsonObject json = row(audit.file().rows().get(i));
                  json.addProperty("yi", effects[i]);
                  json.addProperty("vi", variances[i]);
                  return json;
                }));
  }

  private JsonObject leftOut(StudyRows.LeftOut left) {
    JsonObject json = row(left.row());
    json.addProperty("reason", left.reason());
    return json;
  }

  private JsonObject row(Row row) {
    JsonObject json = new JsonObject();
    json.addProperty("row", row.number());
    json.addProperty("label", columns.label(row));
    return json;
  }

  private JsonObject fit(Fit fit) {
    JsonObject json = new JsonObject();
    json.addProperty("method", fit.analysis().estimator().label());
    json.addProperty("test", fit.inference().label());
    json.addProperty("solver", fit.solver().label());
    json.add("estimate", number(audit.scale().shown(fit.pooled().value())));
    json.add("ci_lb", number(audit.scale().shown(fit.interval().lower())));
    json.add("ci_ub", number(audit.scale().shown(fit.interval().upper())));
    json.add("pval", number(fit.pooled().pValue()));
    json.add("tau2", number(fit.tau2()));
    json.add("I2", number(fit.heterogeneity().i2()));
    json.add("notices", array(fit.notices().stream().map(this::notice)));
    return json;
  }

  private JsonObject notice(Notice notice) {
    JsonObject json = new JsonObject();
    json.addProperty("kind", key(notice.kind()));
    json.addProperty("message", audit.describe(notice));
    return json;
  }

  private JsonArray outcomes(List<Outcome> outcomes) {
    return array(outcomes.stream().map(this::outcome));
  }

  private JsonObject outcome(Outcome outcome) {
    JsonObject json = fit(outcome.candidate().fit());
    json.addProperty("entry", key(outcome.candidate().entry()));
    json.add("distance", number(outcome.distance()));
    return json;
  }

  private static JsonElement reported(ReportedText reported) {
    JsonObject json = new JsonObject();
    json.addProperty("text", reported.text());
    json.add("estimate", rounded(reported.numbers().estimate()));
    json.add("ci_lb", rounded(reported.numbers().lower()));
    json.add("ci_ub", rounded(reported.numbers().upper()));
    return json;
  }

  private static JsonObject rounded(Rounded number) {
    JsonObject json = new JsonObject();
    json.addProperty("value", number.value());
    json.addProperty("digits", number.digits());
    return json;
  }

  /** JSON has no NaN or infinity. */
  private static JsonElement number(double value) {
    return Double.isFinite(value) ? new JsonPrimitive(value) : JsonNull.INSTANCE;
  }

  private static JsonArray array(Stream<? extends JsonElement> elements) {
    JsonArray array = new JsonArray();
    elements.forEachOrdered(array::add);
    return array;
  }

  private static String key(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
