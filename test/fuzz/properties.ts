import { expect } from "chai";
import { analyzeSource } from "../../src/analyze/renderings.ts";
import { fixIn } from "../../src/api/lint.ts";
import { environmentOf } from "../../src/api/options.ts";
import { UserError } from "../../src/base/user-error.ts";
import { DeclarationResolver, indexDeclarations } from "../../src/catalog/declarations.ts";
import { sourcesOfSet } from "../../src/catalog/protos/binary.ts";
import { DescriptorError } from "../../src/catalog/protos/file.ts";
import { Protos } from "../../src/catalog/protos/index.ts";
import { textSource } from "../../src/catalog/protos/text.ts";
import { unknownTable } from "../../src/catalog/table.ts";
import { runScript } from "../../src/evaluate/run.ts";
import { format, migrate, SqlError, transpile } from "../../src/index.ts";
import { fileWrites, Lineage } from "../../src/lineage/graph.ts";
import { coverageOf } from "../../src/lint/coverage/index.ts";
import { RULES } from "../../src/lint/rules/index.ts";
import { tokenizeLegacy } from "../../src/syntax/legacy/lexer.ts";
import { tokenize } from "../../src/syntax/lexer.ts";
import { STACK_OVERFLOW_MESSAGE } from "../../src/syntax/limits.ts";
import { walk } from "../../src/syntax/walk.ts";
import { parseFile } from "../../src/templates/index.ts";
import { fieldsOf } from "../../src/types/protos/descriptor.ts";
import { innermostElementType } from "../../src/types/type.ts";
import { compareOutcomes } from "../../src/verify/compare.ts";
import { csvRecords, jsonRecords } from "../../src/workspace/data/records.ts";
import { tableOfRecords } from "../../src/workspace/data/typing.ts";
import { readSchemaData } from "../../src/workspace/declarations/schema-files.ts";
import { errorsOf } from "../support/sql.ts";
import { ROWS, SCHEMA } from "./queries.ts";

const EVERY_RULE = Object.fromEntries(RULES.map(({ name }) => [name, "warning"]));
const LIMITS = { maxRows: 200_000 };

/** Returns the result of `work`, or its error if that is an `ExpectedError`. */
function catchExpected(ExpectedError, work) {
  try {
    return work();
  } catch (error) {
    // No input here is deep, so a stack that overflows is a loop.
    if (error instanceof ExpectedError && error.message !== STACK_OVERFLOW_MESSAGE) return error;
    throw error;
  }
}

export function expectValidPositions(diagnostics, text) {
  expect(diagnostics.map(({ message }) => message)).to.not.include(STACK_OVERFLOW_MESSAGE);
  const lines = text.split(/\r\n?|\n/);
  // A position may stand at the end of its line, or within a CRLF.
  const isInText = (line, column) => column >= 1 && column <= lines[line - 1]?.length + 2;
  for (const { line, column, endLine, endColumn, message } of diagnostics)
    expect(
      line <= endLine && isInText(line, column) && isInText(endLine, endColumn),
      `the place of "${message}"`,
    ).to.equal(true);
}

export function lexesLosslessly(sql) {
  const { tokens, comments } = tokenize(sql);
  let offset = 0;
  for (const { start, end } of [...tokens, ...comments].sort((a, b) => a.start - b.start || a.end - b.end)) {
    expect(start, "pieces overlap").to.be.at.least(offset);
    expect(sql.slice(offset, start), "text is lost").to.match(/^[\s\b]*$/);
    offset = end;
  }
  expect(sql.slice(offset), "text is lost").to.match(/^[\s\b]*$/);
}

export function readsLegacy(sql) {
  const { tokens, comments } = tokenizeLegacy(sql);
  const pieces = [...tokens, ...comments].sort((a, b) => a.start - b.start);
  const visible = (text) => text.replace(/\s/g, "");
  expect(visible(pieces.map(({ start, end }) => sql.slice(start, end)).join(""))).to.equal(visible(sql));
  const { text, diagnostics, rewrites } = migrate(sql, { from: "legacy" });
  expectValidPositions(diagnostics, sql);
  if (rewrites[0]?.name !== "legacy-sql") return;
  if (rewrites[0].status === "refused") expect(text).to.equal(sql);
  else expect(migrate(text, { from: "legacy", only: ["legacy-sql"] }).text).to.equal(text);
}

export function indexesItsTree(sql) {
  const { nodes, statements } = parseFile(sql);
  const [indexed, inTree] = [[], new Set()];
  nodes.forEachKind((items) => indexed.push(...items));
  for (const statement of statements) walk(statement, (node) => inTree.add(node));
  expect([indexed.length, indexed.every((node) => inTree.has(node))]).to.eql([inTree.size, true]);
}

