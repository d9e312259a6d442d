import { groupBy } from "../../base/collections.ts";
import { pluralize } from "../../base/spelling.ts";
import { assetKey } from "../../tags/assets.ts";
import type { DerivedTable } from "../../tags/derived.ts";
import type { TagEntry } from "../../tags/entries.ts";
import type { TagValue, TemplateField } from "../../tags/model.ts";
import type { TagPlan } from "../../tags/plan.ts";
import { type Colors, oneLine } from "../terminal.ts";
import { toJson } from "./findings.ts";

interface AssetTags {
  readonly uri: string;
  readonly derived: DerivedTable | undefined;
  readonly entries: readonly TagEntry[];
}

function assetsOf({ entries, derived }: TagPlan): AssetTags[] {
  const byAsset = groupBy([...entries, ...derived], ({ asset }) => assetKey(asset));
  return [...byAsset]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, all]) => ({
      uri: all[0].asset.uri,
      derived: all.find((item) => "parents" in item),
      entries: all.filter((item) => "field" in item),
    }));
}

export function tagPlanJson(plan: TagPlan): string {
  return toJson({
    assets: assetsOf(plan).map(({ uri, derived, entries }) => ({
      uri,
      ...(derived && {
        parents: derived.parents,
        aggregated: derived.aggregated,
        pseudoAnonymized: derived.pseudoAnonymized,
        anonymized: derived.anonymized,
        normalized: derived.normalized,
      }),
      fields: entries.map(({ template, field, value, source, from, computedAt, isDue }) => ({
        template,
        field: field.name,
        value: value ?? null,
        source,
        from,
        computedAt,
        due: isDue,
      })),
    })),
    tagUpdates: plan.valueChanges.map(({ entry: { asset, template, field, value, source }, old }) => ({
      uri: asset.uri,
      template,
      field: field.name,
      current: old ?? null,
      new: value,
      cascaded: source === "inherited",
    })),
    templateUpdates: plan.templatePlans,
  });
}

/** Where the type is not known, only quotes tell text from a number or a flag. */
function formatValue(value: TagValue | undefined, { type }: TemplateField): string {
  if (value === undefined) return "(none)";
  return typeof value === "string" && !(type && /^[\w:.-]+$/.test(value))
    ? JSON.stringify(value)
    : String(value);
}

function noteOf({ from, cascadedValue: passes, query, computedAt, isDue }: TagEntry): string {
  if (from) return `from ${from}`;
  if (query) return [computedAt && `computed ${computedAt}`, isDue && "due"].filter(Boolean).join(", ");
  return passes === undefined ? "" : "cascades";
}

export function tagPlanText(plan: TagPlan, { bold, dim }: Colors): string {
  const line = (text: string, note = ""): string =>
    `  ${oneLine(text)}${note && `  ${dim(oneLine(note))}`}\n`;
  const block = (heading: string, lines: readonly string[]): string =>
    `${bold(oneLine(heading))}\n${lines.join("")}`;
  const assets = assetsOf(plan).map(({ uri, derived, entries }) => {
    const flags = [
      derived?.aggregated && "aggregated",
      derived?.pseudoAnonymized && "pseudo-anonymized",
      derived?.anonymized && "anonymized",
      derived?.normalized && "normalized",
    ].filter(Boolean);
    return block(uri, [
      ...(derived ? [line(`parents: ${derived.parents.join(", ")}`)] : []),
      ...(flags.length > 0 ? [line(`data: ${flags.join(", ")}`)] : []),
      ...entries.map((entry) =>
        line(
          `${entry.template}.${entry.field.name} = ${formatValue(entry.value, entry.field)}`,
          noteOf(entry),
        ),
      ),
    ]);
  });
  const updates = plan.valueChanges.map(({ entry: { asset, template, field, value, from }, old }) =>
    line(
      `${asset.uri}: ${template}.${field.name} ${formatValue(old, field)} -> ${formatValue(value, field)}`,
      from && "cascaded",
    ),
  );
  const templates = plan.templatePlans.map(({ template, inPlace, changes, tags }) => {
    const verdict = inPlace
      ? changes.length > 0
        ? "can change in place"
        : "does not change"
      : `must be recreated, with its ${pluralize(tags, "tag")}`;
    return block(
      `The template ${template} ${verdict}`,
      changes.map((item) => line(item.change, item.inPlace ? "" : "not possible in place")),
    );
  });
  return [...assets, ...(updates.length > 0 ? [block("Tag updates", updates)] : []), ...templates].join("\n");
}
