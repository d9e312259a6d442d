import { contains } from "../../../base/span.ts";
import { didYouMean, withArticle } from "../../../base/spelling.ts";
import { identifiersOf, pathParts, sameName, stringValue } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import type { RuleContext, Visitors } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { type HintPlace, HINTS, type HintValues } from "./hint-table.ts";
import { QUERY_SYNTAX } from "./pages.ts";
import { databaseAt } from "./schema/index.ts";
import { findIndexOn } from "./table-indexes.ts";

const BASE_TABLE = "_BASE_TABLE";

/** The entries that are meant for Spanner, and not for another engine. */
function entriesOf(hint: syntax.Hint | undefined): syntax.HintEntry[] {
  return (hint?.entries ?? []).filter(
    ({ qualifier, name }) => (!qualifier || sameName(qualifier.name, "spanner")) && !hasHole(name.name),
  );
}

const keyOf = ({ name }: syntax.HintEntry): string => name.name.toUpperCase();

function findEntry(hint: syntax.Hint | undefined, ...keys: string[]): syntax.HintEntry | undefined {
  return entriesOf(hint).find((entry) => keys.includes(keyOf(entry)));
}

/** A value that is a name or a string. */
function wordOf(entry: syntax.HintEntry | undefined): string | undefined {
  const value = entry?.value;
  const word =
    value?.kind === "StringLiteral"
      ? stringValue(value)
      : value &&
        identifiersOf(value)
          ?.map(({ name }) => name)
          .join(".");
  return word === undefined || hasHole(word) ? undefined : word;
}

/** What the value should be, if it is certain not to be that. */
function expectationOf(entry: syntax.HintEntry, values: HintValues): string | undefined {
  const [{ value }, word] = [entry, wordOf(entry)];
  if (word === undefined && !/Literal$|^Unary$/.test(value.kind)) return undefined;
  if (value.kind === "StringLiteral" && word === undefined) return undefined;
  switch (values.kind) {
    case "any":
      return undefined;
    case "bool":
      return value.kind === "BooleanLiteral" ? undefined : "TRUE or FALSE";
    case "integer": {
      const number = value.kind === "IntegerLiteral" ? Number(value.text) : NaN;
      return number >= values.min && number <= values.max
        ? undefined
        : `an integer from ${values.min} to ${values.max}`;
    }
    case "word": {
      if (values.words.includes(word?.toUpperCase() ?? "")) return undefined;
      const isWrong = values.isClosed || word === undefined || didYouMean(word, values.words) !== "";
      return isWrong ? values.words.join(" or ") : undefined;
    }
  }
}

function visitPlaces(
  visit: (hint: syntax.Hint, place: HintPlace, context: RuleContext) => void,
): NonNullable<Visitors["syntax"]> {
  const at =
    (place: HintPlace) =>
    ({ hint }: { readonly hint?: syntax.Hint | undefined }, context: RuleContext): void =>
      hint && visit(hint, place, context);
  return {
    HintedStatement: at("statement"),
    TableReference: (node, context) => node.source.kind === "Path" && at("table")(node, context),
    Update: at("table"),
    Delete: at("table"),
    Join: at("join"),
    GroupBy: at("group"),
  };
}

function checkForcedIndex(hint: syntax.Hint | undefined, table: syntax.Node, context: RuleContext): void {
  const entry = findEntry(hint, "FORCE_INDEX");
  const name = wordOf(entry);
  if (!entry || name === undefined || /^(_BASE_TABLE|PRIMARY_KEY)$/i.test(name)) return;
  const path = table.kind === "Path" ? pathParts(table) : identifiersOf(table)?.map((part) => part.name);
  const index = path && findIndexOn(path.join("."), name, databaseAt(entry, context));
  if (typeof index === "string") context.report(entry.value, index);
}

function checkJoinHints(join: syntax.Join, { file, report }: RuleContext): void {
  if (!join.hint) return;
  const own = findEntry(join.hint, "JOIN_METHOD", "JOIN_TYPE");
  if (own && join.method) return report(own, `${join.method} JOIN cannot have the hint ${keyOf(own)} too`);
  const statement = file.nodes.ofKind("HintedStatement").find((hinted) => contains(hinted, join));
  const entry = own ?? findEntry(statement?.hint, "JOIN_METHOD", "JOIN_TYPE");
  const method = join.method === "HASH" ? "HASH_JOIN" : entry ? wordOf(entry)?.toUpperCase() : "";
  for (const other of entriesOf(join.hint)) {
    const wanted = HINTS.get(keyOf(other))?.method;
    if (wanted && method !== undefined && !method.endsWith(wanted))
      report(other, `${keyOf(other)} needs JOIN_METHOD=${wanted}`);
    if (keyOf(other) === "FACTORIZED_MODE" && /LEFT|RIGHT|FULL/.test(join.type ?? ""))
      report(other, "FACTORIZED_MODE is only for an inner join");
  }
}

