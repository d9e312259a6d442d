import type { Output, Results } from "../../protocol.ts";
import { comparison } from "./comparison.ts";
import { findings } from "./findings.ts";
import { migration } from "./migration.ts";
import type { Pane } from "./pane.ts";
import { rows } from "./rows.ts";
import { translation } from "./translation.ts";

export const PANES: { readonly [O in Output]: Pane<Results[O]> } = {
  findings,
  migrate: migration,
  compare: comparison,
  rows,
  duckdb: translation("DuckDB"),
  postgres: translation("PostgreSQL"),
};
