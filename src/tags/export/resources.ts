import { DATASET, nameFault, PROJECT, TABLE, TOPIC } from "../apis.ts";
import type { Asset } from "../assets.ts";

/** An asset as Google's APIs name it. */
export interface Resource {
  readonly service: "bigquery" | "pubsub";
  readonly project: string;
  /** Such as `bigquery.googleapis.com/projects/P/datasets/D`. For a column, that of its table. */
  readonly name: string;
}

/** The asset's resource, or why it has none. */
export function resourceOf({ uri, parts }: Asset): Resource | string {
  if (parts.length === 0) {
    const [, project, kind, id] =
      /^pubsub\/project\/([^/*]+)\/(topics|subscriptions)\/([^/*]+)$/.exec(uri) ?? [];
    if (!project || !id) return "its entry in the catalog cannot be derived from its URI";
    const name = `pubsub.googleapis.com/projects/${project}/${kind}/${id}`;
    return nameFault(project, PROJECT) ?? nameFault(id, TOPIC) ?? { service: "pubsub", project, name };
  }
  const [project, dataset, table] = parts;
  if (!project || !dataset) return "its project or dataset is not known; set them in zetashift.yaml";
  const name = `bigquery.googleapis.com/projects/${project}/datasets/${dataset}${table ? `/tables/${table}` : ""}`;
  return (
    nameFault(project, PROJECT) ??
    nameFault(dataset, DATASET) ??
    (table ? nameFault(table, TABLE) : undefined) ?? { service: "bigquery", project, name }
  );
}
