// Runs each case at a tenth and at full size through the command. Arguments pick cases and commands by name.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import {
  CASES,
  type Command,
  COMMANDS,
  equivalentOf,
  type LimitCase,
  OVERSIZED_CASES,
  SCHEMA,
  withSyntaxError,
} from "./limits/cases.ts";
import { type Files, READER_CASES } from "./limits/readers.ts";

const CLI = resolve("bin/zetashift.js");
const USAGE = resolve("bench/limits/usage.cjs");
const TIMEOUT_SECONDS = 180;
const HEAP_MB = 2048;
const SMALL_HEAP_MB = 512;
/**
 * The allowed slowdown for ten times the input. Runs under a second are exempt, as garbage collection
 * dominates them.
 */
const MAX_GROWTH = 15;
const MAX_READER_SECONDS = 20;

const ARGUMENTS: Readonly<Record<Command, readonly string[]>> = {
  lint: ["--schema", "schema.sql"],
  format: [],
  migrate: ["--schema", "schema.sql", "--target", "portable"],
  verify: ["other.sql", "--schema", "schema.sql"],
  run: ["--schema", "schema.sql", "--data", "data"],
  transpile: ["--schema", "schema.sql", "--to", "duckdb"],
  lineage: ["--schema", "schema.sql"],
};

interface Run {
  /** CPU time. */
  readonly seconds: number;
  readonly status: number | null;
  readonly hasCrashed: boolean;
  /** The exit status and the start of the output. */
  readonly summary: string;
}

const folder = mkdtempSync(join(tmpdir(), "zetashift-limits-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** Makes these files, a schema and its data all that the folder has. */
function writeRepository(files: Files): void {
  rmSync(folder, { recursive: true });
  const all: Files = { "data/t.csv": "id,name\n1,a\n2,b\n3,\n", "schema.sql": SCHEMA, ...files };
  for (const [path, content] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

function runSql(command: Command, sql: string, protos?: string, heap = HEAP_MB): Run {
  writeRepository({
    "case.sql": sql,
    ...(protos && { "case.proto": protos }),
    ...(command === "verify" && { "other.sql": equivalentOf(sql) }),
  });
  const schema = protos && command !== "format" ? ["--schema", "case.proto"] : [];
  return run([command, "case.sql", ...ARGUMENTS[command], ...schema], heap);
}

function run(args: readonly string[], heap: number): Run {
  const { status, signal, error, output } = spawnSync(
    process.execPath,
    [`--max-old-space-size=${heap}`, "-r", USAGE, CLI, ...args, "--no-cache"],
    {
      cwd: folder,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      maxBuffer: 2 ** 29,
      timeout: TIMEOUT_SECONDS * 1000,
      killSignal: "SIGKILL",
    },
  );
  const [, out, err, seconds] = output;
  const summary = `${error?.message ?? signal ?? `status ${status}`}: ${err?.slice(0, 200)} ${out?.slice(0, 200)}`;
  return {
    seconds: seconds ? Number(seconds) : NaN,
    status,
    hasCrashed: status === null || status > 2 || /Internal error/.test(`${err}${out}`),
    summary: summary.trim().replace(/\s+/g, " "),
  };
}

let faults = 0;

function reportFault(message: string): void {
  faults++;
  console.error(message);
}

function measureCase({ name, size, sql, protos, failingCommands = [] }: LimitCase, command: Command): string {
  const expected = Number(failingCommands.includes(command));
  const tenth = runSql(command, sql(size / 10), protos?.(size / 10));
  const full = runSql(command, sql(size), protos?.(size));
  const broken = runSql(command, withSyntaxError(sql(size)), protos?.(size));
  const growth = full.seconds / tenth.seconds;
  const errors = [
    tenth.status !== expected && `at a tenth, ${tenth.summary}`,
    full.status !== expected && full.summary,
    broken.status !== 1 && `with a syntax error, ${broken.summary}`,
    full.seconds > 1 && growth > MAX_GROWTH && `it grows ${growth.toFixed(0)} times`,
    broken.seconds > 1 + 2 * full.seconds && `with a syntax error, it takes ${broken.seconds.toFixed(1)} s`,
  ].filter(Boolean);
  for (const failure of errors) reportFault(`${name}, ${command}: ${failure}`);
  return `${full.seconds.toFixed(1)} (${growth.toFixed(0)}×)${errors.length > 0 ? " !" : ""}`;
}

function measureRefusal(name: string, sql: string, command: Command): string {
  const { seconds, status, summary } = runSql(command, sql, undefined, SMALL_HEAP_MB);
  const isClear = (status === 1 || status === 2) && summary.includes("the limit is");
  if (!isClear) reportFault(`${name}, ${command}: ${summary}`);
  return `${seconds.toFixed(1)}${isClear ? "" : " !"}`;
}

function measureReader(name: string, files: Files): string[] {
  const [path = ""] = Object.keys(files);
  writeRepository({ ...files, "other.sql": "SELECT 1 AS id" });
  // The config of a repository names its descriptors, and the flag would take their place.
  const isKept = (word: string): boolean => !("zetashift.yaml" in files && word.includes("schema"));
  return commands.map((command) => {
    const { seconds, hasCrashed, summary } = run(
      [command, path, ...ARGUMENTS[command].filter(isKept)],
      SMALL_HEAP_MB,
    );
    const hasFailed = hasCrashed || seconds > MAX_READER_SECONDS;
    if (hasFailed) reportFault(`${name}, ${command}: after ${seconds.toFixed(1)} s, ${summary}`);
    return `${seconds.toFixed(1)}${hasFailed ? " !" : ""}`;
  });
}

/** Whether the command line selects `name`. Naming no member of `group` selects them all. */
function isSelected(name: string, group: readonly string[]): boolean {
  return process.argv.includes(name) || !group.some((other) => process.argv.includes(other));
}

const names = [
  ...CASES.map(({ name }) => name),
  ...Object.keys(OVERSIZED_CASES),
  ...Object.keys(READER_CASES),
];
const commands = COMMANDS.filter((command) => isSelected(command, COMMANDS));
const row = (...cells: readonly string[]): void => console.log(`| ${cells.join(" | ")} |`);

console.log("Seconds of CPU time at full size, and in brackets against a tenth of the size.\n");
row("Case", "Size", ...commands);
row("---", "---", ...commands.map(() => "---"));
for (const limitCase of CASES.filter(({ name }) => isSelected(name, names)))
  row(
    limitCase.name,
    limitCase.size.toLocaleString("en-US"),
    ...commands.map((command) => measureCase(limitCase, command)),
  );
for (const [name, sql] of Object.entries(OVERSIZED_CASES))
  if (isSelected(name, names))
    row(name, "too many", ...commands.map((command) => measureRefusal(name, sql(), command)));
for (const [name, files] of Object.entries(READER_CASES))
  if (isSelected(name, names)) row(name, "extreme", ...measureReader(name, files()));
console.log(`\n${faults || "No"} ${faults === 1 ? "fault" : "faults"}.`);
process.exitCode = Number(faults > 0);
