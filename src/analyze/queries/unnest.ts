import { expressionOfPath, implicitAlias } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { ARRAY_ZIP_MODE } from "../../types/type-names.ts";
import { elementOf, INT64, typeName } from "../../types/type.ts";
import { type QueryContext, scalarContext } from "../context.ts";
import { SyntaxArgument } from "../expressions/arguments.ts";
import { toUnnestInput } from "../expressions/array-paths.ts";
import { expectType } from "../expressions/coerce.ts";
import { resolveExpression } from "../expressions/index.ts";
import { mergeNames, type NameList, NO_NAMES, withAlias } from "../names.ts";
import type { Expression } from "../resolved/index.ts";
import { newColumn } from "../session.ts";
import type { Source } from "./tables.ts";

interface NamedArray {
  readonly node: syntax.Expression;
  readonly alias: syntax.Identifier | undefined;
}

export function resolveUnnest(
  { arrays, mode }: syntax.Unnest,
  reference: syntax.TableReference,
  outer: QueryContext,
): Source {
  const { session } = outer;
  const isMultiway = arrays.length > 1;
  if (reference.alias && (isMultiway || arrays[0]?.kind === "Aliased"))
    session.report("invalid-query", reference.alias, "Here the aliases belong inside UNNEST's parentheses");
  const named = arrays.map((array): NamedArray => {
    if (array.kind === "Aliased") return { node: array.value, alias: array.alias.name };
    return { node: array, alias: isMultiway ? implicitAlias(array) : reference.alias?.name };
  });
  if (mode && (!isMultiway || mode.name.name.toLowerCase() !== "mode"))
    session.report("invalid-query", mode, "UNNEST's only named argument is mode, for two or more arrays");
  const value = mode && new SyntaxArgument(mode, scalarContext(outer, "UNNEST")).expression();
  return scanArrays(
    named,
    value && expectType(value, ARRAY_ZIP_MODE, "UNNEST's mode", session),
    reference.offset,
    outer,
  );
}

/** `FROM t, t.items`, which is short for UNNEST. */
export function resolveArrayPath(
  path: syntax.Path,
  { alias, offset }: syntax.TableReference,
  outer: QueryContext,
): Source {
  const node = expressionOfPath(path);
  return scanArrays([{ node, alias: alias?.name ?? implicitAlias(node) }], undefined, offset, outer);
}

function scanArrays(
  named: readonly NamedArray[],
  mode: Expression | undefined,
  withOffset: syntax.WithOffset | undefined,
  outer: QueryContext,
): Source {
  let names: NameList = NO_NAMES;
  const arrays = named.map(({ node, alias }) => {
    const value = resolveArray(node, outer);
    const column = newColumn(alias?.name, elementOf(value.type), alias);
    names = mergeNames(
      names,
      withAlias({ ...NO_NAMES, columns: [{ name: undefined, column, isRow: true }] }, alias?.name, alias),
    );
    return { column, value };
  });
  const offset =
    withOffset && newColumn(withOffset.alias?.name.name ?? "offset", INT64, withOffset.alias?.name);
  return {
    scan: { kind: "Unnest", arrays, mode, offset },
    names: offset
      ? mergeNames(names, { ...NO_NAMES, columns: [{ name: offset.name, column: offset, isOffset: true }] })
      : names,
  };
}

function resolveArray(node: syntax.Expression, outer: QueryContext): Expression {
  const value = toUnnestInput(resolveExpression(node, { ...scalarContext(outer, "UNNEST"), flattens: true }));
  if (value.type.kind === "ARRAY" || value.type.kind === "UNKNOWN") return value;
  return outer.session.fail("type-mismatch", node, `UNNEST takes an array, not ${typeName(value.type)}`);
}
