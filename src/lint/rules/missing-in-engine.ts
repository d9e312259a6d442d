import { privacyClauseOf } from "../../analyze/queries/privacy.ts";
import type { Finding } from "../../base/diagnostic.ts";
import type { Span } from "../../base/span.ts";
import { type Dialect, isAvailable } from "../../functions/engines.ts";
import { EXTENDED_PIPE_OPERATORS, type Feature, FEATURES } from "../../functions/features.ts";
import { describeMissingFeature } from "../../functions/lowerings.ts";
import { findOption } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { defineRule, type RuleContext } from "../rule.ts";

type Features = typeof FEATURES;

const LOWERABLE_FEATURES: readonly (keyof Features)[] = [
  "multiwayUnnest",
  "groupByAll",
  "byName",
  "quantifiedLike",
  "quantifiedLikeSubquery",
  "literalConcatenation",
  "qualify",
  "pipeWindow",
  "extendedPipeOperators",
];

function checkFeature(
  name: keyof Features,
  at: Span,
  { report, environment: { dialect } }: RuleContext,
): void {
  const { label, engines, unconfirmed = [] }: Feature = FEATURES[name];
  if (isAvailable([...engines, ...unconfirmed], dialect)) return;
  const isLowered =
    name === "anonymization"
      ? dialect === "bigquery"
      : LOWERABLE_FEATURES.includes(name) && dialect !== "bigtable";
  report(at, describeMissingFeature(dialect, label, isLowered));
}

const requires =
  (name: keyof Features) =>
  (node: Span, context: RuleContext): void =>
    checkFeature(name, node, context);

function checkConcatenation(
  { chunks }: syntax.StringLiteral | syntax.BytesLiteral,
  context: RuleContext,
): void {
  const second = chunks.at(1);
  if (second) checkFeature("literalConcatenation", second, context);
}

function checkClientStatement(
  node: syntax.ClientStatement | syntax.ClientPrefix,
  { report, environment }: RuleContext,
): void {
  if (environment.dialect !== "spanner")
    report(
      node,
      `This ${node.words} statement is only for Spanner's drivers and command line; set the dialect to spanner`,
    );
}

/** Rules see only what macros expand to, so the runner asks for these findings. */
export function checkMacros(uses: readonly Span[], dialect: Dialect): Finding[] {
  const { label, engines } = FEATURES.macros;
  const message = describeMissingFeature(dialect, label, true);
  return isAvailable(engines, dialect)
    ? []
    : uses.map((span) => ({ rule: missingInEngine.name, severity: "error", message, span }));
}

export const missingInEngine = defineRule({
  name: "missing-in-engine",
  category: "engines",
  level: "error",
  why: "The dialect's engine lacks the function or construct. The message says whether `zetashift migrate` can rewrite it.",
  example: {
    dialect: "spanner",
    bad: "SELECT city, COUNT(*) FROM shops GROUP BY ALL",
    good: "SELECT city, COUNT(*) FROM shops GROUP BY city",
  },
  syntax: {
    Subquery: requires("subqueries"),
    TableSubquery: requires("subqueries"),
    With: requires("ctes"),
    WithExpression: requires("withExpression"),
    Qualify: requires("qualify"),
    WithReport: requires("privacyReports"),
    PipeWindow: requires("pipeWindow"),
    ClientStatement: checkClientStatement,
    ClientPrefix: checkClientStatement,
    StringLiteral: checkConcatenation,
    BytesLiteral: checkConcatenation,
    In: ({ right }, context) =>
      right.kind === "ParenthesizedQuery" && checkFeature("subqueries", right, context),
    Join: (node, context) =>
      !(node.table.kind === "TableReference" && node.table.source.kind === "Unnest") &&
      checkFeature("joins", node, context),
    SetOperator: (node, context) =>
      checkFeature(
        node.byName && context.environment.dialect !== "bigtable" ? "byName" : "setOperations",
        node,
        context,
      ),
    GroupBy: (node, context) => node.all && checkFeature("groupByAll", node, context),
    Unnest: (node, context) => node.arrays.length > 1 && checkFeature("multiwayUnnest", node, context),
    Pipe: ({ operator }, context) =>
      EXTENDED_PIPE_OPERATORS.includes(operator.kind) &&
      checkFeature("extendedPipeOperators", operator, context),
    Quantified(node, context) {
      if (node.operator.includes("LIKE"))
        checkFeature(
          node.right.kind === "ParenthesizedQuery" ? "quantifiedLikeSubquery" : "quantifiedLike",
          node,
          context,
        );
    },
    SelectMode(node, context) {
      const clause = privacyClauseOf(node);
      if (clause)
        checkFeature(
          clause === "ANONYMIZATION" ? "anonymization" : "differentialPrivacy",
          node.name,
          context,
        );
      const maxRows = clause && findOption(node.options, "max_rows_contributed");
      if (maxRows) checkFeature("maxRowsContributed", maxRows, context);
    },
  },
});
