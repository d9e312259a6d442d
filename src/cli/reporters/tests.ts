import { groupBy } from "../../base/collections.ts";
import { escapeMarkup } from "../../base/markup.ts";
import type { Source } from "../../base/source.ts";
import { pluralize } from "../../base/spelling.ts";
import type { TestResult } from "../../testing/test.ts";
import { type Colors, oneLine, printable } from "../terminal.ts";
import { excerpt, formatLocation } from "./code-frame.ts";
import { DOCUMENT_REPORTERS, toJson } from "./findings.ts";
import { differenceTable, evidenceTable } from "./test-rows.ts";

export interface FileTestResult extends TestResult {
  readonly file: string;
}

export interface Strictness {
  readonly failOnFlaky?: boolean;
  readonly failOnSkipped?: boolean;
}

const STATUS_COLORS = { pass: "green", fail: "red", skipped: "yellow" } as const;
const FLAKY_NOTES = {
  pass: "The test passes here, but fails like this under another row order or random value that SQL allows.",
  fail: "The test passes under another row order or random value that SQL allows.",
};

/** Whether the test makes the run fail. */
export function isFailure(
  { status, flaky }: TestResult,
  { failOnFlaky = false, failOnSkipped = false }: Strictness,
): boolean {
  return status === "fail" || (status === "skipped" ? failOnSkipped : failOnFlaky && flaky === true);
}

const isPlainPass = ({ status, flaky }: TestResult): boolean => status === "pass" && !flaky;

/** Why the test did not simply pass. Its first line can stand alone. */
function explain({ status, flaky, reason = "", difference, evidence }: TestResult): string {
  return [
    `${reason}\n`,
    difference && differenceTable(difference),
    evidence && evidenceTable(evidence),
    flaky && status !== "skipped" && FLAKY_NOTES[status],
  ]
    .filter(Boolean)
    .join("")
    .trimEnd();
}

export function describeTest({ path, text }: Source, test: TestResult, colors: Colors): string {
  const { name, status, flaky, endLine, endColumn } = test;
  const paint = colors[flaky && status === "pass" ? "yellow" : STATUS_COLORS[status]];
  const heading = `${formatLocation(path, test)} ${paint(flaky ? `${status} (flaky)` : status)} ${oneLine(name)}`;
  if (isPlainPass(test)) return `${heading}\n`;
  const [headline, ...details] = printable(explain(test)).split("\n");
  const frame = endLine === 1 && endColumn === 1 ? [] : excerpt(text, test, paint, colors);
  return [`${heading}: ${headline}`, ...frame, ...details.map((detail) => `  ${detail}`), "", ""].join("\n");
}

export function summarizeTests(tests: readonly TestResult[], colors: Colors): string {
  if (tests.length === 0) return "No tests were found.\n";
  const count = (status: TestResult["status"]): number =>
    tests.filter((test) => test.status === status).length;
  if (count("skipped") === tests.length)
    return `${colors.yellow("Nothing was tested:")} ${pluralize(tests.length, "test")} found, and none could be evaluated.\n`;
  const flaky = tests.filter((test) => test.flaky && test.status === "pass").length;
  const passed = `${count("pass")} passed${flaky > 0 ? ` (${flaky} flaky)` : ""}`;
  return `${pluralize(tests.length, "test")}: ${passed}, ${count("fail")} failed, ${count("skipped")} skipped.\n`;
}

function junit(tests: readonly FileTestResult[], strictness: Strictness): string {
  const verdictOf = (test: TestResult): "failure" | "skipped" | undefined =>
    isFailure(test, strictness) ? "failure" : test.status === "skipped" ? "skipped" : undefined;
  const countsOf = (own: readonly TestResult[]): string => {
    const count = (verdict: string): number => own.filter((test) => verdictOf(test) === verdict).length;
    return `tests="${own.length}" failures="${count("failure")}" skipped="${count("skipped")}"`;
  };
  const caseOf = (test: FileTestResult): string => {
    const file = escapeMarkup(test.file);
    const head = `    <testcase classname="${file}" name="${escapeMarkup(test.name)}" file="${file}" line="${test.line}"`;
    if (isPlainPass(test)) return `${head}/>\n`;
    const [verdict, text] = [verdictOf(test), explain(test)];
    const body = verdict
      ? `<${verdict} message="${escapeMarkup(text.split("\n", 1).join())}">${escapeMarkup(text)}</${verdict}>`
      : `<system-out>${escapeMarkup(text)}</system-out>`;
    return `${head}>${body}</testcase>\n`;
  };
  const suites = Array.from(
    groupBy(tests, ({ file }) => file),
    ([file, own]) =>
      `  <testsuite name="${escapeMarkup(file)}" ${countsOf(own)}>\n${own.map(caseOf).join("")}  </testsuite>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="zetashift" ${countsOf(tests)}>\n${suites.join("")}</testsuites>\n`;
}

function github(tests: readonly FileTestResult[], strictness: Strictness): string {
  return DOCUMENT_REPORTERS.github(
    tests
      .filter((test) => !isPlainPass(test))
      .map((test) => ({
        ...test,
        severity: isFailure(test, strictness) ? "error" : "warning",
        rule: `${test.flaky ? "flaky" : test.status}: ${test.name}`,
        message: explain(test),
        code: "",
      })),
  );
}

/** The formats that print one document at the end. */
export const TEST_REPORTERS = {
  json: (tests: readonly FileTestResult[]): string => toJson(tests),
  junit,
  github,
};
