import { privacyClauseOf } from "../../analyze/queries/privacy.ts";
import { firstFrom } from "../../base/span.ts";
import type { FunctionDefinition } from "../../functions/definition.ts";
import { privateAggregateOf } from "../../functions/families/privacy.ts";
import { FEATURES } from "../../functions/features.ts";
import { findBuiltIn } from "../../functions/index.ts";
import { findOption } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { childrenOf, findKind, walk } from "../../syntax/walk.ts";
import { sqlLiteral } from "../../types/literal.ts";
import { builtInOf, calleeName } from "../calls.ts";
import { defineRewrite, type Edit, insertAt, refuse, rename, type RewriteContext } from "../rewrite.ts";
import { type Fragment, sql } from "../sql.ts";
import { moveWindowsOut } from "./outer-windows.ts";
import { requireFeature, rewriteOptions } from "./privacy-options.ts";

type Block = syntax.Select | syntax.PipeAggregate;

export const anonymization = defineRewrite(["SelectMode", "Call"], {
  name: "anonymization",
  summary: "WITH ANONYMIZATION to WITH DIFFERENTIAL_PRIVACY, with its ANON_* calls, bounds and options.",
  textPattern:
    /\bANON_(COUNT|SUM|AVG|VAR_POP|STDDEV_POP|PERCENTILE_CONT|QUANTILES)(?=\s*\()|\bWITH\s+ANONYMIZATION\b/gi,
  match(node, site) {
    if (node.kind === "SelectMode") return privacyClauseOf(node) === "ANONYMIZATION" ? node.name : undefined;
    // A call is rewritten along with its clause. Here we only find those that have none.
    if (builtInOf(node, site)?.privacy !== "ANONYMIZATION") return undefined;
    return privacyClauseOf(modeOf(enclosingBlock(site.ancestors))) === "ANONYMIZATION"
      ? undefined
      : node.callee;
  },
  rewrite(node, context) {
    if (node.kind === "Call" || !node.options?.entries.length)
      refuse(
        "the privacy budget is left to the engine; write WITH ANONYMIZATION OPTIONS(epsilon = …, delta = …) after SELECT and migrate again",
      );
    const block = enclosingBlock(context.ancestors);
    const aggregate = block && context.resolutions.selects.get(block)?.aggregate;
    if (!block || !aggregate?.privacy) refuse("it is in a construct that is not analyzed");
    requireFeature(FEATURES.differentialPrivacy, context);
    if (aggregate.privacy.lacksUnit)
      refuse(
        "no table here has a privacy unit; name it under privacyUnits in the config, or in the view's options",
      );
    const { options } = node;
    const calls = callsOf(block, context.ancestors);
    const edits = [
      rename(node.name, "DIFFERENTIAL_PRIVACY"),
      ...rewriteOptions(options, aggregate, aggregate.privacy, context),
      ...calls.flatMap((call) => rewriteCall(call, options, context)),
    ];
    const clash = calls.find((call) => isShadowedByPrivateAggregate(builtInOf(call, context)));
    if (!clash) return edits;
    // No edit was refused, so the windows move out first, and the next round makes the edits.
    return block.kind === "Select"
      ? [moveWindowsOut(block, context)]
      : refuse("under DIFFERENTIAL_PRIVACY this would name the private aggregate", clash.callee);
  },
});

function enclosingBlock(ancestors: readonly syntax.Node[]): Block | undefined {
  const nearest = ancestors.findLast(({ kind }) => ["Select", "PipeAggregate", "Query"].includes(kind));
  const block = nearest?.kind === "Query" ? nearest.body : nearest;
  return block?.kind === "Select" || block?.kind === "PipeAggregate" ? block : undefined;
}

function modeOf(block: Block | undefined): syntax.SelectMode | undefined {
  return block?.kind === "Select" ? block.clause.mode : block?.mode;
}

/** The calls that the clause governs: those of the block and its ORDER BY, but not of its subqueries. */
function callsOf(block: Block, ancestors: readonly syntax.Node[]): syntax.Call[] {
  const query = ancestors[ancestors.indexOf(block) - 1];
  const orderBy = query?.kind === "Query" && query.orderBy ? [query.orderBy] : [];
  const calls: syntax.Call[] = [];
  for (const part of [...childrenOf(block), ...orderBy])
    walk(part, (node) => (node.kind === "Call" && calls.push(node), node.kind !== "Query"));
  return calls;
}

function isShadowedByPrivateAggregate(fn: FunctionDefinition | undefined): boolean {
  return (
    fn !== undefined &&
    !fn.privacy &&
    (findBuiltIn(fn.name, "DIFFERENTIAL_PRIVACY")?.privacy !== undefined ||
      fn.name === "APPROX_COUNT_DISTINCT")
  );
}

function rewriteCall(node: syntax.Call, options: syntax.Options, context: RewriteContext): Edit[] {
  const fn = builtInOf(node, context);
  const aggregate = fn?.privacy && privateAggregateOf(fn);
  if (!aggregate) return [];
  const { differentialPrivacyName, engines } = aggregate;
  requireFeature({ label: `private ${differentialPrivacyName}`, engines }, context, node.callee);
  if (differentialPrivacyName === "COUNT" && findOption(options, "max_rows_contributed"))
    refuse(
      "the private COUNT does not work with max_rows_contributed; limit groups with max_groups_contributed instead, or sum a 1 for each row",
      node.callee,
    );

  const clamped = findKind(node.modifiers, "Clamped");
  if (!clamped && differentialPrivacyName === "PERCENTILE_CONT" && context.target === "bigquery")
    refuse(
      "BigQuery's private PERCENTILE_CONT needs bounds; add CLAMPED BETWEEN and migrate again",
      node.callee,
    );
  const edits = [rename(calleeName(node), differentialPrivacyName)];
  const toArgument = (modifier: syntax.Node, argument: Fragment): void => {
    const { tokens } = context.file;
    const before = tokens[firstFrom(tokens, modifier.start) - 1];
    edits.push(insertAt(before?.end ?? modifier.start, ","), { span: modifier, sql: argument });
  };
  if (clamped)
    toArgument(
      clamped,
      sql`${aggregate.bounds} => (${literalBound(clamped.low, context)}, ${literalBound(clamped.high, context)})`,
    );
  const report = findKind(node.modifiers, "WithReport");
  if (report) toArgument(report, reportFormat(report, node, context));
  return edits;
}

/** The pair must fold into one literal, so it holds only plain numbers. Their spelling chooses the overload. */
function literalBound(node: syntax.Expression, { resolutions }: RewriteContext): Fragment {
  const bound = resolutions.expressions.get(node);
  if (bound?.kind === "Literal" && (bound.type.kind === "INT64" || bound.type.kind === "FLOAT64")) {
    if (bound.form === "literal") return node;
    if (Number.isFinite(Number(bound.value))) return sqlLiteral(bound.value, bound.type);
  }
  return refuse(
    "contribution bounds take only plain numbers; write the number here, or pass the pair as one STRUCT parameter by hand",
    node,
  );
}

function reportFormat(report: syntax.WithReport, node: syntax.Call, context: RewriteContext): Fragment {
  requireFeature(FEATURES.privacyReports, context, report);
  const format = context.resolutions.callOf(node)?.args.at(-1);
  if (format?.kind !== "Literal")
    refuse(
      "the report's format is left to the engine; write WITH REPORT(format = JSON) and migrate again",
      report,
    );
  if (format.value !== "JSON")
    refuse(
      "a PROTO report changes its message type to DifferentialPrivacyOutputWithReport; adapt its readers, then write report_format => 'PROTO' by hand",
      report,
    );
  return "report_format => 'JSON'";
}
