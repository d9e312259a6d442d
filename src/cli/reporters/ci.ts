import { groupBy } from "../../base/collections.ts";
import { escapeMarkup } from "../../base/markup.ts";
import { pluralize } from "../../base/spelling.ts";
import { ruleDescription } from "../../lint/rule-names.ts";
import { oneLine, printable } from "../terminal.ts";
import { type FileDiagnostic, toJson } from "./findings.ts";

/** Fingerprints that survive moved lines: a hash of the file, the rule, the line's text and a duplicate count. */
function fingerprints(diagnostics: readonly FileDiagnostic[]): string[] {
  // An import would load it for every run of `lint`.
  const { createHash } = process.getBuiltinModule("node:crypto");
  const counts = new Map<string, number>();
  return diagnostics.map(({ file, rule, code }) => {
    const key = JSON.stringify([file, rule, code]);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return createHash("sha256")
      .update(`${key}${counts.get(key)}`)
      .digest("hex")
      .slice(0, 32);
  });
}

/** A step of GitHub Actions shows so many annotations of each level. */
const MAX_ANNOTATIONS = 10;

export function github(diagnostics: readonly FileDiagnostic[]): string {
  const data = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
  const property = (value: string | number): string =>
    data(String(value)).replace(/[:,]/g, encodeURIComponent);
  const commands = diagnostics
    .map(({ file, severity, rule, message, line, endLine, column, endColumn }) => {
      const properties = {
        file,
        line,
        endLine,
        ...(line === endLine && { col: column, endColumn }),
        title: rule,
      };
      const list = Object.entries(properties).map(([name, value]) => `${name}=${property(value)}`);
      return `::${severity === "info" ? "notice" : severity} ${list.join()}::${data(message)}\n`;
    })
    .join("");
  const hidden = [...groupBy(diagnostics, ({ severity }) => severity).values()].flatMap((own) =>
    own.slice(MAX_ANNOTATIONS),
  );
  if (hidden.length === 0) return commands;
  // The log shows a command without its place. The notice comes first, so that it is among those that are shown.
  const list = hidden.map(
    ({ file, line, column, severity, rule, message }) =>
      `- ${oneLine(`${file}:${line}:${column} ${severity} ${message.replaceAll("\n", " ")} [${rule}]`)}\n`,
  );
  const notice = `GitHub shows ${MAX_ANNOTATIONS} annotations of each level. The step's log lists ${pluralize(hidden.length, "more finding")}.`;
  return `::notice title=zetashift::${notice}\n${commands}${list.join("")}`;
}

export function gitlab(diagnostics: readonly FileDiagnostic[]): string {
  const ids = fingerprints(diagnostics);
  const severities = { error: "critical", warning: "minor", info: "info" };
  return toJson(
    diagnostics.map(({ file, severity, rule, message, line, endLine }, index) => ({
      description: message,
      check_name: rule,
      fingerprint: ids[index],
      severity: severities[severity],
      location: { path: file, lines: { begin: line, end: endLine } },
    })),
  );
}

/** GitHub's limit on the results of one SARIF run. */
const MAX_RESULTS = 25_000;

export function sarif(all: readonly FileDiagnostic[]): string {
  const diagnostics =
    all.length <= MAX_RESULTS
      ? all
      : all
          .toSorted((a, b) => Number(b.severity === "error") - Number(a.severity === "error"))
          .slice(0, MAX_RESULTS);
  const ids = fingerprints(diagnostics);
  const names = [...new Set(diagnostics.map(({ rule }) => rule))];
  const rules = names.map((id) => {
    const text = ruleDescription(id);
    return {
      id,
      shortDescription: { text: id.replaceAll("-", " ") },
      fullDescription: { text },
      help: { text: `${text} Run \`zetashift rule ${id}\` for more.` },
    };
  });
  const results = diagnostics.map(
    ({ file, severity, rule, message, line, column, endLine, endColumn }, index) => ({
      ruleId: rule,
      ruleIndex: names.indexOf(rule),
      level: severity === "info" ? "note" : severity,
      // Brackets would make a link, and braces a placeholder.
      message: { text: message.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&") },
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: file.split("/").map(encodeURIComponent).join("/") },
            region: { startLine: line, startColumn: column, endLine, endColumn },
          },
        },
      ],
      // GitHub reads only the second.
      partialFingerprints: { "zetashift/v1": ids[index], primaryLocationLineHash: ids[index] },
    }),
  );
  return toJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "zetashift", rules } }, columnKind: "utf16CodeUnits", results }],
  });
}

/** A test case for each clean file and for each diagnostic. Only errors are failures. */
export function junit(diagnostics: readonly FileDiagnostic[], files: readonly string[]): string {
  const byFile = groupBy(diagnostics, ({ file }) => file);
  const suites = files.map((file) => {
    const fileDiagnostics = byFile.get(file) ?? [];
    const cases = fileDiagnostics.map(({ rule, severity, message, line, column }) => {
      const text = escapeMarkup(`${file}:${line}:${column} ${severity} ${message}`);
      const body =
        severity === "error"
          ? `<failure type="${rule}" message="${escapeMarkup(message)}">${text}</failure>`
          : `<system-out>${text}</system-out>`;
      return `    <testcase classname="${escapeMarkup(file)}" name="${rule} at ${line}:${column}">${body}</testcase>\n`;
    });
    const failures = fileDiagnostics.filter(({ severity }) => severity === "error").length;
    const head = `  <testsuite name="${escapeMarkup(file)}" tests="${cases.length || 1}" failures="${failures}">\n`;
    return `${head}${cases.join("") || `    <testcase classname="${escapeMarkup(file)}" name="clean"/>\n`}  </testsuite>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="zetashift">\n${suites.join("")}</testsuites>\n`;
}
