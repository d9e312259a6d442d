import { referencedTable } from "../../catalog/references.ts";
import { isBareBuiltIn } from "../../functions/index.ts";
import { identifiersOf, skipParentheses } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { findType } from "../../types/type-names.ts";
import { shortTypeName, STRING } from "../../types/type.ts";
import { knownFieldsOf, unknownType } from "../../types/unknown.ts";
import type { ExpressionContext } from "../context.ts";
import {
  columnRef,
  getField,
  indexesNamed,
  itemsNamed,
  type RangeVariable,
  rowOf,
  rowValue,
  unknownField,
} from "../names.ts";
import type { Expression } from "../resolved/index.ts";
import { allVisibleNames, isDeclared, lookUp, type NameTarget, noteLookUp, scopeOf } from "../scope.ts";
import type { Session } from "../session.ts";
import { enterArray } from "./array-paths.ts";
import { literal } from "./coerce.ts";
import { resolveExpression } from "./index.ts";
import { callBuiltIn } from "./matching.ts";
import { accessProtoField } from "./protos/fields.ts";
import { lookUpConstant } from "./routines.ts";

type UniqueTarget = Exclude<NameTarget, { kind: "ambiguous" }>;

/** Any BigQuery table may have these, depending on how it is partitioned or stored. The last is a variable that dbt declares. */
const PSEUDO_COLUMN = /^_(?:PARTITIONTIME|PARTITIONDATE|TABLE_SUFFIX|FILE_NAME|DBT_MAX_PARTITION)$/i;
const PSEUDO_COLUMN_TYPE = unknownType("unmodelled", "a pseudo-column");

const asValue = (value: Expression): UniqueTarget => ({ kind: "value", value });

export function resolvePath(
  node: syntax.Identifier | syntax.FieldAccess,
  context: ExpressionContext,
): Expression {
  const target = resolveNameTarget(node, context);
  const rest =
    target.kind === "range" && target.range.isWeak ? target.range.names.unknownColumns[0] : undefined;
  if (rest && node.kind === "Identifier") return unknownField(columnRef(rest, node), node.name, node);
  return target.kind === "value" ? target.value : rowValue(target.range.names, node);
}

/** Like `resolveExpression`, but a table alias resolves to its range variable, for `t.x` and `t.*`. */
export function resolveNameTarget(node: syntax.Expression, context: ExpressionContext): UniqueTarget {
  if (node.kind === "Identifier") return resolveName(node, context);
  if (node.kind !== "FieldAccess") return asValue(resolveExpression(node, context));
  if (mayNameHole(node.base, context)) {
    const type = unknownType("template");
    context.session.noteReference(node.field, type);
    return asValue(unknownField(undefined, node.field.name, node, type));
  }
  const base = resolveNameTarget(node.base, context);
  if (base.kind === "value" && base.hides && !["STRUCT", "PROTO"].includes(base.value.type.kind)) {
    context.session.resolutions.referents.get(node.base)?.fill({ kind: "range", range: base.hides });
    return asValue(resolveRangeColumn(base.hides, node, context));
  }
  if (base.kind === "value") context.session.resolutions.record(node.base, base.value);
  return asValue(
    base.kind === "value"
      ? accessField(base.value, node.field, node, context)
      : resolveRangeColumn(base.range, node, context),
  );
}

/**
 * Whether the qualifier may name a table written as a template hole, whose name is not known: a dbt model may have
 * an alias.
 */
function mayNameHole(qualifier: syntax.Expression, { session, scope }: ExpressionContext): boolean {
  return (
    session.isTemplated &&
    qualifier.kind === "Identifier" &&
    !lookUp(scope, qualifier.name, qualifier) &&
    allVisibleNames(scope).some(hasHole)
  );
}

function resolveName(node: syntax.Identifier, context: ExpressionContext): UniqueTarget {
  const { session, scope } = context;
  const { name } = node;
  if (hasHole(name)) return asValue(session.hole(node));
  session.probeAt(name)?.expectValue(node, context);
  if (isBareBuiltIn(name) && !isDeclared(scope, name, node))
    return asValue(callBuiltIn(name, [], node, context));
  const target = lookUp(scope, name, node);
  if (!PSEUDO_COLUMN.test(name)) noteLookUp(scope, node, target, session);
  if (!target) return asValue(resolveUnboundName(node, context));
  if (target.kind !== "ambiguous") return target;
  return asValue(
    session.fail("ambiguous-name", node, `${name} is ambiguous: more than one column has that name`),
  );
}