export function formatsFaithfully(sql, options) {
  const once = format(sql, options);
  const characters = (text) => [...text.replace(/[\s\b]/g, "").toUpperCase()].sort().join("");
  const tokens = (text) =>
    parseFile(text).tokens.map(({ kind, key, value }) => (kind === "word" ? key : value));
  expect(characters(once), "characters").to.equal(characters(sql));
  expect(tokens(once), "tokens").to.eql(tokens(sql));
  expect(parseFile(once).findings.length, "syntax errors").to.equal(parseFile(sql).findings.length);
  expect(format(once, options), "a second run").to.equal(once);
}

export function survivesEveryCommand(sql, { schema, target }) {
  const environment = environmentOf({ schema });
  const fixed = fixIn(environment, sql, EVERY_RULE, true);
  expectValidPositions(fixed.diagnostics, fixed.text);
  const migrated = migrate(sql, { schema, target });
  expectValidPositions(migrated.diagnostics, sql);
  // An engine need not compute unused values, such as the keys of a discarded order.
  expect(differences(migrated).filter((reason) => !reason.startsWith("only the old version fails"))).to.eql(
    [],
  );
  const analysis = analyzeSource(sql, environment);
  const { checked, references } = coverageOf(analysis, {}, true);
  expect(checked).to.be.within(0, references);
  new Lineage([fileWrites({ file: "q.sql", analysis, context: { defaults: {}, defines: ["q"] } })]);
  for (const to of ["duckdb", "postgres"])
    expectValidPositions(transpile(sql, { schema, to }).diagnostics, sql);
  catchExpected(SqlError, () => runScript(environment, sql, () => [], LIMITS));
}

/** `migrate` holds back a rewrite that proves wrong, but it is wrong all the same, and not every query can be run. */
function differences({ verdicts }) {
  return verdicts.flatMap(({ verdict, reason }) => (verdict === "differ" ? reason : []));
}

function outcomeOf(sql, destination) {
  const environment = { ...environmentOf({}), destination };
  const result = catchExpected(SqlError, () => runScript(environment, SCHEMA + ROWS + sql, () => []));
  if (!(result instanceof SqlError)) return { results: new Map([["the query", result]]) };
  expect(result.phase, result.message).to.equal("runtime");
  return { error: result.message };
}

export function migratesFaithfully(sql, { target, hasSchema }) {
  const options = { target, schema: hasSchema ? SCHEMA : undefined };
  expect(errorsOf(sql, { schema: SCHEMA, strict: true }), "errors").to.eql([]);
  const migrated = migrate(sql, options);
  expect(differences(migrated)).to.eql([]);
  expect(
    compareOutcomes(
      outcomeOf(sql),
      outcomeOf(migrated.text, target === "portable" ? undefined : target),
      true,
    ),
    migrated.text,
  ).to.equal(undefined);
  const refusals = migrated.diagnostics.map(({ message }) => message);
  expect(refusals.filter((message) => message.includes("would not be valid"))).to.eql([]);
  if (migrated.rewrites.every(({ status }) => status !== "refused"))
    expect(migrate(migrated.text, options).rewrites, "a second run").to.eql([]);
}

export function fixesFaithfully(sql) {
  const { text } = fixIn(environmentOf({ schema: SCHEMA }), sql, EVERY_RULE, false);
  if (text !== sql) expect(compareOutcomes(outcomeOf(sql), outcomeOf(text), true), text).to.equal(undefined);
}

export function readsSchema(source) {
  const base = environmentOf({});
  const declarations = catchExpected(UserError, () =>
    readSchemaData(source, undefined, base, { origin: source.path, defaults: {}, priority: "given" }),
  );
  if (!Array.isArray(declarations)) return;
  const catalog = new DeclarationResolver([indexDeclarations(() => declarations)]).schemaFor({});
  for (const { kind, name } of declarations) {
    const path = `\`${name.join(".")}\``;
    const sql = kind === "table" ? `SELECT *, LOWER(id) FROM ${path}` : `SELECT ${path}(1)`;
    catchExpected(UserError, () => fixIn({ ...base, catalog }, sql, EVERY_RULE, true));
  }
}

/** `file` is the text of a `.proto` file, or the bytes of a descriptor set. */
export function readsProtos(file) {
  const sources = catchExpected(DescriptorError, () =>
    typeof file === "string" ? [textSource("a.proto", "a.proto", () => file)] : sourcesOfSet("a.pb", file),
  );
  if (!Array.isArray(sources)) return;
  const pool = new Protos(() => sources);
  const types = new Set(pool.names().map((name) => pool.find(name)));
  for (const type of types)
    for (const field of type?.kind === "PROTO" ? fieldsOf(type) : [])
      types.add(innermostElementType(field.type));
  for (const source of sources)
    expect(pool.faultIn(source) ?? "a.pb, byte 0").to.match(/^a\.(proto:\d+:\d+: |pb, byte \d)/);
}

export function readsData(source) {
  const read = source.path.endsWith(".csv") ? csvRecords : jsonRecords;
  const environment = environmentOf({ schema: SCHEMA });
  for (const table of [unknownTable(["t"]), environment.catalog.tables.find(["t"])])
    catchExpected(UserError, () => tableOfRecords(read(source), table, environment));
}
