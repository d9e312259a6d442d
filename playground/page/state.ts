import * as z from "zod/mini";
import { DIALECTS } from "../../src/functions/engines.ts";
import type { Output } from "../protocol.ts";

export const OUTPUTS: readonly Output[] = ["findings", "migrate", "compare", "rows", "duckdb", "postgres"];

export const STATE = z.object({
  dialect: z.enum(DIALECTS),
  output: z.enum(OUTPUTS),
  schema: z.string(),
  query: z.string(),
  revision: z.string(),
});

/** All that a link holds. */
export type State = Readonly<z.infer<typeof STATE>>;

export function haveSameInputs(a: State, b: State): boolean {
  return a.dialect === b.dialect && a.schema === b.schema && a.query === b.query && a.revision === b.revision;
}
