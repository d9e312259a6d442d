import { firstFrom } from "../../base/span.ts";
import type * as syntax from "../tree.ts";
import type { CheckContext, Checks, Report } from "./check.ts";

export const QUERY_CHECKS: Checks = {
  From: checkJoins,
  ParenthesizedJoin: checkJoins,
  Pipe({ operator }, report) {
    const extra = operator.kind === "Join" ? operator.conditions[1] : undefined;
    if (extra) report(extra, "A pipe JOIN takes one ON or USING");
  },
  SetOperator(node, report) {
    if (!node.strict) return;
    if (node.mode) report(node, `STRICT cannot be combined with ${node.mode}`);
    else if (node.byName?.spelling === "BY NAME") report(node, "BY NAME is already strict; leave STRICT out");
  },
  TableReference({ reshape, time }, report) {
    if (reshape && time) report(time, "FOR SYSTEM_TIME cannot be combined with PIVOT or UNPIVOT");
  },
  PatternRepeat(node, report) {
    if (node.reluctant && node.repetition.exactly)
      report(node, "A fixed number of repetitions cannot be reluctant: remove the ?");
  },
  GraphEdge: checkArrow,
  GraphFiller({ properties, where }, report) {
    if (properties && where) report(where, "A graph element takes either properties or WHERE, not both");
  },
};

/** `a JOIN b JOIN c ON x ON y` nests: each further condition closes the nearest join that has none. */
function checkJoins({ joins }: syntax.From | syntax.ParenthesizedJoin, report: Report): void {
  const nests = joins.some(({ conditions }) => conditions.length > 1);
  const open: syntax.Join[] = [];
  let followsComma = false;
  for (const join of joins) {
    if (join.type === ",") {
      if (nests) return report(join, "A comma join cannot be mixed with ON or USING clauses in a row");
      followsComma = true;
    } else if (followsComma && /^(RIGHT|FULL)/.test(join.type ?? "")) {
      return report(
        join,
        `A ${join.type} JOIN cannot follow a comma join: add parentheses, or write CROSS JOIN for the comma`,
      );
    } else if (join.type !== "CROSS" && !join.natural) open.push(join);
    const extra = nests ? join.conditions.find(() => !open.pop()) : undefined;
    if (extra) return report(extra, "There is no JOIN left for this condition");
  }
  if (nests && open[0]) report(open[0], "This JOIN needs an ON or USING clause");
}

function checkArrow(edge: syntax.GraphEdge, report: Report, { tokens }: CheckContext): void {
  const [first, last] = [firstFrom(tokens, edge.start), firstFrom(tokens, edge.end) - 1];
  const head = (edge.direction === "<-" ? 1 : 0) + (edge.filler ? 1 : 0);
  const isSpaced = (index: number): boolean => tokens[index]?.end !== tokens[index + 1]?.start;
  const gaps = [first, first + 1].slice(0, head).concat(edge.filler ? [last - 1] : []);
  if (gaps.some(isSpaced)) report(edge, "An edge's arrow cannot hold white space");
}
