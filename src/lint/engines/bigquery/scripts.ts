import type { Analysis } from "../../../analyze/index.ts";
import { literalValue, withoutImplicitCasts } from "../../../analyze/resolved/conditions.ts";
import type { Column } from "../../../analyze/resolved/expression.ts";
import { enclosingFinder } from "../../../base/span.ts";
import { sameName, stringValue } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { compatible, STRING, typeName } from "../../../types/type.ts";
import { memoizePerFile, type RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { PROCEDURAL } from "./pages.ts";

const MAX_NESTING = 50;
const LOOPS: readonly syntax.Node["kind"][] = ["Loop", "While", "Repeat", "ForIn"];
const COMPOUND_STATEMENTS: readonly syntax.Node["kind"][] = [
  ...LOOPS,
  "Block",
  "IfStatement",
  "CaseStatement",
];

const enclosingFinderOf = memoizePerFile(({ file: { nodes } }) => {
  const kinds = [...COMPOUND_STATEMENTS, "Labeled", "Handler", "CreateProcedure"] as const;
  // A label ends where its statement does but starts earlier, so it is the outer of the two.
  return enclosingFinder<syntax.Node>(
    kinds.flatMap((kind) => nodes.ofKind(kind)),
    (node) => node,
  );
});

/** The loops, blocks, labels and handlers around a node within its script or procedure, the innermost first. */
function enclosing(node: syntax.Node, analysis: Analysis): syntax.Node[] {
  const all = enclosingFinderOf(analysis)(node).filter((other) => other !== node);
  const procedure = all.findIndex(({ kind }) => kind === "CreateProcedure");
  return procedure < 0 ? all : all.slice(0, procedure);
}

/** After a syntax error, a statement may seem to lie outside the block that holds it. */
function hasKnownNesting({ file }: Analysis): boolean {
  return file.findings.every(({ severity }) => severity !== "error");
}

function findLabel(label: syntax.Identifier, around: readonly syntax.Node[]): syntax.Labeled | undefined {
  return around
    .filter((node) => node.kind === "Labeled")
    .find((node) => sameName(node.label.name, label.name));
}

function checkJump(node: syntax.Break | syntax.Continue, context: RuleContext): void {
  const { label } = node;
  const { report } = context;
  if (!hasKnownNesting(context) || (label && hasHole(label.name))) return;
  const around = enclosing(node, context);
  const keyword = node.kind.toUpperCase();
  if (!label) {
    if (!around.some(({ kind }) => LOOPS.includes(kind)))
      report(node, `${keyword} without a label must be within a loop`);
    return;
  }
  const target = findLabel(label, around);
  if (!target) report(label, `No enclosing loop or block has the label ${label.name}`);
  else if (node.kind === "Continue" && target.statement.kind === "Block")
    report(label, `CONTINUE needs a loop, but ${label.name} is a block`);
}

function checkNesting(node: syntax.Statement, context: RuleContext): void {
  const depth = enclosing(node, context).filter(({ kind }) => COMPOUND_STATEMENTS.includes(kind)).length;
  if (depth === MAX_NESTING)
    context.report(
      node,
      `This is nested too deeply: the limit is ${MAX_NESTING} levels of blocks, conditions and loops`,
    );
}

function checkNoDeclaration(
  { body }: { readonly body: syntax.StatementList },
  { report }: RuleContext,
): void {
  // The analyzer reports a DECLARE that follows another statement.
  const [first] = body.statements;
  if (first?.kind === "Declare")
    report(first, "DECLARE must come at the start of the script or of a block; add BEGIN and END");
}

const STATIC_ONLY = /^\s*(IF|CASE|LOOP|WHILE|REPEAT|EXECUTE\s+IMMEDIATE)\s/i;

export const SCRIPT_CHECKS: readonly EngineCheck[] = [
  {
    name: "jump-target",
    rule: "BREAK and CONTINUE stand within a loop, or name an enclosing label. CONTINUE cannot name a block.",
    page: `${PROCEDURAL}#labels`,
    bad: "rows_: LOOP BREAK; END LOOP; LOOP BREAK rows_; END LOOP",
    good: "rows_: LOOP LOOP BREAK rows_; END LOOP; END LOOP",
    syntax: { Break: checkJump, Continue: checkJump },
  },
  {
    name: "label-name",
    rule: "A label differs from those around it, and is the same at both ends of its statement.",
    page: `${PROCEDURAL}#labels`,
    bad: "a: LOOP a: BEGIN BREAK a; END; END LOOP",
    good: "a: LOOP b: BEGIN BREAK a; END b; END LOOP A",
    syntax: {
      Labeled(node, context) {
        const { label, endLabel } = node;
        if (hasHole(label.name)) return;
        if (findLabel(label, enclosing(node, context)))
          context.report(label, `An enclosing loop or block already has the label ${label.name}`);
        if (endLabel && !hasHole(endLabel.name) && !sameName(label.name, endLabel.name))
          context.report(endLabel, `This statement has the label ${label.name}, not ${endLabel.name}`);
      },
    },
  },
  {
    name: "script-nesting",
    rule: "Blocks, conditions and loops nest at most 50 deep.",
    page: `${PROCEDURAL}#beginend`,
    bad: `${"BEGIN ".repeat(MAX_NESTING + 1)}SELECT 1; ${"END; ".repeat(MAX_NESTING + 1)}`,
    good: "BEGIN BEGIN SELECT 1; END; END",
    syntax: {
      Block: checkNesting,
      IfStatement: checkNesting,
      CaseStatement: checkNesting,
      While: checkNesting,
    },
  },
  {
    name: "declare-in-branch",
    rule: "The body of a condition, loop or handler declares variables only within a block of its own.",
    page: `${PROCEDURAL}#declare`,
    bad: "IF TRUE THEN DECLARE n INT64; SELECT n; END IF",
    good: "IF TRUE THEN BEGIN DECLARE n INT64; SELECT n; END; END IF",
    syntax: {
      Branch: checkNoDeclaration,
      ElseBranch: checkNoDeclaration,
      Handler: checkNoDeclaration,
      Loop: checkNoDeclaration,
      While: checkNoDeclaration,
      Repeat: checkNoDeclaration,
      ForIn: checkNoDeclaration,
    },
  },
  {
    name: "loop-variable",
    rule: "The variable of FOR has a name that no variable in scope has.",
    page: `${PROCEDURAL}#for-in`,
    bad: "DECLARE item INT64; FOR item IN (SELECT 1 AS n) DO SELECT item.n; END FOR",
    good: "FOR item IN (SELECT 1 AS n) DO SELECT item.n; END FOR",
    syntax: {
      ForIn({ variable }, { resolutions, report }) {
        if (resolutions.redeclarations.has(variable))
          report(variable, `The variable ${variable.name} is already declared`);
      },
    },
  },
  {
    name: "raise-without-message",
    rule: "RAISE without a message stands within an exception handler.",
    page: `${PROCEDURAL}#raise`,
    bad: "BEGIN RAISE; END",
    good: "BEGIN SELECT 1; EXCEPTION WHEN ERROR THEN RAISE; END",
    syntax: {
      Raise(node, context) {
        if (
          !node.message &&
          hasKnownNesting(context) &&
          !enclosing(node, context).some(({ kind }) => kind === "Handler")
        )
          context.report(node, "Outside an exception handler, RAISE needs USING MESSAGE");
      },
    },
  },
  {
    name: "output-argument",
    rule: "Each OUT or INOUT argument is a different variable, of the parameter's own type.",
    page: `${PROCEDURAL}#call`,
    bad: "DECLARE a INT64; CREATE PROCEDURE d.p(OUT x INT64, OUT y INT64) BEGIN END; CALL d.p(a, a)",
    good: "DECLARE a INT64; CREATE PROCEDURE d.p(x INT64, OUT y INT64) BEGIN END; CALL d.p(a, a)",
    syntax: {
      CallStatement(node, { resolutions, report }) {
        const call = resolutions.routineCalls.get(node);
        const seen = new Set<Column>();
        for (const [index, { isOutput, type }] of call?.routine.parameters.entries() ?? []) {
          const arg = call?.args[index];
          const value = isOutput && arg ? withoutImplicitCasts(arg) : undefined;
          if (value?.kind !== "ColumnRef") continue;
          if (seen.size === seen.add(value.column).size)
            report(value.syntax, `The procedure already sets ${value.column.name} through another argument`);
          else if (type && !compatible(type, value.type))
            report(
              value.syntax,
              `The procedure sets this variable, so it must be ${typeName(type)}, not ${typeName(value.type)}`,
            );
        }
      },
    },
  },
  {
    name: "execute-immediate-type",
    rule: "EXECUTE IMMEDIATE takes a STRING.",
    page: `${PROCEDURAL}#execute_immediate`,
    bad: "EXECUTE IMMEDIATE ['SELECT 1']",
    good: "EXECUTE IMMEDIATE 'SELECT 1'",
    syntax: {
      ExecuteImmediate({ sql }, { resolutions, report }) {
        const value = resolutions.expressions.get(sql);
        if (value && literalValue(value) !== null && !compatible(value.type, STRING))
          report(sql, `EXECUTE IMMEDIATE takes a STRING, not ${typeName(value.type)}`);
      },
    },
  },
  {
    name: "execute-immediate-statement",
    rule: "EXECUTE IMMEDIATE cannot run a condition, a loop or another EXECUTE IMMEDIATE.",
    page: `${PROCEDURAL}#execute_immediate`,
    isWarning: true,
    bad: "EXECUTE IMMEDIATE 'IF TRUE THEN SELECT 1; END IF'",
    good: "IF TRUE THEN EXECUTE IMMEDIATE 'SELECT 1'; END IF",
    syntax: {
      ExecuteImmediate({ sql }, { report }) {
        const keyword = sql.kind === "StringLiteral" && STATIC_ONLY.exec(stringValue(sql))?.[1];
        if (keyword) report(sql, `EXECUTE IMMEDIATE cannot run ${keyword.toUpperCase().replace(/\s+/, " ")}`);
      },
    },
  },
];