const BOAT =
  "CREATE TABLE Boat (Id INT64, Len INT64) PRIMARY KEY (Id);\nCREATE INDEX Lengths ON Boat (Len);\n";

export const HINT_CHECKS: readonly EngineCheck[] = [
  {
    name: "hint-name",
    rule: "A hint is spelled as the reference has it, and is given once.",
    page: `${QUERY_SYNTAX}#hints`,
    bad: "SELECT Id FROM Boat@{FORCE_INDX=Lengths}",
    good: "SELECT Id FROM Boat@{FORCE_INDEX=Lengths}",
    syntax: {
      Hint(hint, { report }) {
        const seen = new Set<string>();
        for (const entry of entriesOf(hint)) {
          const key = keyOf(entry);
          const suggestion = HINTS.has(key) ? "" : didYouMean(key, HINTS.keys());
          if (suggestion) report(entry.name, `Spanner has no hint ${key}${suggestion}`);
          else if (seen.size === seen.add(key).size) report(entry.name, `The hint ${key} is given twice`);
        }
      },
    },
  },
  {
    name: "hint-unknown",
    rule: "A hint is one that the reference lists.",
    page: `${QUERY_SYNTAX}#hints`,
    isWarning: true,
    bad: "@{GO_FASTER=TRUE} SELECT 1",
    good: "@{other_engine.GO_FASTER=TRUE} SELECT 1",
    syntax: visitPlaces((hint, _, { report }) => {
      for (const entry of entriesOf(hint)) {
        const key = keyOf(entry);
        if (!HINTS.has(key) && !didYouMean(key, HINTS.keys()))
          report(entry.name, `Spanner's reference has no hint ${key}`);
      }
    }),
  },
  {
    name: "hint-value",
    rule: "A hint has one of its own values.",
    page: `${QUERY_SYNTAX}#hints`,
    bad: "@{LOCK_SCANNED_RANGES=TRUE} SELECT Id FROM Boat",
    good: "@{LOCK_SCANNED_RANGES=exclusive} SELECT Id FROM Boat",
    syntax: {
      Hint(hint, { report }) {
        for (const entry of entriesOf(hint)) {
          const values = HINTS.get(keyOf(entry))?.values;
          const expected = values && expectationOf(entry, values);
          if (expected) report(entry.value, `The hint ${keyOf(entry)} takes ${expected}`);
        }
      },
    },
  },
  {
    name: "hint-place",
    rule: "A hint stands at a table, a join or a GROUP BY only if it is for that, and names an index only at a table.",
    page: `${QUERY_SYNTAX}#hints`,
    bad: "SELECT Id FROM Boat@{JOIN_METHOD=HASH_JOIN}",
    good: "@{JOIN_METHOD=HASH_JOIN} SELECT Id FROM Boat",
    syntax: visitPlaces((hint, place, { report }) => {
      for (const entry of entriesOf(hint)) {
        const key = keyOf(entry);
        const own = HINTS.get(key)?.place ?? place;
        if (place !== "statement" && own !== place)
          report(entry.name, `${key} is ${withArticle(own)} hint, not ${withArticle(place)} hint`);
        if (
          place === "statement" &&
          key === "FORCE_INDEX" &&
          !sameName(wordOf(entry) ?? BASE_TABLE, BASE_TABLE)
        )
          report(entry.value, `Before a statement, FORCE_INDEX can only be ${BASE_TABLE}`);
      }
    }),
  },
  {
    name: "hint-combination",
    rule: "SEEKABLE_KEY_SIZE goes with FORCE_INDEX, and the settings of a join method with that method.",
    page: `${QUERY_SYNTAX}#join_hints`,
    bad: "SELECT 1 FROM Boat JOIN@{JOIN_METHOD=APPLY_JOIN, HASH_JOIN_BUILD_SIDE=BUILD_LEFT} Port USING (Id)",
    good: "SELECT 1 FROM Boat JOIN@{JOIN_METHOD=HASH_JOIN, HASH_JOIN_BUILD_SIDE=BUILD_LEFT} Port USING (Id)",
    syntax: {
      Join: checkJoinHints,
      TableReference({ hint }, { report }) {
        const size = findEntry(hint, "SEEKABLE_KEY_SIZE");
        if (size && !findEntry(hint, "FORCE_INDEX"))
          report(size, "SEEKABLE_KEY_SIZE needs the hint FORCE_INDEX");
      },
    },
  },
  {
    name: "forced-index",
    rule: "FORCE_INDEX names an index of its table.",
    page: `${QUERY_SYNTAX}#table_hints`,
    bad: `${BOAT}SELECT 1 FROM Port@{FORCE_INDEX=Lengths}`,
    good: `${BOAT}SELECT 1 FROM Boat@{FORCE_INDEX=Lengths}`,
    syntax: {
      TableReference: ({ hint, source }, context) => checkForcedIndex(hint, source, context),
      Update: ({ hint, target }, context) => checkForcedIndex(hint, target, context),
      Delete: ({ hint, target }, context) => checkForcedIndex(hint, target, context),
    },
  },
];