function resolveUnboundName(node: syntax.Identifier, { session, scope }: ExpressionContext): Expression {
  const { name } = node;
  const constant = lookUpConstant(name, node, session);
  if (constant) return constant;
  if (PSEUDO_COLUMN.test(name)) return unknownField(undefined, name, node, PSEUDO_COLUMN_TYPE);
  // A hole may be the declaration of this name, or the text of a literal such as `DATE {{ day }}`.
  if (
    session.isTemplated &&
    (allVisibleNames(scope).some((own) => hasHole(own) && !referencedTable(own)) ||
      (findType(name) && session.hasGap(node, "clauses")))
  )
    return unknownField(undefined, name, node, session.holeType(node));
  const suggestion = session.suggestion(name, () => allVisibleNames(scope));
  return session.fail("unknown-name", node, `Unknown name ${name}${suggestion}`);
}

function resolveRangeColumn(
  { name: table, names }: RangeVariable,
  node: syntax.FieldAccess,
  context: ExpressionContext,
): Expression {
  const { name } = node.field;
  if (rowOf(names) && !itemsNamed(names.columns, name).some(({ pseudo }) => pseudo))
    return accessField(rowValue(names, node.base), node.field, node, context);
  const scope = scopeOf(names, undefined);
  context.session.probeAt(name)?.expectName(node.field, scope);
  const target = lookUp(scope, name, node);
  const isPseudo = PSEUDO_COLUMN.test(name);
  if (!isPseudo) noteLookUp(scope, node.field, target, context.session);
  if (target?.kind === "value") return target.value;
  if (hasHole(name)) return unknownField(undefined, name, node, context.session.holeType(node.field));
  if (isPseudo) return unknownField(undefined, name, node, PSEUDO_COLUMN_TYPE);
  if (target)
    return context.session.fail(
      "ambiguous-name",
      node.field,
      `${table} has more than one column named ${name}`,
    );
  return context.session.fail(
    "unknown-name",
    node.field,
    `${table} has no column ${name}${context.session.suggestion(name, scope.visibleNames)}`,
  );
}

export function accessField(
  base: Expression,
  field: syntax.Identifier,
  node: syntax.Node,
  context: ExpressionContext,
): Expression {
  const value = readField(base, field, node, context);
  context.session.noteReferent(field, asValue(value));
  return value;
}

function readField(
  base: Expression,
  field: syntax.Identifier,
  node: syntax.Node,
  context: ExpressionContext,
): Expression {
  const { session } = context;
  const { type } = base;
  const { name } = field;
  if (hasHole(name)) return unknownField(base, name, node, session.holeType(field));
  session.probeAt(name)?.expectField(type, session);
  if (type.kind === "UNKNOWN") {
    const fields = knownFieldsOf(type);
    const isKnown = indexesNamed(fields, name).length > 0;
    session.noteReference(field, type, isKnown ? undefined : () => fields.flatMap((own) => own.name ?? []));
    return unknownField(base, name, node);
  }
  if (type.kind === "JSON")
    return callBuiltIn("$json_member", [base, literal(name, STRING, field)], node, context);
  // Only upstream has paths through arrays.
  if (type.kind === "ARRAY" && context.flattens && session.options.dialect === "googlesql")
    return enterArray(base, node, (element) => accessField(element, field, node, context));
  if (type.kind === "PROTO") return accessProtoField(base, type, field, node, session);
  if (type.kind !== "STRUCT") return reportNoFields(base, field, session);
  session.noteReference(field);
  const [index, another] = indexesNamed(type.fields, name);
  if (another !== undefined)
    return session.fail("ambiguous-name", field, `The struct has more than one field named ${name}`);
  if (index !== undefined) return getField(base, index, node);
  const suggestion = session.suggestion(name, () => type.fields.flatMap((candidate) => candidate.name ?? []));
  return session.fail("unknown-name", field, `${shortTypeName(type)} has no field ${name}${suggestion}`);
}

function reportNoFields({ type }: Expression, field: syntax.Identifier, session: Session): Expression {
  const advice = type.kind === "ARRAY" ? ": UNNEST the array, or pick an element first" : "";
  return session.fail(
    "type-mismatch",
    field,
    `Cannot read the field ${field.name} of ${shortTypeName(type)}${advice}`,
  );
}

/** `a.b.c` in upper case, for callees and bare words. */
export function dottedName(node: syntax.Expression): string | undefined {
  return identifiersOf(skipParentheses(node))
    ?.map(({ name }) => name.toUpperCase())
    .join(".");
}
