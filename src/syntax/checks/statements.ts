import type * as syntax from "../tree.ts";
import { descendants } from "../walk.ts";
import type { CheckContext, Checks, Report } from "./check.ts";

const TAKES_PARAMETERS = /^(AGGREGATE )?FUNCTION$/;
const TAKES_MODE = /SCHEMA$/;
const TAKES_ON_TABLE = /INDEX$|POLIC(Y|IES)$|RESTRICTION$/;
const TAKES_SCOPE = /^(EXTERNAL SCHEMA|PROPERTY GRAPH.*|ASSIGNMENT|CAPACITY|PROJECT|RESERVATION)$/;
const CANNOT_BE_REPLACED = /^(DATABASE|LOCALITY GROUP|PLACEMENT|ROLE)$/;
const CANNOT_BE_ALTERED = /FUNCTION$|^(PROCEDURE|CONSTANT|PROPERTY GRAPH.*|ROLE|(SNAPSHOT|EXTERNAL) TABLE)$/;

export const STATEMENT_CHECKS: Checks = {
  CreateObject: ({ create, object }, report) => {
    if (!TAKES_SCOPE.test(object)) checkNoScope(create, object, report);
    if (create.replace && CANNOT_BE_REPLACED.test(object))
      report(create, `There is no CREATE OR REPLACE ${object}`);
  },
  Insert({ alias, onConflict }, report) {
    if (alias && !onConflict) report(alias, "The target of INSERT takes an alias only with ON CONFLICT");
  },
  CreateModel({ columns }, report) {
    const key = columns.flatMap((list) => descendants(list, "PrimaryKey"))[0];
    if (key) report(key, "A model's columns take no constraint");
  },
  Analyze({ tables }, report) {
    const empty = tables.find(({ hasEmptyList }) => hasEmptyList);
    if (empty) report(empty, "The list of columns cannot be empty");
  },
  CreateIndex: ({ create, object }, report) => checkNoScope(create, object, report),
  CreatePolicy: ({ create, object }, report) => checkNoScope(create, object, report),
  CreateView(view, report) {
    if (view.variety) checkNoScope(view.create, `${view.variety} VIEW`, report);
  },
  TableDefinition({ create, variety }, report) {
    if (variety === "SNAPSHOT") checkNoScope(create, "SNAPSHOT TABLE", report);
  },
  CreateFunction({ returns }, report) {
    if (returns?.type.kind === "TableType") report(returns, "Only a TABLE FUNCTION can return a table");
    if (returns?.type.kind === "AnyType") report(returns, "A function cannot return ANY; leave RETURNS out");
  },
  CreateTableFunction({ returns }, report) {
    if (returns && returns.type.kind !== "TableType")
      report(returns, "A TABLE FUNCTION must return TABLE<…>");
  },
  AsQuery: checkNoLock,
  SqlBody: checkNoLock,
  Alter(node, report) {
    if (CANNOT_BE_ALTERED.test(node.object)) report(node, `There is no ALTER ${node.object}`);
    checkOn(node, report);
    for (const action of node.actions)
      if (action.kind === "RenameTo") checkPolicyName(node.object, action.name, report);
  },
  Drop(node, report) {
    const { object, parameters, mode } = node;
    if (parameters && !TAKES_PARAMETERS.test(object))
      report(parameters, `DROP ${object} takes no parameters`);
    if (mode && !TAKES_MODE.test(object)) report(node, `DROP ${object} takes no ${mode}`);
    checkOn(node, report);
  },
  Undrop(node, report) {
    if (node.object !== "SCHEMA") report(node, `There is no UNDROP ${node.object}`);
  },
};

function checkNoScope(create: syntax.Create, object: string, report: Report): void {
  if (create.scope) report(create, `CREATE ${object} cannot be ${create.scope}`);
}

function checkOn({ object, name, on }: syntax.Alter | syntax.Drop, report: Report): void {
  checkPolicyName(object, name, report);
  if (on && !TAKES_ON_TABLE.test(object)) report(on, `${object} takes no ON clause`);
}

function checkPolicyName(object: string, name: syntax.Node | undefined, report: Report): void {
  if (object === "ROW ACCESS POLICY" && name?.kind === "Path" && name.parts.length > 1)
    report(name, "A policy's name cannot have dots");
}

function checkNoLock(body: syntax.AsQuery | syntax.SqlBody, report: Report, { nodes }: CheckContext): void {
  if (!nodes.has("Lock")) return;
  for (const lock of descendants(body, "Lock")) report(lock, "FOR UPDATE is not allowed in a definition");
}
