// Tag Engine's JSON configs, read as Tag Engine reads them. What it would fail on is read as in our own files, with a warning.

import * as z from "zod/mini";
import { asText, type DataPath, listOf, member } from "../../base/documents/data.ts";
import { errorAtPath, readChecked } from "../../base/documents/validate.ts";
import type { Source } from "../../base/source.ts";
import { parseEnginePattern, type UriPattern } from "../assets.ts";
import { TAG_ENGINE_COLUMNS, TAG_ENGINE_TABLES } from "../conventions/tag-engine.ts";
import {
  type DataLocation,
  NO_TAG_RULES,
  type Report,
  type TagFinding,
  type TagRules,
  type TemplateName,
} from "../model.ts";
import { enginePlaceholderFault } from "../placeholders.ts";
import { MINUTES, patternsAt } from "./fields.ts";
import { TAG_VALUE } from "./yaml.ts";

const text = z.optional(z.string());

/** Tag Engine has further keys, which say how it runs. */
const SHAPE = z.object({
  template_id: text,
  template_project: text,
  template_region: text,
  aspect_type_id: text,
  aspect_type_project: text,
  aspect_type_region: text,
  fields: z.array(
    z.object({ field_id: z.string(), field_value: z.optional(TAG_VALUE), query_expression: text }),
  ),
  included_assets_uris: text,
  excluded_assets_uris: text,
  included_tables_uris: text,
  excluded_tables_uris: text,
  included_columns_query: text,
  refresh_mode: z.optional(z.enum(["AUTO", "ON_DEMAND", "ON-DEMAND"])),
  refresh_frequency: z.optional(z.union([z.number(), z.string()])),
  refresh_unit: text,
});

type Config = z.infer<typeof SHAPE>;

/** A static or dynamic config of Tag Engine. `undefined` for its other kinds, such as imports and glossaries. */
export function readEngineTags(source: Source, data: unknown): TagRules | undefined {
  if (
    !listOf(member(data, "fields")).some(
      (field) => (member(field, "field_value") ?? member(field, "query_expression")) !== undefined,
    )
  )
    return undefined;
  const config = readChecked(source, SHAPE, data);
  const at = (...path: DataPath): DataLocation => locationIn(source, ...path);
  const warnings: TagFinding[] = [];
  const warn: Report = (place, message) => void warnings.push({ at: place, message, severity: "warning" });

  const { fields, included_columns_query: columns } = config;
  const empty = fields.findIndex(
    (field) => field.field_value === undefined && field.query_expression === undefined,
  );
  if (empty >= 0)
    throw errorAtPath(source, ["fields", empty], "A field needs a field_value or a query_expression");
  const included = patternsOf(source, config, "included", warn);
  if (included.length === 0)
    throw member(data, "included_uris") === undefined
      ? errorAtPath(source, [], "included_tables_uris or included_assets_uris is missing")
      : errorAtPath(
          source,
          ["included_uris"],
          "Tag Engine no longer reads included_uris: write included_tables_uris or included_assets_uris",
          true,
        );
  const columnsQuery = columns ? { at: at("included_columns_query"), sql: columns } : undefined;
  const queries = fields.flatMap(({ field_id: name, query_expression: sql }, index) =>
    sql === undefined
      ? []
      : { at: at("fields", index, "query_expression"), nameAt: at("fields", index, "field_id"), name, sql },
  );
  for (const query of columnsQuery ? [columnsQuery, ...queries] : queries) {
    const fault = enginePlaceholderFault(query.sql);
    if (fault) warn(query.at, fault);
  }
  return {
    ...NO_TAG_RULES,
    warnings,
    configs: [
      {
        template: templateOf(source, config),
        conventions: columnsQuery ? TAG_ENGINE_COLUMNS : TAG_ENGINE_TABLES,
        included,
        excluded: patternsOf(source, config, "excluded", warn),
        columnsQuery,
        values: fields.flatMap(({ field_id: name, field_value: value }, index) =>
          value === undefined
            ? []
            : {
                at: at("fields", index, "field_value"),
                nameAt: at("fields", index, "field_id"),
                name,
                value,
                cascade: false,
              },
        ),
        queries,
        refresh: refreshOf(source, config, warn),
      },
    ],
  };
}

function locationIn({ path: file }: Source, ...path: DataPath): DataLocation {
  return { file, path };
}

function templateOf(source: Source, config: Config): TemplateName {
  const prefix = config.aspect_type_id === undefined ? "template" : "aspect_type";
  const [id, project, region] = (["id", "project", "region"] as const).map((part) => {
    const name = config[`${prefix}_${part}`];
    return name === undefined ? undefined : { name, at: locationIn(source, `${prefix}_${part}`) };
  });
  if (!id) throw errorAtPath(source, [], "template_id or aspect_type_id is missing");
  return {
    at: id.at,
    id: id.name,
    project,
    region,
    api: prefix === "template" ? "data-catalog" : "dataplex",
  };
}

function patternsOf(
  source: Source,
  config: Config,
  kind: "included" | "excluded",
  warn: Report,
): UriPattern[] {
  const patterns = ([`${kind}_assets_uris`, `${kind}_tables_uris`] as const).flatMap((key) =>
    patternsAt(source, locationIn(source, key), config[key], parseEnginePattern),
  );
  for (const { at, text, syntax, parts } of patterns)
    if (syntax !== "tag-engine")
      warn(at, `Tag Engine cannot read ${text}, so it is read as in a YAML tag file`);
    else if ((parts.length === 0) !== (patterns[0]?.parts.length === 0))
      warn(at, "Tag Engine cannot read Cloud Storage and BigQuery URIs in one config");
  return patterns;
}

/** In minutes. Tag Engine has a default for a count, and one for a unit, that it does not understand. */
function refreshOf(source: Source, config: Config, warn: Report): number | undefined {
  const { refresh_mode: mode, refresh_frequency: frequency, refresh_unit: unit } = config;
  if (mode !== "AUTO") return undefined;
  if (frequency === undefined || unit === undefined)
    throw errorAtPath(source, ["refresh_mode"], "AUTO needs refresh_frequency and refresh_unit");
  const isCount = /^\d+$/.test(asText(frequency)) && frequency !== 0;
  if (!isCount)
    warn(locationIn(source, "refresh_frequency"), "Tag Engine reads this as 24, since it is not a count");
  const isUnit = /^(minutes|hours|days)$/.test(unit);
  if (!isUnit)
    warn(
      locationIn(source, "refresh_unit"),
      "Tag Engine reads this as days: it knows only minutes, hours and days",
    );
  return (isCount ? Number(frequency) : 24) * (MINUTES[isUnit ? unit.slice(0, -1) : "day"] ?? 0);
}
