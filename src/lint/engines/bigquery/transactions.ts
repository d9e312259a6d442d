import { isTemporary } from "../../../analyze/schema.ts";
import { splitName } from "../../../catalog/catalog.ts";
import { pathParts, sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants, walk } from "../../../syntax/walk.ts";
import { memoizePerFile } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";

/** The statements that run within a transaction which their list, or a list around theirs, has begun. */
const withinTransactions = memoizePerFile(({ file }): ReadonlySet<syntax.Statement> => {
  const found = new Set<syntax.Statement>();
  const visitList = (statements: readonly syntax.Statement[], startsOpen: boolean): void => {
    let isOpen = startsOpen;
    for (const statement of statements) {
      if (isOpen) found.add(statement);
      // A procedure's body runs later, and a procedure that is called may commit.
      const mayEnd =
        statement.kind === "CallStatement" || descendants(statement, "EndTransaction").length > 0;
      const holdsInside = isOpen && !mayEnd && statement.kind !== "CreateProcedure";
      walk(statement, (node) => {
        if (node.kind === "StatementList") visitList(node.statements, holdsInside);
        return node.kind !== "StatementList" && node.kind !== "Query";
      });
      isOpen = statement.kind === "BeginTransaction" || (isOpen && !mayEnd);
    }
  };
  if (file.nodes.has("BeginTransaction")) visitList(file.statements, false);
  return found;
});

/** A name without a dataset may be that of a temporary object. */
function isPermanentName(name: syntax.Path | syntax.Default | undefined): boolean {
  const parts = name?.kind === "Path" ? splitName(pathParts(name)) : [];
  return parts.length > 1 && !sameName(parts[0], "_SESSION");
}

function changesPermanentObject(statement: syntax.Statement): boolean {
  if (statement.kind === "Drop" || statement.kind === "Alter")
    return statement.object.endsWith("SCHEMA") || isPermanentName(statement.name);
  return statement.kind.startsWith("Create") && !isTemporary(statement);
}

export const TRANSACTION_CHECKS: readonly EngineCheck[] = [
  {
    name: "transaction-ddl",
    rule: "A transaction cannot create, alter or drop a permanent object.",
    page: "transactions#statements_supported_in_transactions",
    isWarning: true,
    bad: "BEGIN TRANSACTION; CREATE TABLE d.t (a INT64); COMMIT",
    good: "BEGIN TRANSACTION; CREATE TEMP TABLE t (a INT64); DROP TABLE t; COMMIT",
    file(context) {
      for (const statement of withinTransactions(context)) {
        const verb =
          statement.kind === "Drop" || statement.kind === "Alter" ? statement.kind.toLowerCase() : "create";
        if (changesPermanentObject(statement))
          context.report(statement, `BigQuery cannot ${verb} a permanent object within a transaction`);
      }
    },
  },
  {
    name: "transaction-nesting",
    rule: "Transactions cannot be nested.",
    page: "transactions#transaction_scope",
    isWarning: true,
    bad: "BEGIN TRANSACTION; BEGIN TRANSACTION; COMMIT; COMMIT",
    good: "BEGIN TRANSACTION; COMMIT; BEGIN TRANSACTION; COMMIT",
    syntax: {
      BeginTransaction: (node, context) =>
        withinTransactions(context).has(node) && context.report(node, "A transaction is already open here"),
    },
  },
];
