// Runs the schema and then the query as one script, so that the schema's INSERT statements give the data.

import { environmentOf } from "../../src/api/options.ts";
import { type Finding, toDiagnostics } from "../../src/base/diagnostic.ts";
import { cellText } from "../../src/cli/reporters/cells.ts";
import { columnNames, runScript } from "../../src/evaluate/run.ts";
import { tokenize } from "../../src/syntax/lexer.ts";
import { SqlError } from "../../src/syntax/sql-error.ts";
import { isNumber, typeName } from "../../src/types/type.ts";
import type { Message, Rows } from "../protocol.ts";
import { type Inputs, toMessages } from "./inputs.ts";

/** More would hold up the page. */
const [MAX_CELLS, MAX_ROWS, MAX_CELL_LENGTH] = [10_000, 500, 2000];

export function rowsOf(inputs: Inputs): Rows {
  // Within one script, an unclosed string or block in the schema would take in the query.
  const unparsed = (["schema", "query"] as const).flatMap((input) =>
    messagesFor(
      inputs,
      input,
      inputs[input].findings().filter(({ rule, code }) => rule === "syntax" || code === "legacy"),
    ),
  );
  if (unparsed.length > 0) return failure(unparsed);
  const { script, queryStart } = scriptOf(inputs.schema.text, inputs.query.text);
  try {
    return run(script, inputs);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    const { phase, message, span: { start, end } = { start: queryStart, end: queryStart } } = error;
    const [input, offset] = start < queryStart ? (["schema", 0] as const) : (["query", queryStart] as const);
    const span = { start: start - offset, end: end - offset };
    return failure(messagesFor(inputs, input, [{ rule: phase, severity: "error", message, span }]));
  }
}

function scriptOf(schema: string, query: string): { script: string; queryStart: number } {
  // Variables are declared only at the start of a script or a block.
  const needsBlock = keysOf(query)[0] === "DECLARE";
  const head = terminated(schema) + (needsBlock ? "BEGIN\n" : "");
  return { script: head + (needsBlock ? `${terminated(query)}END` : query), queryStart: head.length };
}

/** Without the token that ends the file. */
function keysOf(sql: string): string[] {
  return tokenize(sql)
    .tokens.slice(0, -1)
    .map(({ key }) => key);
}

function terminated(sql: string): string {
  return (keysOf(sql).at(-1) ?? ";") === ";" ? `${sql}\n` : `${sql}\n;\n`;
}

function run(script: string, { query }: Inputs): Rows {
  const { dialect, loadEngine, renderer } = query.environment();
  // The catalog starts empty, since the script creates its tables.
  const environment = { ...environmentOf({ dialect, strict: true }, loadEngine), renderer };
  const { columns, rows, lacksNoise, skipped } = runScript(environment, script, () => []);
  const names = columnNames(columns);
  return {
    columns: columns.map(({ type }, index) => ({
      name: names[index] ?? "",
      type: typeName(type),
      isNumber: isNumber(type.kind),
    })),
    rows: rows.slice(0, Math.min(MAX_ROWS, Math.ceil(MAX_CELLS / columns.length))).map((row) =>
      columns.map(({ type }, index) => {
        const value = row[index] ?? null;
        return value === null ? null : shortened(cellText(value, type));
      }),
    ),
    count: rows.length,
    notes: [
      lacksNoise && "This output is not private: the evaluator adds no noise.",
      skipped.length > 0 && `Not run: ${skipped.join(", ")}.`,
      rows.length === 0 &&
        columns.length > 0 &&
        "A table holds only the rows that INSERT statements give it.",
    ].filter((note) => note !== false),
    messages: [],
  };
}

function shortened(text: string): string {
  return text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}… (cut short)` : text;
}

function messagesFor(inputs: Inputs, input: keyof Inputs, findings: readonly Finding[]): Message[] {
  return toMessages(input, toDiagnostics(inputs[input].text, findings));
}

function failure(messages: readonly Message[]): Rows {
  return { columns: [], rows: [], count: 0, notes: [], messages };
}
