import { append } from "../../base/collections.ts";
import { isData, listOf } from "../../base/documents/data.ts";
import type { Table, TableColumn, TypeReader } from "../table.ts";

/** The tables in rows of INFORMATION_SCHEMA.COLUMNS, or `undefined` if the rows are something else. */
export function readInformationSchema(
  data: unknown,
  readType: TypeReader,
  file: string,
): Table[] | undefined {
  const rows = listOf(data).map((row) =>
    Object.fromEntries(
      Object.entries(isData(row) ? row : {}).map(([key, value]) => [
        key.trim().toLowerCase(),
        typeof value === "object" ? "" : String(value ?? "").trim(),
      ]),
    ),
  );
  if (rows.length === 0 || !rows.every((row) => row.table_name && row.column_name)) return undefined;
  const byTable = new Map<string, typeof rows>();
  for (const row of rows)
    append(byTable, [row.table_catalog, row.table_schema, row.table_name].filter(Boolean).join("."), row);
  const locations = new Map(rows.map((row, index) => [row, { file, path: [index] }]));
  return [...byTable].map(([name, own]) => {
    const equals = (value: string | undefined, word: string): boolean => value?.toUpperCase() === word;
    const isTrue = (value: string | undefined): boolean => equals(value, "YES") || equals(value, "TRUE");
    const isSet = (value: string | undefined): boolean => Boolean(value) && !equals(value, "NULL");
    const columns = own
      // COLUMN_FIELD_PATHS has a further row for each field within a column.
      .filter((row) => !row.field_path?.includes("."))
      .toSorted(
        (a, b) => (Number(a.ordinal_position) || Infinity) - (Number(b.ordinal_position) || Infinity) || 0,
      )
      .map((row): TableColumn => ({
        name: row.column_name,
        type: readType(row.spanner_type || (row.data_type ?? "")),
        required: equals(row.is_nullable, "NO") && !row.data_type?.startsWith("ARRAY"),
        isFilled: isSet(row.column_default) || equals(row.is_generated, "ALWAYS") || isTrue(row.is_identity),
        generator: equals(row.is_generated, "ALWAYS") && isSet(row.generation_expression) ? "" : undefined,
        location: locations.get(row),
        pseudo: isTrue(row.is_hidden),
      }));
    return {
      name: name.split("."),
      columns,
      open: false,
      location: columns[0]?.location,
      partitionColumn: own.find((row) => equals(row.is_partitioning_column, "YES"))?.column_name,
    };
  });
}
