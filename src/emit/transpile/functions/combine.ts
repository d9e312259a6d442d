import { columnRef } from "../../../analyze/names.ts";
import { newColumn } from "../../../analyze/session.ts";
import type { Type } from "../../../types/type.ts";
import { inlineOrCallHelper } from "../helpers.ts";
import type { Sql } from "../tree.ts";
import type { AggregateSite } from "./aggregates.ts";

/** Computes the call's result from other aggregates, in a helper if that is long. */
export function combine(
  { call, writer }: AggregateSite,
  parts: readonly (readonly [Sql, Type])[],
  write: (parts: readonly Sql[]) => Sql,
): Sql {
  const args = parts.map(([, type]) => columnRef(newColumn(undefined, type), call.syntax));
  return inlineOrCallHelper(
    { ...call, args },
    parts.map(([sql]) => sql),
    writer,
    write,
  );
}
