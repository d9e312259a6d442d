// The columns of a dbt node. Its SQL, its seed or its contract is sure; catalog.json may be stale, and the lists in properties
// files may be partial.

import { tableOfRenderings } from "../../analyze/renderings.ts";
import { typeOfText } from "../../analyze/schema.ts";
import type { Cause } from "../../base/cause.ts";
import { distinctBy } from "../../base/collections.ts";
import { joinPath } from "../../base/paths.ts";
import type { Schema } from "../../catalog/catalog.ts";
import { causeOfName } from "../../catalog/causes.ts";
import { dbtTypeName, modelName, sourceName } from "../../catalog/readers/dbt.ts";
import { type Table, type TableColumn, unknownTable } from "../../catalog/table.ts";
import { wildcardTable } from "../../catalog/wildcards.ts";
import { type DbtRenderer, hasContract } from "../../templates/dbt/index.ts";
import type { RelationPath } from "../../templates/dbt/relations.ts";
import { containsHole } from "../../templates/holes.ts";
import { Dict } from "../../templates/jinja/values.ts";
import { STRING, type Type, UNKNOWN } from "../../types/type.ts";
import { projectTableName } from "../project-names.ts";
import { readFromRoot, type Repository } from "../repository.ts";
import { testedConstraints } from "./constraints.ts";
import type { ProjectNode } from "./nodes.ts";
import { seedColumns } from "./seeds.ts";

/** The type of the times is that of the column by which the snapshot goes. */
const SNAPSHOT_COLUMNS: readonly TableColumn[] = [
  { name: "dbt_scd_id", type: STRING },
  ...["dbt_updated_at", "dbt_valid_from", "dbt_valid_to"].map((name) => ({ name, type: UNKNOWN })),
];

export class NodeTables {
  constructor(
    private readonly root: string,
    private readonly renderer: DbtRenderer,
    private readonly repository: Repository,
  ) {}

  load(node: ProjectNode, schema: Schema): Table {
    const table = this.withColumns(node, schema);
    // A version may have tests of its own in place of the model's.
    const tested =
      node.entry && node.version === undefined ? testedConstraints(node.entry.data, this.root) : [];
    return tested.length > 0 ? { ...table, constraints: [...(table.constraints ?? []), ...tested] } : table;
  }

  private withColumns(node: ProjectNode, schema: Schema): Table {
    const own =
      node.kind === "source"
        ? this.warehouseTable(node, schema)
        : node.kind === "seed"
          ? this.seed(node)
          : this.model(node, schema);
    if (own && !own.open) return { ...own, name: node.table };
    const [inProject, given] = this.cataloguedNames(node);
    const catalogued = schema.tables.find(inProject) ?? schema.tables.find(given);
    // What a model's properties say of its types is documentation, which its SQL may contradict.
    const documented = node.kind === "source" || !own ? this.documented(node) : undefined;
    const columns = [own, catalogued, documented].flatMap((source) => source?.columns ?? []);
    const typed = (column: TableColumn): TableColumn =>
      (node.kind === "source" &&
        columns.find(({ name, type }) => name === column.name && type.kind !== "UNKNOWN")) ||
      column;
    return {
      ...(own ?? documented ?? unknownTable(node.table)),
      name: node.table,
      columns: distinctBy(columns, ({ name }) => name?.toLowerCase()).map(typed),
      open: true,
      causes:
        catalogued?.causes ??
        own?.causes ??
        (node.kind === "source" ? [this.causeOfSource(node)] : undefined),
    };
  }

  /** The node's names in its project's catalog.json, and in one that is given as a schema. */
  cataloguedNames(node: ProjectNode): [inProject: string[], given: string[]] {
    const [group = "", table = ""] = node.fqn.slice(1);
    const reference = node.kind === "source" ? sourceName(group, table) : modelName(node.name);
    return [projectTableName(this.root, "catalog", reference.join()), reference];
  }

  private causeOfSource(node: ProjectNode): Cause {
    const name = this.realName(node);
    return name ? causeOfName(name.join(".")) : { kind: "source", subject: node.name };
  }

  /** The columns that the node's properties list. A field is listed as `record.field`. */
  documented({ table, columns, entry, path }: ProjectNode): Table {
    const file = joinPath(this.repository.root, entry?.file ?? path);
    const own = columns.flatMap(({ name, type }, index): TableColumn[] => {
      const hasFields = columns.some((other) => other.name.startsWith(`${name}.`));
      const location = entry && { file, path: [...entry.path, "columns", index, "name"] };
      return name.includes(".")
        ? []
        : [{ name, type: type && !hasFields ? this.typeOf(type, path) : UNKNOWN, location }];
    });
    return { name: table, columns: own, open: true, location: entry && { file, path: entry.path } };
  }

  /** The node's name in the warehouse, as far as it is known. */
  realName(node: ProjectNode): string[] | undefined {
    const { database, schema, identifier }: RelationPath = this.renderer.parse(node).path;
    if (!schema || !identifier || containsHole(schema + identifier)) return undefined;
    return [...(database && !containsHole(database) ? [database] : []), schema, identifier];
  }

  private warehouseTable(node: ProjectNode, { tables }: Schema): Table | undefined {
    const name = this.realName(node);
    const table = name && tables.find(name);
    return name?.join().endsWith("*") && table?.open !== false
      ? wildcardTable(name.join("."), tables)
      : table;
  }

  private seed(node: ProjectNode): Table | undefined {
    const source = readFromRoot(this.repository, node.path);
    const types = this.renderer.parse(node).setting("column_types");
    const declared = (name: string): Type | undefined => {
      const type = types instanceof Dict ? types.get(name) : undefined;
      return type === undefined
        ? undefined
        : typeof type === "string"
          ? this.typeOf(type, node.path)
          : UNKNOWN;
    };
    const columns = source && seedColumns(source, declared);
    const location = { file: joinPath(this.repository.root, node.path), span: { start: 0, end: 0 } };
    return (
      columns && {
        name: node.table,
        columns: columns.map((column) => ({ ...column, location })),
        open: false,
        location,
      }
    );
  }

  private model(node: ProjectNode, schema: Schema): Table | undefined {
    const { setting, materialized } = this.renderer.parse(node);
    if (hasContract(setting) && materialized !== "ephemeral" && node.columns.length > 0)
      return { ...this.documented(node), open: false };
    const { repository } = this;
    const { renderings } = this.renderer.render(node, schema);
    const table = tableOfRenderings(
      node.table,
      renderings,
      repository.optionsOf(node.path),
      schema,
      joinPath(repository.root, node.path),
    );
    if (!table || node.kind !== "snapshot") return table;
    const hasOtherColumns =
      setting("snapshot_meta_column_names") !== undefined || setting("hard_deletes") === "new_record";
    return {
      ...table,
      columns: [...table.columns, ...SNAPSHOT_COLUMNS],
      open: table.open || hasOtherColumns,
    };
  }

  private typeOf(text: string, path: string): Type {
    return typeOfText(dbtTypeName(text), this.repository.optionsOf(path));
  }
}
