// The plan as requests of Dataplex's CatalogService. Dataplex has an entry for each BigQuery dataset and table, in the
// dataset's location. A tag is an aspect of that entry, and a column's tag is an aspect at a path of its table's entry.

import { groupBy } from "../../base/collections.ts";
import { checkTemplate } from "../apis.ts";
import { type Asset, assetKey, covers, datasetOf, isExcludedFrom } from "../assets.ts";
import { isUncomputed } from "../entries.ts";
import type { Report, TagValue } from "../model.ts";
import { checkRequired, type PlannedTag, type TagPlan, tagsOf } from "../plan.ts";
import { byteLength } from "../values.ts";
import { aspectTypeId, type MetadataTemplate, metadataTemplateOf } from "./aspect-types.ts";
import { type Resource, resourceOf } from "./resources.ts";
import { declaredTemplates, parentOf } from "./templates.ts";

interface CreateAspectTypeRequest {
  readonly parent: string;
  readonly aspectTypeId: string;
  readonly aspectType: { readonly metadataTemplate: MetadataTemplate };
}

interface UpdateEntryRequest {
  readonly entry: {
    readonly name: string;
    readonly aspects: Readonly<Record<string, { readonly data: AspectData }>>;
  };
  readonly updateMask: "aspects";
  readonly aspectKeys: readonly string[];
  readonly deleteMissingAspects?: true;
}

export interface DataplexExport {
  readonly requests: {
    readonly aspectTypes: readonly CreateAspectTypeRequest[];
    readonly entries: readonly UpdateEntryRequest[];
  };
  /** The requests delete stale aspects. */
  readonly prunes: boolean;
}

type AspectData = Readonly<Record<string, TagValue | undefined>>;

interface AspectType {
  /** `project.location.id` */
  readonly reference: string;
  readonly location: string;
  readonly request: CreateAspectTypeRequest;
}

interface Aspect {
  readonly entry: Entry;
  readonly key: string;
  readonly data: AspectData;
}

interface Entry {
  readonly name: string;
  readonly location: string;
}

const GLOBAL = "global";
const MAX_ASPECT_BYTES = 120 * 1024;

/**
 * Given the known tables, the requests also delete the aspects of the plan's types that the plan does not have, in each dataset
 * that has a tag. After an error they do not, since a tag that could not be exported is not stale.
 */
export function exportAspects(
  plan: TagPlan,
  tables: readonly Asset[] | undefined,
  outer: Report,
): DataplexExport {
  let prunes = tables !== undefined;
  const report: Report = (at, message, severity = "error") => {
    if (severity === "error") prunes = false;
    outer(at, message, severity);
  };
  const types = aspectTypesOf(plan, report);
  const locations = datasetLocations(plan, types, report);
  const entryOf = (asset: Asset, { service, project, name }: Resource): Entry | undefined => {
    const location = service === "bigquery" ? locations.get(assetKey(datasetOf(asset))) : GLOBAL;
    return location === undefined
      ? undefined
      : {
          location,
          name: `projects/${project}/locations/${location}/entryGroups/@${service}/entries/${name}`,
        };
  };

  for (const entry of plan.entries.filter(isUncomputed))
    report(
      entry.at,
      `${entry.field.name} is not computed, so the aspects lack it; give --data or --state`,
      "warning",
    );
  const aspects = tagsOf(plan.entries.filter(({ value }) => value !== undefined)).flatMap((tag) => {
    const type = types.get(tag[0].template);
    if (type) checkRequired(tag, plan.templates, report);
    return (type && aspectOf(tag, type, entryOf, report)) ?? [];
  });

  const byEntry = groupBy(aspects, ({ entry }) => entry.name);
  const entries = new Map(aspects.map(({ entry }) => [entry.name, entry]));
  for (const asset of prunes ? (tables ?? []).flatMap((table) => [datasetOf(table), table]) : []) {
    const resource = resourceOf(asset);
    const entry = typeof resource === "string" ? undefined : entryOf(asset, resource);
    if (entry) entries.set(entry.name, entry);
  }
  const updates = [...entries.values()].flatMap(({ name, location }): UpdateEntryRequest[] => {
    const own = byEntry.get(name) ?? [];
    const aspectKeys = prunes
      ? [...types.values()].filter((type) => fits(type, location)).map(({ reference }) => `${reference}@*`)
      : own.map(({ key }) => key);
    const entry = { name, aspects: Object.fromEntries(own.map(({ key, data }) => [key, { data }])) };
    return aspectKeys.length === 0
      ? []
      : [{ entry, updateMask: "aspects", aspectKeys, ...(prunes && { deleteMissingAspects: true }) }];
  });
  return {
    requests: { aspectTypes: Array.from(types.values(), ({ request }) => request), entries: updates },
    prunes,
  };
}

