import { pluralize } from "../../base/spelling.ts";
import { UserError } from "../../base/user-error.ts";
import { findColumn, selectAll, selectReachable } from "../../lineage/selection.ts";
import { lineageOf } from "../../workspace/lineage.ts";
import { OmissionReport } from "../omissions.ts";
import { lineageJson, lineageMermaid, lineagePage } from "../reporters/lineage/formats.ts";
import { lineageTree } from "../reporters/lineage/tree.ts";
import { type RunFlags, selectFiles } from "../selection.ts";
import type { Terminal } from "../terminal.ts";

interface LineageFlags extends RunFlags {
  readonly format: "pretty" | "json" | "mermaid" | "html";
  readonly upstream?: string;
  readonly downstream?: string;
  readonly tables?: boolean;
}

export async function lineageCommand(
  paths: readonly string[],
  flags: LineageFlags,
  terminal: Terminal,
): Promise<number> {
  const { out, err } = terminal;
  const { files, workspaces } = await selectFiles(paths, flags, { takesScripts: true });
  const omissions = new OmissionReport(terminal, "edges");
  const lineage = lineageOf(files, (file) => workspaces.of(file), omissions);
  const name = flags.upstream ?? flags.downstream;
  const start = name === undefined ? undefined : findColumn(lineage, name);
  if (typeof start === "string") throw new UserError(start);
  const selected = start
    ? selectReachable(lineage, start, flags.upstream === undefined ? "downstream" : "upstream")
    : selectAll(lineage);
  const selection = flags.tables ? { ...selected, edges: [], gaps: [] } : selected;
  const printers = {
    pretty: () => lineageTree(lineage, selection, out.colors),
    json: () => lineageJson(selection),
    mermaid: () => lineageMermaid(selection),
    html: () => lineagePage(selection),
  };
  out.write(printers[flags.format]());
  const { tables, edges, gaps } = selection;
  const open = tables.filter(({ shape }) => shape.open).length;
  const unsure = gaps.length + edges.filter(({ isUncertain }) => isUncertain).length;
  const cause = open > 0 ? `; some columns of ${pluralize(open, "table")} are not known` : "";
  const doubts = unsure > 0 ? ` ${pluralize(unsure, "edge")} hidden or uncertain${cause}.` : "";
  err.write(`${pluralize(tables.length, "table")}, ${pluralize(edges.length, "column edge")}.${doubts}\n`);
  return omissions.status;
}
