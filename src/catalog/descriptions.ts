// What authors have written about tables, columns and routines. The catalog holds none of it, since only an editor shows it: these
// functions find it in a declaration when it is asked for.

import { type DataPath, isData, listOf, member, textAt, valueAtPath } from "../base/documents/data.ts";
import { findOption, sameName, stringValue } from "../syntax/names.ts";
import type * as syntax from "../syntax/tree.ts";
import { childrenOf, findKind } from "../syntax/walk.ts";

/** Gives the description of a column or of a field within one, and for the empty path that of the table. */
export type Describer = (path: readonly string[]) => string | undefined;

/** The first that has something to say. Later ones are not asked. */
export function firstDescriber(describers: readonly Describer[]): Describer {
  return (path) => {
    for (const describe of describers) {
      const text = describe(path)?.trim();
      if (text) return text;
    }
    return undefined;
  };
}

/** The description in the OPTIONS of a node. */
export function descriptionOption(node: syntax.Node | undefined): string | undefined {
  const value = node && findOption(findKind(childrenOf(node), "Options"), "description")?.value;
  return value?.kind === "StringLiteral" ? stringValue(value) : undefined;
}

/** For the CREATE and ALTER statements of one table, in the order in which they run. */
export function ddlDescriber(statements: readonly syntax.Statement[]): Describer {
  return (path) => descriptionOption(statements.flatMap((node) => describingNodes(node, path)).at(-1));
}

/** The nodes whose options set the description at a path. */
function describingNodes(node: syntax.Node, path: readonly string[]): syntax.Node[] {
  const [name, ...fields] = path;
  const within = (nodes: readonly syntax.Node[] = [], rest = path): syntax.Node[] =>
    nodes.flatMap((own) => describingNodes(own, rest));
  switch (node.kind) {
    case "CreateTable":
      return name === undefined ? [node.table] : within(node.table.elements?.items);
    case "CreateView":
      return name === undefined ? [node] : within(node.columns?.items);
    case "Alter":
      return within(node.actions);
    case "AddColumn":
      return within([node.column]);
    case "AlterColumn":
      return sameName(node.name.name, name) ? within([node.change], fields) : [];
    case "SetOptions":
      return name === undefined && findOption(node.options, "description") ? [node] : [];
    case "ViewColumn":
      return sameName(node.name.name, name) && fields.length === 0 ? [node] : [];
    case "ColumnDefinition":
      if (!sameName(node.name.name, name)) return [];
      return fields.length === 0 ? [node] : within(node.type && [node.type], fields);
    case "TypeField":
      return name !== undefined && sameName(node.name?.name, name) ? within([node.type], fields) : [];
    case "FieldSchema":
      return name === undefined ? [node] : within([node.base]);
    case "ArrayType":
      return within([node.element]);
    case "StructType":
      return within(node.fields);
    default:
      return [];
  }
}

/** For the table at a place in a schema file of any format. */
export function schemaDataDescriber(data: unknown, place: DataPath): Describer {
  const table = valueAtPath(data, place);
  if (Array.isArray(data) && place.length > 0) return informationSchemaDescriber(data, table);
  if (isData(member(table, "metadata")) && isData(member(table, "columns")))
    return dbtCatalogDescriber(table);
  return place.length > 0 ? dbtPropertiesDescriber(table) : resourceDescriber(table);
}

function findNamed(items: readonly unknown[], name: string): unknown {
  return items.findLast((item) => sameName(textAt(item, "name")?.replaceAll("`", ""), name));
}

function resourceDescriber(resource: unknown): Describer {
  const fieldsOf = (holder: unknown): readonly unknown[] =>
    listOf(member(holder, "fields") ?? valueAtPath(holder, ["schema", "fields"]) ?? holder);
  return (path) =>
    textAt(
      path.reduce((holder, name) => findNamed(fieldsOf(holder), name), resource),
      "description",
    );
}

/** dbt lists a field as `record.field`. */
export function dbtPropertiesDescriber(entry: unknown): Describer {
  return (path) =>
    textAt(
      path.length > 0 ? findNamed(listOf(member(entry, "columns")), path.join(".")) : entry,
      "description",
    );
}

function dbtCatalogDescriber(node: unknown): Describer {
  const columns = member(node, "columns");
  const listed = isData(columns) ? Object.values(columns) : [];
  return (path) =>
    textAt(path.length > 0 ? findNamed(listed, path.join(".")) : member(node, "metadata"), "comment");
}

/** The descriptions are those of COLUMN_FIELD_PATHS. `first` is one of the table's rows. */
function informationSchemaDescriber(rows: readonly unknown[], first: unknown): Describer {
  const cell = (row: unknown, key: string): string | undefined =>
    textAt(row, key) ?? textAt(row, key.toUpperCase());
  const isOwn = (row: unknown): boolean =>
    ["table_catalog", "table_schema", "table_name"].every((key) => cell(row, key) === cell(first, key));
  return (path) => {
    const isWanted = (row: unknown): boolean =>
      sameName(cell(row, "field_path") ?? cell(row, "column_name"), path.join(".")) && isOwn(row);
    return cell(rows.find(isWanted), "description");
  };
}

/** For the `description` and `columns` of a Dataform action. The columns are nested objects, or in actions.yaml a list of paths. */
export function dataformDescriber(config: unknown): Describer {
  const columnOf = (holder: unknown, name: string): unknown => {
    const columns = member(holder, "columns");
    return Object.entries(isData(columns) ? columns : {}).find(([key]) => sameName(key, name))?.[1];
  };
  return (path) => {
    const listed = listOf(member(config, "columns")).find((column) =>
      sameName([member(column, "path")].flat().join("."), path.join(".")),
    );
    const found = path.reduce(columnOf, config) ?? listed;
    return typeof found === "string" ? found : textAt(found, "description");
  };
}