/** By the ids of their templates. */
function aspectTypesOf(plan: TagPlan, report: Report): Map<string, AspectType> {
  const types = new Map<string, AspectType>();
  for (const template of declaredTemplates(plan, report)) {
    const [{ at, project, region }, id] = [template, aspectTypeId(template)];
    const reference = `${project.name}.${region.name}.${id}`;
    const [other] = [...types].find(([, type]) => type.reference === reference) ?? [];
    if (!checkTemplate({ ...template, id }, "dataplex", report)) continue;
    if (other !== undefined) report(at, `${other} and ${template.id} would both be the aspect type ${id}`);
    else if (project.name.includes("."))
      report(project.at, "Dots separate the parts of an aspect's key, so name this project by its number");
    else {
      const metadataTemplate = metadataTemplateOf(
        template,
        plan.formerTemplates.get(template.id) ?? template,
        report,
      );
      const request = { parent: parentOf(template), aspectTypeId: id, aspectType: { metadataTemplate } };
      types.set(template.id, { reference, location: region.name, request });
    }
  }
  return types;
}

/** An entry takes the aspect types of its own location, and the global ones. */
function fits(type: AspectType, location: string): boolean {
  return type.location === GLOBAL || type.location === location;
}

/** Of each dataset that has a tag. Unless a tag file states it, it can only be the location of its regional aspect types. */
function datasetLocations(
  plan: TagPlan,
  types: ReadonlyMap<string, AspectType>,
  report: Report,
): Map<string, string> {
  const locations = new Map<string, string>();
  const inBigQuery = plan.entries.filter(
    ({ asset, template }) => asset.parts.length > 0 && types.has(template),
  );
  for (const [key, entries] of groupBy(inBigQuery, ({ asset }) => assetKey(datasetOf(asset)))) {
    const dataset = datasetOf(entries[0].asset);
    if (typeof resourceOf(dataset) === "string") continue;
    const stated = plan.locations.filter(
      (scope) =>
        scope.included.some((pattern) =>
          covers({ ...pattern, parts: pattern.parts.slice(0, 2), column: [] }, dataset),
        ) && !isExcludedFrom(scope, dataset),
    );
    const candidates = new Set(
      stated.length > 0
        ? stated.map(({ location }) => location.name)
        : entries
            .flatMap(({ template }) => types.get(template)?.location ?? [])
            .filter((own) => own !== GLOBAL),
    );
    const [location] = candidates;
    if (location !== undefined && candidates.size === 1) locations.set(key, location);
    else
      report(
        stated.at(-1)?.location.at ?? entries[0].at,
        `The tags in ${dataset.uri} are not exported, since its location ${location === undefined ? "is not known" : `could be ${[...candidates].join(" or ")}`}; state it${stated.length > 0 ? " only once" : ""} under locations`,
      );
  }
  return locations;
}

function aspectOf(
  tag: PlannedTag,
  type: AspectType,
  entryOf: (asset: Asset, resource: Resource) => Entry | undefined,
  report: Report,
): Aspect | undefined {
  const [{ asset, at, template }] = tag;
  const omit = (reason: string): undefined =>
    // A tag outside BigQuery may well be there only to cascade.
    void report(
      at,
      `The tag on ${asset.uri} is not exported, since ${reason}`,
      asset.parts.length > 0 ? "error" : "warning",
    );
  const resource = resourceOf(asset);
  if (typeof resource === "string") return omit(resource);
  if (resource.service === "pubsub" && !resource.name.includes("/topics/"))
    return omit("only topics have entries");
  const entry = entryOf(asset, resource);
  if (!entry) return undefined;
  if (!fits(type, entry.location))
    return omit(
      `its location is ${entry.location} and that of ${template} is ${type.location}; make the template global`,
    );
  const data = Object.fromEntries(tag.map(({ field, value }) => [field.name, value]));
  if (byteLength(JSON.stringify(data)) > MAX_ASPECT_BYTES)
    return omit("it is too large for an aspect, whose limit is 120 KB");
  return {
    entry,
    key: asset.column.length > 0 ? `${type.reference}@Schema.${asset.column.join(".")}` : type.reference,
    data,
  };
}
