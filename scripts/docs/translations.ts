import type { TargetEngine } from "../../src/emit/transpile/engine.ts";
import { AGGREGATE_TRANSLATIONS } from "../../src/emit/transpile/functions/aggregates.ts";
import { SCALAR_TRANSLATIONS } from "../../src/emit/transpile/functions/index.ts";
import type { Translation, Translations } from "../../src/emit/transpile/functions/translation.ts";
import { ENGINES_BY_NAME } from "../../src/emit/transpile/index.ts";
import { canonicalName, displayName, type FunctionDefinition } from "../../src/functions/definition.ts";
import { BUILT_INS } from "../../src/functions/index.ts";
import { hasLowering } from "../../src/functions/lowerings.ts";
import { table } from "./markdown.ts";

/** Operators that messages call by the same name as another. */
const LABELS: Readonly<Record<string, string>> = {
  $case_value: "CASE value",
  $negate: "unary -",
  $plus: "unary +",
};

export function translationsPage(): string {
  const translations: Translations<never> = { ...SCALAR_TRANSLATIONS, ...AGGREGATE_TRANSLATIONS };
  const engines = Object.values(ENGINES_BY_NAME);
  const functions = BUILT_INS.filter(
    ({ name, label, privacy }) => !privacy && (label ?? !name.startsWith("$")),
  ).sort((a, b) => (displayName(a) < displayName(b) ? -1 : 1));
  const translationOf = (fn: FunctionDefinition, engine: TargetEngine): Translation<never> | undefined =>
    ({ ...engine.functions, ...engine.aggregates })[canonicalName(fn)] ?? translations[canonicalName(fn)];
  const limitsOf = (fn: FunctionDefinition): string => {
    const limits = engines.map((engine) => translationOf(fn, engine)?.limits);
    return new Set(limits).size === 1
      ? (limits[0] ?? "")
      : engines
          .flatMap(({ title }, index) => (limits[index] ? `${limits[index]} on ${title}` : []))
          .join("; ");
  };
  const isLowered = (fn: FunctionDefinition): boolean =>
    /^(ELEMENTWISE|APPROX_TOP)_/.test(fn.name) ||
    (hasLowering(fn, "bigquery") &&
      !fn.name.startsWith("NET.") &&
      !engines.some((engine) => translationOf(fn, engine)));
  const isTranslated = (fn: FunctionDefinition, engine: TargetEngine): boolean =>
    isLowered(fn) || translationOf(fn, engine) !== undefined;
  const label = (fn: FunctionDefinition): string => `\`${LABELS[fn.name] ?? displayName(fn)}\``;
  const isDeclined = (fn: FunctionDefinition): boolean => !engines.some((engine) => isTranslated(fn, engine));
  const kinds = [...new Set(engines.flatMap(({ scalarTypes }) => Object.keys(scalarTypes)))];
  const titles = engines.map(({ title }) => title);
  return [
    "# Translations",
    "What [`transpile`](transpile.md) writes for each type, and which functions it takes. Any other type is declined.",
    "## Types",
    table(
      ["Type", ...titles],
      kinds.map((kind) => [
        kind,
        ...engines.map(
          ({ scalarTypes }) => Object.entries(scalarTypes).find(([name]) => name === kind)?.[1] ?? "declined",
        ),
      ]),
    ),
    "## Functions and operators",
    "A function that is _lowered_ is first rewritten to simpler GoogleSQL.",
    table(
      ["Function", ...titles, "Calls that are declined"],
      functions
        .filter((fn) => !isDeclined(fn))
        .map((fn) => [
          label(fn),
          ...engines.map((engine) =>
            isLowered(fn) ? "lowered" : isTranslated(fn, engine) ? "yes" : "declined",
          ),
          limitsOf(fn),
        ]),
    ),
    "## Declined on both",
    [...new Set(functions.filter(isDeclined).map(label))].join(", "),
  ].join("\n\n");
}
