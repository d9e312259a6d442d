// Types and lists of columns, and why one is not wholly known.

import { type Cause, causeKey } from "../../base/cause.ts";
import { distinctBy } from "../../base/collections.ts";
import { describeCause } from "../../lint/coverage/causes.ts";
import { spellHoles } from "../../templates/holes.ts";
import { type Field, shortTypeName, type Type, typeName } from "../../types/type.ts";
import { type Block, more, paragraph } from "./blocks.ts";

const [MAX_FIELDS, MAX_CAUSES] = [40, 3];

/** One to a line, indented. */
export function fieldLines(fields: readonly Field[], noun: "column" | "field"): string {
  const lines = fields
    .slice(0, MAX_FIELDS)
    .map(({ name, type }) => `  ${name ?? "(no name)"} ${shortTypeName(type)}`);
  const rest = fields.length - lines.length;
  return lines.join(",\n") + (rest > 0 ? `\n  -- ${more(rest, noun)}` : "");
}

/** A struct that is too long for a line gets one for each field. */
export function typeText(type: Type): string {
  const name = shortTypeName(type);
  if (name === typeName(type)) return name;
  if (type.kind === "ARRAY") return `ARRAY<${typeText(type.element)}>`;
  return type.kind === "STRUCT" ? `STRUCT<\n${fieldLines(type.fields, "field")}\n>` : name;
}

/** A sentence that starts with `statement`, if there is any cause. */
export function because(statement: string, causes: readonly Cause[]): Block[] {
  const distinct = distinctBy(causes, causeKey);
  const reasons = distinct.slice(0, MAX_CAUSES).map((cause) => spellHoles(describeCause(cause)));
  if (distinct.length > MAX_CAUSES) reasons.push(more(distinct.length - MAX_CAUSES, "reason"));
  return reasons.length > 0 ? [paragraph(`${statement}: ${reasons.join("; ")}.`)] : [];
}
