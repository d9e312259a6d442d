import { decline } from "../../engine.ts";
import { cast } from "../../sql.ts";
import type { Sql } from "../../tree.ts";
import type { CallSite, Translation, Translations } from "../translation.ts";

/** An entry for each temporal type, whose name replaces the `*` in the pattern. */
export function forEachKind(
  pattern: string,
  translation: Translation,
  kinds: readonly string[] = ["DATE", "DATETIME", "TIMESTAMP", "TIME"],
): Translations {
  return Object.fromEntries(kinds.map((kind) => [pattern.replace("*", kind), translation]));
}

export const ZONE_LIMITS = "a time zone that is not a literal, under SAFE";

export function partAt({ literal: valueAt }: CallSite, index: number): string {
  const part = valueAt(index);
  return typeof part === "string" ? part : decline("a date part that is not a keyword");
}

export function asDate(civil: Sql, kind: string): Sql {
  return kind === "DATE" ? civil : cast(civil, "DATE");
}
