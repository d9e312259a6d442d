import { firstFrom, type Span } from "../../../base/span.ts";
import { isAvailable } from "../../../functions/engines.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants } from "../../../syntax/walk.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { calleeName } from "./call-sites.ts";
import { DML, QUERY_SYNTAX } from "./pages.ts";

const SCRIPT_STATEMENTS: Readonly<Partial<Record<syntax.Statement["kind"], string>>> = {
  Declare: "DECLARE",
  Block: "BEGIN … END",
  IfStatement: "IF",
  CaseStatement: "CASE",
  Loop: "LOOP",
  While: "WHILE",
  Repeat: "REPEAT",
  ForIn: "FOR",
  Labeled: "a label",
  Raise: "RAISE",
  Return: "RETURN",
  ExecuteImmediate: "EXECUTE IMMEDIATE",
  CreateProcedure: "CREATE PROCEDURE",
};

const absent =
  (what: string) =>
  (node: Span | undefined, { report }: RuleContext): void =>
    node && report(node, `Spanner's reference has no ${what}`);

/** The pipe operators of these names are reported as missing. */
function checkReshape({ reshape }: syntax.TableReference | syntax.TableSubquery, context: RuleContext): void {
  absent(reshape?.kind.toUpperCase() ?? "")(reshape, context);
}

/** A function that Spanner lacks is reported as missing. IS_FIRST is the one that its graph queries have. */
function checkWindow(node: syntax.Call, context: RuleContext): void {
  const call = node.over && calleeName(node) !== "IS_FIRST" ? context.resolutions.callOf(node) : undefined;
  if (call && isAvailable(call.fn.engines, "spanner")) absent("window functions")(node.over, context);
}

export const MISSING_SYNTAX_CHECKS: readonly EngineCheck[] = [
  {
    name: "script",
    rule: "There are no variables, control flow or stored procedures.",
    page: "reference/standard-sql/procedural-language#call",
    bad: "DECLARE n INT64",
    good: "CALL cancel_query('1')",
    file({ file, report }) {
      for (const statement of file.statements) {
        const what = SCRIPT_STATEMENTS[statement.kind];
        const head = {
          start: statement.start,
          end: file.tokens[firstFrom(file.tokens, statement.start)]?.end ?? statement.end,
        };
        if (what) report(head, `Spanner runs no scripts or stored procedures, and so has no ${what}`);
      }
    },
  },
  {
    name: "missing-statement",
    rule: "The only DML is INSERT, UPDATE and DELETE.",
    page: DML,
    isWarning: true,
    bad: "MERGE Boat b USING Plan p ON b.Id = p.Id WHEN MATCHED THEN DELETE",
    good: "DELETE FROM Boat WHERE Id IN (SELECT Id FROM Plan)",
    syntax: {
      Merge: ({ target }, context) => absent("MERGE; use INSERT OR UPDATE")(target, context),
      Truncate: absent("TRUNCATE, except in its command line; use DELETE with WHERE TRUE"),
      Assert: absent("ASSERT"),
      LoadData: ({ name }, context) => absent("LOAD DATA")(name, context),
    },
  },
  {
    name: "missing-clause",
    rule: "Queries have no window functions, recursion, PIVOT, UNPIVOT, ROLLUP, CUBE, GROUPING SETS, NULLS FIRST or LAST, or time travel.",
    page: `${QUERY_SYNTAX}#sql_syntax`,
    isWarning: true,
    bad: "SELECT SUM(Len) OVER () FROM Boat",
    good: "SELECT SUM(Len) FROM Boat",
    syntax: {
      Call: checkWindow,
      TableReference: checkReshape,
      TableSubquery: checkReshape,
      TableOperation: ({ operator }, context) =>
        operator.kind === "MatchRecognize" && absent("MATCH_RECOGNIZE")(operator, context),
      With: (node, context) => node.recursive && absent("WITH RECURSIVE")(node.entries[0]?.name, context),
      Query({ orderBy }, context) {
        for (const item of orderBy?.items ?? []) if (item.nulls) absent(`NULLS ${item.nulls}`)(item, context);
      },
      Rollup: absent("ROLLUP"),
      Cube: absent("CUBE"),
      GroupingSets: absent("GROUPING SETS"),
      SystemTime: absent("FOR SYSTEM_TIME; a stale read is a setting of the transaction"),
      CastFormat: absent("FORMAT in CAST"),
      Repeatable: absent("REPEATABLE"),
      WithWeight: absent("WITH WEIGHT"),
    },
  },
  {
    name: "nested-with",
    rule: "The reference allows WITH only at the top of a query, and not in DML. The emulator holds to that, though the service may not.",
    page: `${QUERY_SYNTAX}#with_clause`,
    isWarning: true,
    bad: "SELECT n FROM (WITH one AS (SELECT 1 AS n) SELECT n FROM one)",
    good: "WITH one AS (SELECT 1 AS n) SELECT n FROM one",
    file({ file, report }) {
      for (const written of file.nodes.has("With") ? file.statements : []) {
        const statement = written.kind === "HintedStatement" ? written.statement : written;
        if (!["Query", "Insert", "Update", "Delete"].includes(statement.kind)) continue;
        for (const query of descendants(statement, "Query")) {
          const name = query !== statement && query.with?.entries[0]?.name;
          if (name)
            report(
              name,
              `Spanner's reference allows no WITH in ${statement.kind === "Query" ? "a subquery" : "DML"}`,
            );
        }
      }
    },
  },
];
