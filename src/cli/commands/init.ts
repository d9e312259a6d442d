import { groupBy } from "../../base/collections.ts";
import { pluralize } from "../../base/spelling.ts";
import { unlessUserError, UserError } from "../../base/user-error.ts";
import type { Dialect } from "../../functions/engines.ts";
import { DISK } from "../../host/file-system.ts";
import { readSource, replaceFile } from "../../host/files.ts";
import { CONFIG_NAMES } from "../../workspace/config/index.ts";
import { namesOtherEngine } from "../../workspace/declarations/foreign.ts";
import { placeOfSchemaFile } from "../../workspace/declarations/schema-files.ts";
import { isSqlFile, listRepository } from "../../workspace/find.ts";
import { FolderCache } from "../../workspace/folders.ts";
import { CLEAN } from "../exit.ts";
import type { Terminal } from "../terminal.ts";

/** Syntax that only one engine's SQL has. */
const DIALECT_MARKERS: readonly (readonly [Dialect, RegExp])[] = [
  [
    "spanner",
    /\bINTERLEAVE\s+IN\b|\b(STRING|BYTES)\s*\(\s*MAX\s*\)|\)\s*PRIMARY\s+KEY\s*\(|\bTHEN\s+RETURN\b/i,
  ],
  ["bigtable", /\bwith_history\s*=>|\b_key\b.*\w\[['"]/s],
  [
    "bigquery",
    /`[\w-]+\.[\w.*-]+`|\b_PARTITION(TIME|DATE)\b|\b_TABLE_SUFFIX\b|\{\{\s*(ref|source)\s*\(|\$\{\s*ref\s*\(/i,
  ],
];

/** Editors report a schema that is not there. */
const JSON_SCHEMA = "node_modules/zetashift/zetashift.schema.json";

function mostFrequent(values: readonly string[]): string | undefined {
  return [...groupBy(values, String).values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

/** Folders laid out as `project/dataset/table/`, told by their schema files. */
function tableMappings(files: readonly string[]): string[] {
  const prefix = mostFrequent(
    files
      .filter((path) => placeOfSchemaFile(path)?.project)
      .map((path) =>
        path
          .split("/")
          .slice(0, -4)
          .map((part) => `${part}/`)
          .join(""),
      ),
  );
  return prefix !== undefined && files.some((path) => path.startsWith(prefix) && path.endsWith("/query.sql"))
    ? [`${prefix}{project}/{dataset}/{table}/query.sql`]
    : [];
}

export async function initCommand(
  { force }: { readonly force?: boolean },
  { err }: Terminal,
): Promise<number> {
  const [name = ""] = CONFIG_NAMES;
  const existing = CONFIG_NAMES.find((own) => DISK.kindOf(own));
  if (existing && !force) throw new UserError(`${existing} already exists; --force replaces it`);
  const files = listRepository(new FolderCache(DISK), DISK.resolve("."));
  const texts = files.filter(isSqlFile).flatMap((path) => unlessUserError(() => readSource(path).text) ?? []);
  const dialect = mostFrequent(
    texts.flatMap((text) => DIALECT_MARKERS.find(([, marker]) => marker.test(text))?.[0] ?? []),
  );
  const project = mostFrequent(texts.flatMap((text) => /`([a-z][\w-]+)\.\w+\.\w+`/.exec(text)?.[1] ?? []));
  const excluded = new Set(files.filter(isSqlFile).flatMap(foreignFolderOf));
  const tables = tableMappings(files);
  const list = (items: Iterable<string>): string[] => Array.from(items, (item) => `  - ${item}`);
  const lines = [
    ...(DISK.kindOf(JSON_SCHEMA) ? [`# yaml-language-server: $schema=${JSON_SCHEMA}`] : []),
    "version: 1",
    dialect ? `dialect: ${dialect}` : "# dialect: bigquery",
    ...(project ? ["", "# The project of tables that are named without one.", `# project: ${project}`] : []),
    ...(excluded.size > 0
      ? [
          "",
          "# These look like SQL for other engines, or others' code.",
          "exclude:",
          ...list([...excluded].map((path) => JSON.stringify(path))),
        ]
      : []),
    "",
    "# Which table a file with a bare query defines, or a schema file describes.",
    ...(tables.length > 0
      ? ["tables:", ...list(tables.map((path) => `path: ${JSON.stringify(path)}`))]
      : ["# tables:", '#   - { path: "queries/**/{table}.sql", dataset: reports }']),
    "",
    "# `zetashift rule` lists the rules.",
    "# rules:",
    "#   select-star: warning",
  ];
  await replaceFile(existing ?? name, `${lines.join("\n")}\n`);
  err.write(`Wrote ${existing ?? name} for ${pluralize(texts.length, "SQL file")}. Next: zetashift lint\n`);
  return CLEAN;
}

/** The outermost folder around a file that is another engine's or holds dbt's packages, if there is one. */
function foreignFolderOf(path: string): string[] {
  const folders = path.split("/").slice(0, -1);
  const depth = folders.findIndex((name) => name === "dbt_packages" || namesOtherEngine(name));
  return depth < 0 ? [] : [folders.slice(0, depth + 1).join("/")];
}
