// A name that no schema confirms is no error while some table in scope may have further columns. It may still deserve a warning.

import type { Analysis } from "../analyze/index.ts";
import type { Reference } from "../analyze/session.ts";
import { causeKey } from "../base/cause.ts";
import { append } from "../base/collections.ts";
import type { Finding } from "../base/diagnostic.ts";
import type { Span } from "../base/span.ts";
import { didYouMean, isOneEditApart } from "../base/spelling.ts";
import { sameName } from "../syntax/names.ts";
import type { Type } from "../types/type.ts";
import { causesOf, isCatalogCause } from "../types/unknown.ts";
import { MISSPELT_COLUMN, UNCATALOGUED_COLUMN } from "./rule-names.ts";

/** Short names are too often one letter apart by chance. */
const MIN_NAME_LENGTH = 6;
/** Each name is compared with all the others, so in a huge file only the first are. */
const MAX_COMPARISONS = 1_000_000;

/** Whether the unknown columns are only those that tables may have gained since catalog.json was written. */
export function isCatalogued(unknown: Type): boolean {
  return causesOf(unknown).every(isCatalogCause);
}

/** Whether the unknown columns are only those that the reference omits from the engine's own views. */
function isDocumented(unknown: Type): boolean {
  return causesOf(unknown).every(({ kind }) => kind === "system");
}

export function checkUnconfirmedNames({ resolutions }: Analysis): Finding[] {
  const byName = new Map<string, Reference[]>();
  const seen = new Set<number>();
  for (const reference of resolutions.references) {
    const { node, knownNames } = reference;
    if (knownNames && seen.size < seen.add(node.start).size)
      append(byName, node.name.toLowerCase(), reference);
  }
  // A name that the file reads again and again from a table is as good as documented.
  const repeated = [...byName.values()].flatMap((uses) => (uses.length > 1 ? (uses[0] ?? []) : []));
  const findings: Finding[] = [];
  let comparisons = 0;
  for (const uses of byName.values()) {
    const others = uses.length === 1 ? repeated : [];
    for (const reference of uses) {
      const { node, hiddenBy, knownNames } = reference;
      const known = knownNames?.() ?? [];
      const compares = (comparisons += known.length + others.length) <= MAX_COMPARISONS;
      const finding =
        hiddenBy && isCatalogued(hiddenBy)
          ? uncatalogued(reference, hiddenBy, compares ? known : [])
          : compares && misspelt(reference, known, others);
      // The name may be that of an outer query's column.
      if (finding && !known.some((other) => sameName(other, node.name))) findings.push(finding);
    }
  }
  return findings;
}

function uncatalogued({ node }: Reference, unknown: Type, known: readonly string[]): Finding {
  const tables = causesOf(unknown).map(({ subject }) => subject);
  return warning(
    UNCATALOGUED_COLUMN,
    node,
    `catalog.json gives no column ${node.name} for ${tables.join(" or ")}${didYouMean(node.name, known)}`,
  );
}

function misspelt(
  reference: Reference,
  known: readonly string[],
  others: readonly Reference[],
): Finding | undefined {
  const { name } = reference.node;
  // What has an error may have been meant to declare the name.
  const mayBeDeclared =
    reference.hiddenBy && causesOf(reference.hiddenBy).some(({ kind }) => kind === "invalid");
  if (name.length < MIN_NAME_LENGTH || mayBeDeclared) return undefined;
  const isSlip = reference.hiddenBy && isDocumented(reference.hiddenBy) ? isAnySlipOf : isSlipOf;
  const meant =
    known.find((other) => isSlip(name, other)) ??
    others.find((other) => isSlipOf(name, other.node.name) && mayShareTable(reference, other))?.node.name;
  return meant === undefined
    ? undefined
    : warning(MISSPELT_COLUMN, reference.node, `No schema confirms the name ${name}; did you mean ${meant}?`);
}

function warning(rule: string, { start, end }: Span, message: string): Finding {
  return { rule, severity: "warning", message, span: { start, end } };
}

function mayShareTable(a: Reference, b: Reference): boolean {
  const [own = [], others = []] = [a, b].map(({ hiddenBy }) => hiddenBy && causesOf(hiddenBy).map(causeKey));
  return own.some((key) => others.includes(key));
}

/** Two names are often both real if they differ only in one of these: digits and underscores, plurals, or short codes. */
const VARIABLE_PARTS = [/[\d_]/g, /s(?=_|$)/g, /(?<![^_])[^_]{1,2}(?![^_])/g];

function isAnySlipOf(name: string, other: string): boolean {
  return isOneEditApart(name.toLowerCase(), other.toLowerCase());
}

function isSlipOf(name: string, other: string): boolean {
  if (Math.abs(name.length - other.length) > 1 || other.length < MIN_NAME_LENGTH) return false;
  const [written, meant] = [name.toLowerCase(), other.toLowerCase()];
  return (
    isOneEditApart(written, meant) &&
    VARIABLE_PARTS.every((part) => written.replace(part, "") !== meant.replace(part, ""))
  );
}
