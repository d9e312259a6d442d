/**
 * Verifies a change in isolation, for when its statement cannot be run, as without a schema. The smallest
 * expression or block around the change is cut out (`abstraction.ts`), its free names get guessed types, and both
 * versions of that fragment are compared. The verdict says that only the fragment was run.
 */

import { type Analysis, analyzeFile, type Environment } from "../analyze/index.ts";
import type { Finding } from "../base/diagnostic.ts";
import { applyEdits, type TextEdit } from "../base/edits.ts";
import { contains, type Span, textOf, within } from "../base/span.ts";
import { Catalog } from "../catalog/catalog.ts";
import { normalizedText, type ParsedFile } from "../syntax/parser.ts";
import type * as syntax from "../syntax/tree.ts";
import { childrenOf } from "../syntax/walk.ts";
import { parseFile } from "../templates/index.ts";
import {
  arrayOf,
  BOOL,
  BYTES,
  containsType,
  DATE,
  FLOAT64,
  INT64,
  JSON_TYPE,
  STRING,
  TIMESTAMP,
  type Type,
  typeName,
  UNKNOWN,
} from "../types/type.ts";
import { Abstraction, asQuery, isExpressionNode } from "./abstraction.ts";
import { QUICK, verifyPrograms } from "./index.ts";
import { unverified, type Verdict } from "./verdict.ts";

/** Tried in this order for a value whose type is not known. */
const CANDIDATE_TYPES: readonly Type[] = [
  STRING,
  INT64,
  BOOL,
  arrayOf(INT64),
  arrayOf(STRING),
  arrayOf(FLOAT64),
  JSON_TYPE,
  TIMESTAMP,
  DATE,
  BYTES,
];

/** A struct of hundreds of fields is no better evidence than a string. */
const MAX_TYPE_NAME_LENGTH = 300;
const MAX_ROUNDS = 4;
const MAX_SUSPECTS = 40;

/** The smallest expression or block, among the node and its ancestors, that holds all the spans. */
export function enclosingFragment(
  nodes: readonly syntax.Node[],
  spans: readonly Span[],
  analysis: Analysis,
): syntax.Node | undefined {
  const isUnit = (node: syntax.Node): boolean =>
    ["Select", "SetOperation", "Query"].includes(node.kind) || isExpressionNode(node, analysis);
  return nodes.findLast((node) => isUnit(node) && spans.every((span) => contains(node, span)));
}

/** Verifies edits within one expression or block, with its free names as generated inputs. */
export function verifyFragment(analysis: Analysis, unit: syntax.Node, edits: readonly TextEdit[]): Verdict {
  const isExpression = isExpressionNode(unit, analysis);
  const span =
    unit.kind === "Query" && edits.every(({ start }) => start >= unit.body.start)
      ? { start: unit.body.start, end: unit.end }
      : unit;
  const text = textOf(analysis.file.source, span);
  const edited = applyEdits(
    text,
    edits.map((edit) => ({ ...edit, start: edit.start - span.start, end: edit.end - span.start })),
  );
  const [oldVersion, newVersion] = [asQuery(text, isExpression), asQuery(edited, isExpression)];
  const newFile = parseFile(newVersion);
  const newTokens = ` ${normalizedText({ start: 0, end: newVersion.length }, newFile)} `;
  let verdict = unverified("it cannot be run without its statement");
  // The larger the parts that are replaced, the less has to be known; but GROUP BY may need to see into them.
  for (const isShared of [(part: string): boolean => newTokens.includes(` ${part} `), (): boolean => false]) {
    const abstraction = new Abstraction(unit, analysis, isShared);
    const [before, after] = [
      parseFile(abstraction.apply(oldVersion)),
      parseFile(abstraction.apply(newVersion)),
    ];
    // A change within FROM would be left on one side only.
    if (
      [...abstraction.tables].some((table) => before.source.includes(table) !== after.source.includes(table))
    )
      break;
    const environment = guessEnvironment(abstraction, before, analysis.environment);
    const [a, b] = [analyzeFile(before, environment), analyzeFile(after, environment)];
    if ([a, b].some(({ file, findings }) => file.findings.length + findings.length > 0)) continue;
    verdict = verifyPrograms(
      { analysis: a, statements: a.statements },
      { analysis: b, statements: b.statements },
      QUICK,
      undefined,
      [{ start: 0, end: Infinity }],
    );
    if (verdict.verdict !== "unverified")
      return verdict.verdict === "agree" ? { ...verdict, alone: true } : verdict;
  }
  return verdict;
}

