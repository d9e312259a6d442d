import type { Environment } from "../../analyze/index.ts";
import { extend, getOrCompute } from "../../base/collections.ts";
import { stemOf } from "../../base/paths.ts";
import { UserError } from "../../base/user-error.ts";
import { Catalog, type Lookup, nameKey, splitName } from "../../catalog/catalog.ts";
import { displayTableName, labelOf } from "../../catalog/references.ts";
import { systemView } from "../../catalog/system/index.ts";
import { rowsKey, type Table, unknownTable } from "../../catalog/table.ts";
import type { Row } from "../../evaluate/runtime.ts";
import type { FileSystem } from "../file-system.ts";
import { type FileRecords, readDataFolder } from "./folder.ts";
import { shardColumns } from "./shards.ts";
import { tableOfRecords } from "./typing.ts";

export interface LoadedData {
  /** With the tables whose types had to be inferred. */
  readonly environment: Environment;
  /** By `rowsKey`. A project's table joins when the catalog is first asked for it. */
  readonly tables: ReadonlyMap<string, readonly Row[]>;
  /** The files that were not read, and the columns that lost their type to an odd cell. */
  readonly notes: readonly string[];
}

/** Each file of the folder as the table of its name: `orders.csv`, or `shop.orders.csv`. That goes for models and sources too. */
export function loadData(
  files: FileSystem,
  folder: string | undefined,
  environment: Environment,
): LoadedData {
  if (folder === undefined) return { environment, tables: new Map(), notes: [] };
  const { found, notes } = readDataFolder(files, folder);
  const catalog = new Catalog(environment.catalog);
  const tables = new Map<string, readonly Row[]>();
  const recordsByName = new Map<string, FileRecords>();
  const shards = shardColumns(found);
  for (const records of found) {
    const { path } = records;
    const name = stemOf(path).split(".");
    const known =
      tableFor(name, environment.catalog.tables) ?? systemView(name.join("."), environment.dialect);
    const columns = shards.get(records);
    const schema = known ?? (columns ? { name, columns, open: false } : unknownTable(name));
    const { table, rows, notes: own } = tableOfRecords(records, schema, environment);
    if (tables.has(nameKey(table.name)))
      throw new UserError(`${path} is the second file for the table ${table.name.join(".")}`);
    extend(notes, own);
    recordsByName.set(nameKey(name), records);
    catalog.tables.define(table.name, table);
    catalog.tables.define(name, table);
    tables.set(nameKey(table.name), rows);
  }
  const served = new Map<FileRecords, Table>();
  /** The file with the longest name that fits a model or a source gives its rows. */
  const withData = (declared: Table, label: readonly string[]): Table | undefined => {
    const records = label.map((_, index) => recordsByName.get(nameKey(label.slice(index)))).find(Boolean);
    if (!records) return undefined;
    const table = getOrCompute(served, records, () => {
      const { table: typed, rows } = tableOfRecords(records, declared, environment);
      tables.set(rowsKey(typed), rows);
      return typed;
    });
    if (rowsKey(table) === rowsKey(declared)) return table;
    throw new UserError(
      `${records.path} may be meant for ${displayTableName(table.name)} or for ${label.join(".")}; give each a file with its full name`,
    );
  };
  const find = (name: readonly string[]): Table | undefined => {
    const declared = catalog.tables.find(name);
    const label = labelOf(declared?.name ?? name);
    if (label) return withData(declared ?? unknownTable(name), label) ?? declared;
    const last = splitName(name).slice(-1);
    // `orders.csv` also serves `shop.orders`, if no schema says otherwise.
    return declared ?? (tables.has(nameKey(last)) ? catalog.tables.find(last) : undefined);
  };
  return {
    environment: {
      ...environment,
      catalog: { routines: catalog.routines, tables: { find, names: () => catalog.tables.names() } },
    },
    tables,
    notes,
  };
}

function tableFor(name: readonly string[], tables: Lookup<Table>): Table | undefined {
  const [only, another] = tables.names().filter((other) => other.toLowerCase().endsWith(`.${nameKey(name)}`));
  const table = tables.find(name) ?? (only && !another ? tables.find([only]) : undefined);
  // Rows for a view take the place of its query.
  return (
    table && {
      name: table.name,
      columns: table.columns,
      open: table.open,
      partitionUnit: table.partitionUnit,
      sourceUris: table.sourceUris,
      privacyUnit: table.privacyUnit,
      hasPrivacyPolicy: table.hasPrivacyPolicy ?? false,
    }
  );
}
