import { analyzeAsWritten } from "../../analyze/renderings.ts";
import { groupBy, lazy } from "../../base/collections.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { type FileWrites, fileWrites, Lineage } from "../../lineage/graph.ts";
import { selectReachable } from "../../lineage/selection.ts";
import { lineageName } from "../../lineage/writes.ts";
import { displayPath } from "../file-system.ts";
import type { Workspaces } from "../workspaces.ts";
import type { Definition } from "./definitions.ts";

/** A table or query that reads a changed one, at any distance. */
export interface Reached {
  /** For a bare query, its file. */
  readonly table: string;
  /** Those that are computed from the changed columns. `*` stands for columns that are not known by name. */
  readonly columns: readonly string[];
}

/** The lineage of the files that may read what has changed, in one revision. */
export class Downstream {
  /** The names that bare queries have in the lineage, and their files. */
  private readonly queries = new Map<string, string>();
  private readonly lineage = lazy(
    () => new Lineage(this.findFiles().flatMap((path) => unlessUserError(() => this.writesOf(path)) ?? [])),
  );

  constructor(
    private readonly workspaces: Workspaces,
    private readonly findFiles: () => readonly string[],
  ) {}

  /**
   * What some columns of a definition reach, or without `columns` all of it. Lineage follows values and not conditions, so
   * every reader is listed, even if none of its columns is computed from these.
   */
  reachedFrom({ name, workspace, path }: Definition, columns: readonly string[] | undefined): Reached[] {
    const table = name && this.lineage().table(lineageName(name, workspace.placeOfFile(path)))?.name;
    if (table === undefined) return [];
    const all = selectReachable(this.lineage(), { table, path: [] }, "downstream");
    const edges =
      columns?.flatMap((column) => this.lineage().columns.reach({ table, path: [column] }, "downstream")) ??
      all.edges;
    const byTable = groupBy(edges, ({ to }) => to.table);
    return all.tables
      .filter((reader) => reader.name !== table)
      .map((reader) => ({
        table: this.queries.get(reader.name) ?? reader.name,
        columns: [...new Set(byTable.get(reader.name)?.map(({ to }) => to.path.join(".") || "*"))],
      }));
  }

  private writesOf(path: string): FileWrites {
    const { files } = this.workspaces;
    const [workspace, file] = [this.workspaces.of(path), displayPath(files, path)];
    const { defaults, defines = [`query(query ${this.queries.size})`] } = workspace.placeOfFile(path);
    const context = { defaults, defines };
    if (!workspace.placeOfFile(path).defines) this.queries.set(lineageName(defines, context), file);
    return fileWrites({
      file,
      analysis: analyzeAsWritten(files.read(file).text, workspace.environmentFor(path)),
      context,
    });
  }
}
