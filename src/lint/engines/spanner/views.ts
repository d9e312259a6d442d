// Views and functions.

import { implicitName, sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants, findKind } from "../../../syntax/walk.ts";
import { containsUnknown, typeName } from "../../../types/type.ts";
import { resolvedIndexOf, tableColumnsOf } from "../../facts.ts";
import { type ByKind, memoizePerFile, type RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { hasError, onSteps } from "./changes.ts";
import { describeUser } from "./drops.ts";
import { PORTS } from "./examples.ts";
import { DDL, EMULATOR, QUOTAS } from "./pages.ts";
import type { Database, Dependent } from "./schema/database.ts";
import { type Definition, hasName } from "./schema/objects.ts";
import { calleeOf } from "./schema/reads.ts";

const PAGE = "create-manage-views";
const VIEW = "CREATE OR REPLACE VIEW Names SQL SECURITY INVOKER AS";
const MAX_DEPTH = 10;

/** The query of a view, or the expression of a function. */
function onBodies(
  visit: (body: syntax.Node, what: string, context: RuleContext) => void,
): ByKind<syntax.Node> {
  return {
    CreateView: ({ as }, context) => visit(as, "A view", context),
    CreateFunction({ definition }, context) {
      const body = findKind(definition, "SqlBody");
      if (body) visit(body, "A function", context);
    },
  };
}

function selectListOf({ node }: Definition): readonly syntax.SelectListItem[] | undefined {
  const query = node.kind === "CreateView" && node.as.kind === "AsQuery" ? node.as.query : undefined;
  return query?.kind === "Query" && query.body.kind === "Select" && query.pipes.length === 0
    ? query.body.clause.items
    : undefined;
}

/** Whether a view has a column that it reads as one of its own, so that the two have the same type. */
export function passesOn(view: Definition, column: string): boolean {
  const sources = view.reads.filter((read) => sameName(read.column, column));
  const isOutput = (item: syntax.SelectListItem): boolean =>
    item.kind === "SelectItem" &&
    item.value.kind === "FieldAccess" &&
    sameName(item.value.field.name, column);
  return (
    new Set(sources.map(({ target }) => target.name)).size === 1 &&
    (selectListOf(view)?.some(isOutput) ?? false)
  );
}

/** The names that a query may use bare although a table has them: those of USING, and the SELECT list's after it. */
function ownNamesIn(body: syntax.Node): Set<syntax.Node> {
  const joined = descendants(body, "Using").flatMap(({ columns }) => columns);
  const own = new Set<syntax.Node>(
    descendants(body, "Identifier").filter(({ name }) => hasName(joined, name)),
  );
  for (const query of descendants(body, "Query"))
    for (const { clause, groupBy, having } of descendants(query.body, "Select")) {
      const outputs = clause.items.map((item) => ({
        name: (item.kind === "SelectItem" && (item.alias?.name.name ?? implicitName(item.value))) || "",
      }));
      for (const later of [groupBy, having, query.orderBy])
        for (const name of later ? descendants(later, "Identifier") : [])
          if (hasName(outputs, name.name)) own.add(name);
    }
  return own;
}

/** The views and functions that a definition reads, level by level. */
function levelsBelow(definition: Definition, database: Database): Set<Definition>[] {
  const levels: Set<Definition>[] = [];
  for (let level = new Set([definition]); levels.length <= MAX_DEPTH; levels.push(level)) {
    const names = [...level].flatMap(({ reads }) => reads.map(({ target }) => target.name));
    level = new Set(
      names.flatMap((name) => database.find("VIEW", name) ?? database.find("FUNCTION", name) ?? []),
    );
    if (level.size === 0) break;
  }
  return levels;
}

const createdViews = memoizePerFile(
  (analysis) =>
    new Map(
      resolvedIndexOf(analysis)
        .statements.ofKind("CreateTable")
        .map(({ syntax: node, table }) => [node, table]),
    ),
);

/** How the replacement of a view breaks one that reads a column of it. */
function replacementFault(
  { object: reader, need: { column } }: Dependent,
  old: Definition,
  view: Definition,
  context: RuleContext,
): string | undefined {
  const [before, after] = [old, view].map(({ node }) => createdViews(context).get(node));
  if (!column || !after || after.open) return undefined;
  const [oldType, type] = [before, after].map(
    (table) => table?.columns.find(({ name }) => sameName(name, column))?.type,
  );
  if (!type) return `reads its column ${column}`;
  const isRetyped =
    oldType && !containsUnknown(oldType) && !containsUnknown(type) && typeName(oldType) !== typeName(type);
  return isRetyped && reader.kind === "VIEW" && passesOn(reader, column)
    ? `has its column ${column} as ${typeName(oldType)}`
    : undefined;
}

function arityFault(caller: Definition, { name, node }: Definition): string | undefined {
  if (node.kind !== "CreateFunction") return undefined;
  const { items } = node.parameters;
  const least = items.filter((item) => !item.default).length;
  const call = descendants(caller.node, "Call").find(
    (other) =>
      sameName(calleeOf(other)?.name, name) &&
      (other.args.length < least || other.args.length > items.length),
  );
  return call && "calls it with another number of arguments";
}

export const VIEW_CHECKS: readonly EngineCheck[] = [
  {
    name: "sql-security",
    rule: "A view says SQL SECURITY INVOKER or DEFINER. A function has only its invoker's rights.",
    page: `${DDL}#create-view`,
    bad: "CREATE VIEW Names AS SELECT p.Name FROM Ports AS p",
    good: `${VIEW} SELECT p.Name FROM Ports AS p`,
    syntax: {
      CreateView({ name, security, variety }, { report }) {
        if (!security && !variety) report(name, "A view needs SQL SECURITY INVOKER or SQL SECURITY DEFINER");
      },
      CreateFunction({ security }, { report }) {
        if (security?.rights === "DEFINER") report(security, "A function cannot have SQL SECURITY DEFINER");
      },
    },
  },
  {
    name: "strict-name-resolution",
    rule: "A view or a function has no `SELECT *`, and qualifies each column of a table.",
    page: PAGE,
    bad: `${PORTS} ${VIEW} SELECT Name FROM Ports`,
    good: `${PORTS} ${VIEW} SELECT Ports.Name FROM Ports`,
    syntax: onBodies((body, what, context) => {
      for (const star of descendants(body, "SelectStar"))
        context.report(star, `${what} cannot select *: name each column`);
      const own = ownNamesIn(body);
      const bare = descendants(body, "Identifier").find((name) => {
        const value = context.resolutions.expressions.get(name);
        return value?.kind === "ColumnRef" && tableColumnsOf(context).get(value.column) && !own.has(name);
      });
      if (bare)
        context.report(
          bare,
          `${what} must qualify each column of a table: write the table or its alias before ${bare.name}`,
        );
    }),
  },
  {
    name: "view-parameter",
    rule: "A view or a function has no query parameter.",
    page: `${DDL}#create-view`,
    bad: `${VIEW} SELECT p.Name FROM Ports AS p WHERE p.PortId = @id`,
    good: `${VIEW} SELECT p.Name FROM Ports AS p WHERE p.PortId = 1`,
    syntax: onBodies((body, what, context) => {
      const [parameter] = descendants(body, "Parameter");
      if (parameter && !hasError(parameter, context))
        context.report(parameter, `${what} cannot have a query parameter`);
    }),
  },
  {
    name: "view-with",
    rule: "A view has no WITH clause.",
    page: `${EMULATOR}backend/schema/updater/sql_expression_validators.cc`,
    isWarning: true,
    bad: `${VIEW} WITH One AS (SELECT 1 AS N) SELECT One.N FROM One`,
    good: `${VIEW} SELECT One.N FROM (SELECT 1 AS N) AS One`,
    syntax: onBodies((body, what, { report }) => {
      const [clause] = descendants(body, "With");
      if (clause) report(clause, `${what} with a WITH clause is rejected by Spanner's emulator`);
    }),
  },
  {
    name: "view-nesting",
    rule: "A view or a function does not depend on itself, and views are nested at most ten deep.",
    page: `${QUOTAS}#views`,
    bad: `${VIEW} SELECT 1 AS N; ${VIEW} SELECT Names.N FROM Names`,
    good: `${VIEW} SELECT 1 AS N; ${VIEW} SELECT 2 AS N`,
    file: onSteps(({ node, object, after }, { report }) => {
      if ((node.kind !== "CreateView" && node.kind !== "CreateFunction") || !object || !("reads" in object))
        return;
      const levels = levelsBelow(object, after);
      if (levels.some((level) => level.has(object))) {
        // Without OR REPLACE, the name does not exist yet.
        if (node.create.replace) report(node.name, `${object.name} would depend on itself`);
      } else if (object.kind === "VIEW" && [...(levels[MAX_DEPTH] ?? [])].some(({ kind }) => kind === "VIEW"))
        report(node.name, `The view is nested too deeply: the limit is ${MAX_DEPTH} levels of views`);
    }),
  },
  {
    name: "replace-used-definition",
    rule: "A view or a function is replaced only by one that still serves those that use it.",
    page: `${PAGE}#replace`,
    bad: `${VIEW} SELECT 1 AS N; CREATE VIEW Reader SQL SECURITY INVOKER AS SELECT Names.N FROM Names; ${VIEW} SELECT 1 AS M`,
    good: `${VIEW} SELECT 1 AS N; CREATE VIEW Reader SQL SECURITY INVOKER AS SELECT Names.N FROM Names; ${VIEW} SELECT 1 AS M, 2 AS N`,
    file: onSteps(({ node, object, old, before, after }, context) => {
      if ((node.kind !== "CreateView" && node.kind !== "CreateFunction") || !node.create.replace) return;
      if (!object || !("reads" in object) || !old || !("reads" in old)) return;
      if (levelsBelow(object, after).some((level) => level.has(object))) return;
      for (const user of before.dependentsOf(old.kind, old.name)) {
        if (user.object === old || !("reads" in user.object)) continue;
        const fault =
          old.kind === "VIEW"
            ? replacementFault(user, old, object, context)
            : arityFault(user.object, object);
        if (fault)
          return context.report(
            node.name,
            `${old.name} cannot be replaced with this definition: ${describeUser(user)} ${fault}`,
          );
      }
    }),
  },
];
