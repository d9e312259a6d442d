import type { RoutineParameter } from "../../../catalog/routine.ts";
import { sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { elementOf, INTERVAL, STRING, TIMESTAMP } from "../../../types/type.ts";
import { scalarContext } from "../../context.ts";
import { expectType, literal } from "../../expressions/coerce.ts";
import { callBuiltIn } from "../../expressions/matching.ts";
import { accessField } from "../../expressions/paths.ts";
import type { RoutineWithDefaults } from "../../expressions/routines.ts";
import { columnRef, getField, namesOfColumns } from "../../names.ts";
import type { Expression } from "../../resolved/index.ts";
import { isRepeatable } from "../../resolved/properties.ts";
import { scopeOf } from "../../scope.ts";
import { newColumn, Session } from "../../session.ts";
import { addCompute, lateralJoin, unnestOf } from "../relations.ts";
import { expandNames } from "../select-list.ts";
import type { Source } from "../tables.ts";

function defineWindowing(name: string, ...intervals: string[]): [string, RoutineWithDefaults] {
  const parameters: RoutineParameter[] = [
    { name: "table_expr", type: undefined, optional: false, table: { columns: [], open: true } },
    { name: "timestamp_column", type: STRING, optional: false },
    ...intervals.map((interval) => ({ name: interval, type: INTERVAL, optional: false })),
    { name: "origin", type: TIMESTAMP, optional: true },
  ];
  const epoch = literal(0n, TIMESTAMP, { kind: "NullLiteral", start: 0, end: 0 });
  return [
    name,
    { name: [name], role: "table", parameters, returns: undefined, defaults: parameters.map(() => epoch) },
  ];
}

/** TUMBLE is HOP with a step as long as its windows. */
export const WINDOWING_FUNCTIONS = new Map([
  defineWindowing("TUMBLE", "window_size"),
  defineWindowing("HOP", "window_size", "step_size"),
]);

/**
 * Repeats each row for every window that contains its time, and adds the window's bounds. Table aliases stay
 * in scope.
 */
export function resolveWindowing(
  { scan, names }: Source,
  [name, ...values]: readonly Expression[],
  node: syntax.Node,
  session: Session,
): Source | undefined {
  if (name?.kind !== "Literal" || names.unknownColumns.length > 0) return undefined;
  const [head = "", ...fields] = String(name.value).split(".");
  const target = scopeOf(names, undefined).find(head, name.syntax);
  const context = scalarContext({ session, scope: undefined, ctes: undefined }, "a window's column");
  const { start, end } = name.syntax;
  const time =
    target?.kind === "value"
      ? fields.reduce(
          (base, field) =>
            accessField(base, { kind: "Identifier", name: field, start, end }, name.syntax, context),
          target.value,
        )
      : session.fail("unknown-name", name.syntax, `The table has no single column ${String(name.value)}`);
  // An argument that could vary is computed once, not for each row.
  const settings = values
    .filter((value) => !isRepeatable(value))
    .map((value) => ({ column: newColumn(undefined, value.type), value }));
  const sizeStepOrigin = [0, -2, -1]
    .flatMap((index) => values.at(index) ?? [])
    .map((value) => {
      const setting = settings.find((own) => own.value === value);
      return setting ? columnRef(setting.column, node) : value;
    });
  const windows = callBuiltIn(
    "$windows",
    [expectType(time, TIMESTAMP, "The column", session), ...sizeStepOrigin],
    node,
    { session },
  );
  const window = newColumn(undefined, elementOf(windows.type));
  const bounds = ["WINDOW_START", "WINDOW_END"].map((bound, index) => ({
    column: newColumn(bound, TIMESTAMP),
    value: getField(columnRef(window, node), index, node),
  }));
  const kept = expandNames(names, node, false, session).known.filter(
    (column) => !bounds.some((bound) => sameName(bound.column.name, column.name)),
  );
  const rows = lateralJoin(
    settings.length > 0 ? lateralJoin(addCompute({ kind: "SingleRow" }, settings), scan, node) : scan,
    unnestOf(windows, window),
    node,
  );
  const outputs = [
    ...kept.map(({ name, value }) => ({ column: newColumn(name, value.type), value })),
    ...bounds,
  ];
  return {
    scan: addCompute(rows, outputs),
    names: { ...namesOfColumns(outputs.map(({ column }) => column)), ranges: names.ranges },
  };
}