/** Each input of unknown type gets the first plausible one with which the query still has no error. */
function guessEnvironment(
  { inputs, tables }: Abstraction,
  query: ParsedFile,
  base: Environment,
): Environment {
  const isUsable = (type: Type): boolean =>
    typeName(type).length < MAX_TYPE_NAME_LENGTH &&
    !containsType(type, ({ kind }) => ["UNKNOWN", "GEOGRAPHY", "TOKENLIST"].includes(kind));
  const types = new Map(
    inputs.flatMap(({ name, type }) => (isUsable(type) ? [[name.toLowerCase(), type] as const] : [])),
  );
  const environment = (fallback: Type): Environment => {
    const catalog = new Catalog();
    for (const table of tables) {
      const own = inputs
        .filter((input) => input.table === table)
        .map(({ name, type, required }) => ({
          name,
          required,
          type: isUsable(type) ? type : (types.get(name.toLowerCase()) ?? fallback),
        }));
      catalog.tables.define([table], {
        name: [table],
        open: false,
        columns: own.length > 0 ? own : [{ name: "other_columns", type: INT64 }],
      });
    }
    return { ...base, strict: false, catalog };
  };
  const errors = (fallback: Type): readonly Finding[] => analyzeFile(query, environment(fallback)).findings;
  const untyped = new Set(inputs.map(({ name }) => name.toLowerCase()).filter((name) => !types.has(name)));
  // Types are searched only for the inputs within an error that STRING causes.
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const suspects = errors(STRING)
      .flatMap(({ span }) => within(query.tokens, span).map(({ value }) => value.toLowerCase()))
      .filter((name) => untyped.delete(name));
    if (suspects.length === 0 || suspects.length > MAX_SUSPECTS) break;
    for (const name of suspects)
      if (!CANDIDATE_TYPES.some((type) => types.set(name, type) && errors(UNKNOWN).length === 0))
        types.delete(name);
  }
  return environment(STRING);
}

/** Verifies the smallest part that holds all the differences between two files, if there is such a part. */
export function verifySingleEdit(before: Analysis, after: Analysis): Verdict | undefined {
  const change = findSingleEdit(before.file, after.file);
  const unit = change && enclosingFragment(change.nodes, [change.edit], before);
  return unit && verifyFragment(before, unit, [change.edit]);
}

/** The one place in which two files differ, as an edit of the first, with the nodes around it. */
function findSingleEdit(
  before: ParsedFile,
  after: ParsedFile,
): { edit: TextEdit; nodes: syntax.Node[] } | undefined {
  const nodes: syntax.Node[] = [];
  let [oldNodes, newNodes]: (readonly syntax.Node[])[] = [before.statements, after.statements];
  let found: { oldVersion: syntax.Node; newVersion: syntax.Node } | undefined;
  const ownTokens = (node: Span, children: readonly syntax.Node[], file: ParsedFile): string =>
    within(file.tokens, node)
      .filter((token) => !children.some((child) => contains(child, token)))
      .map(({ key }) => key)
      .join();
  while (oldNodes && newNodes && oldNodes.length === newNodes.length) {
    const others = newNodes;
    const [pair, another] = oldNodes.flatMap((oldVersion, index) =>
      others[index] && normalizedText(oldVersion, before) !== normalizedText(others[index], after)
        ? [{ oldVersion, newVersion: others[index] }]
        : [],
    );
    if (!pair || another) break;
    nodes.push((found = pair).oldVersion);
    [oldNodes, newNodes] = [childrenOf(pair.oldVersion), childrenOf(pair.newVersion)];
    if (
      pair.oldVersion.kind !== pair.newVersion.kind ||
      ownTokens(pair.oldVersion, oldNodes, before) !== ownTokens(pair.newVersion, newNodes, after)
    )
      break;
  }
  return (
    found && {
      nodes,
      edit: {
        start: found.oldVersion.start,
        end: found.oldVersion.end,
        text: textOf(after.source, found.newVersion),
      },
    }
  );
}
