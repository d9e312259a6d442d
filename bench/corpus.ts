import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";

/** The layout of mozilla/bigquery-etl. */
export const BIGQUERY_ETL_CONFIG =
  "tables:\n  - path: sql/{project}/{dataset}/{table}/query.sql\n  - path: sql/{project}/{dataset}/{table}/schema.yaml\n";

export interface CorpusFile {
  readonly path: string;
  readonly text: string;
}

/** The SQL files without Jinja under a folder. */
export function readCorpus(folder: string | undefined): CorpusFile[] {
  const files = globSync("**/*.sql", { cwd: folder ?? "", absolute: true })
    .sort()
    .map((path) => ({ path, text: readFileSync(path, "utf8") }))
    .filter(({ text }) => !/\{[{%#]/.test(text));
  if (folder !== undefined && files.length > 0) return files;
  console.error("Name a folder of SQL files, such as sql/ of mozilla/bigquery-etl, after --corpus");
  process.exit(2);
}
