import { displayName, type FunctionDefinition } from "../../functions/definition.ts";
import { sameName } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { INT64, isFloat, isNumber, typeName, UNKNOWN } from "../../types/type.ts";
import { type ExpressionContext, scalarContext } from "../context.ts";
import { resolveSortKey } from "../queries/ordering.ts";
import type { Frame, FrameBound, SortKey, WindowSpecification } from "../resolved/index.ts";
import type { Session } from "../session.ts";
import { expectType } from "./coerce.ts";
import { resolveExpression } from "./index.ts";

type WindowClauses = Partial<Pick<syntax.WindowSpecification, "partitionBy" | "orderBy" | "frame">>;

export function resolveWindow(
  over: syntax.Over,
  fn: FunctionDefinition,
  named: readonly syntax.NamedWindow[],
  context: ExpressionContext,
): WindowSpecification {
  const { session } = context;
  const errorsBefore = session.findings.length;
  const parts = mergeWindowClauses(over.window, named, session);
  const isResolved = session.findings.length === errorsBefore && !named.some((own) => session.hasTag(own));
  const partitionBy = (parts.partitionBy?.keys ?? []).map((key) => {
    const value = resolveExpression(key, context);
    const isUnsupported = session.options.dialect === "bigquery" && isFloat(value.type.kind);
    return session.supports(value.type, "grouping") && !isUnsupported
      ? value
      : session.fail("type-mismatch", key, `Cannot partition by ${typeName(value.type)}`);
  });
  const orderBy = (parts.orderBy?.items ?? []).map((item) =>
    resolveSortKey(item, resolveExpression(item.value, context), context),
  );

  const rules = fn.over || {};
  if (rules.order === "required" && !parts.orderBy && isResolved)
    session.report("invalid-query", over, `${displayName(fn)} needs an ORDER BY in its window`);
  if (rules.order === "forbidden" && parts.orderBy)
    session.report(
      "invalid-query",
      parts.orderBy,
      `${displayName(fn)} cannot have an ORDER BY in its window`,
    );
  if (rules.frame === false && parts.frame)
    session.report("invalid-query", parts.frame, `${displayName(fn)} cannot have a window frame`);
  return {
    partitionBy,
    orderBy,
    frame: parts.frame && resolveFrame(parts.frame, orderBy, scalarContext(context, "a window frame")),
  };
}

/** A window's own clauses with those of the named windows that it builds on. */
function mergeWindowClauses(
  window: syntax.Over["window"],
  named: readonly syntax.NamedWindow[],
  session: Session,
): WindowClauses {
  if (window.kind === "Identifier") {
    session.probeAt(window.name)?.expectWindow(named);
    const index = named.findIndex(({ name }) => sameName(name.name, window.name));
    const definition = named[index];
    if (definition) return mergeWindowClauses(definition.window, named.slice(0, index), session);
    if (!named.some(({ name }) => hasHole(name.name)))
      session.report("unknown-name", window, `Unknown window ${window.name}`);
    return {};
  }
  const base = window.base ? mergeWindowClauses(window.base, named, session) : {};
  const clash =
    window.base &&
    (window.partitionBy ??
      (base.orderBy || base.frame ? window.orderBy : undefined) ??
      (base.frame && window.frame));
  if (clash) session.report("invalid-query", clash, "This clause cannot be added to the named window");
  return {
    partitionBy: window.partitionBy ?? base.partitionBy,
    orderBy: window.orderBy ?? base.orderBy,
    frame: window.frame ?? base.frame,
  };
}

const CURRENT_ROW: FrameBound = { direction: "CURRENT", offset: undefined };

export function resolveFrame(
  node: syntax.Frame,
  orderBy: readonly SortKey[],
  context: ExpressionContext,
): Frame {
  const { session } = context;
  const key = orderBy.length === 1 ? orderBy[0]?.value.type : undefined;
  const bound = ({ direction, offset }: syntax.FrameBound): FrameBound => {
    if (!offset) return { direction, offset };
    const isUsable = node.unit === "ROWS" || (key && (isNumber(key.kind) || key.kind === "UNKNOWN"));
    if (!isUsable)
      session.report(
        "invalid-query",
        node,
        "A RANGE frame with an offset needs exactly one ORDER BY key, of a number type",
      );
    const type = node.unit === "ROWS" ? INT64 : isUsable && key ? key : UNKNOWN;
    return {
      direction,
      offset: expectType(resolveExpression(offset, context), type, "A frame's offset", session),
    };
  };
  const [low, high] = [bound(node.low), node.high ? bound(node.high) : CURRENT_ROW];
  if (boundOrder(low) > boundOrder(high) || boundOrder(low) === 2 || boundOrder(high) === -2)
    session.report("invalid-query", node, "This frame ends before it starts");
  return { unit: node.unit, low, high };
}

function boundOrder({ direction, offset }: FrameBound): number {
  return direction === "CURRENT" ? 0 : (direction === "PRECEDING" ? -1 : 1) * (offset ? 1 : 2);
}

/** A named window must be right even if nothing uses it. */
export function checkNamedWindows(named: readonly syntax.NamedWindow[], session: Session): void {
  for (const [index, { name, window }] of named.entries()) {
    const earlier = named.slice(0, index);
    if (earlier.some((other) => sameName(other.name.name, name.name)))
      session.report("invalid-query", name, `The window ${name.name} is defined twice`);
    mergeWindowClauses(window, earlier, session);
  }
}
