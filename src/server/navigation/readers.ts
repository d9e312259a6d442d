// Tells without analysis which files may read or define a table, or call a routine.

import { renderSource } from "../../analyze/execution.ts";
import { joinPath } from "../../base/paths.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { lastPart, type Named } from "../../catalog/catalog.ts";
import { labelOf } from "../../catalog/references.ts";
import { isSqlFile } from "../../workspace/find.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Request } from "../feature.ts";
import type { SourceFile } from "../source-file.ts";
import { hasWord } from "./words.ts";

/** In milliseconds: how long a search works before it lets other messages in. */
const TIME_SLICE = 25;

/** The start of the name of a wildcard table. */
const WILDCARD = /(\w*)\*`/g;

/** The word by which SQL or a tag names a table or routine. */
export function wordOf({ name }: Named): string {
  return labelOf(name)?.at(-1) ?? lastPart(name);
}

/** The absolute paths of the repository's files that pass the test. */
export function pathsIn(workspace: Workspace, test: (path: string) => boolean): string[] {
  return workspace
    .paths()
    .map((path) => joinPath(workspace.config.root, path))
    .filter(test);
}

interface Summary {
  /** In lower case: the file's text, and the SQL that it renders to. */
  readonly text: string;
  /** The last part of the name of each project's table that it refers to, and of the table that it defines. */
  readonly tables: ReadonlySet<string>;
  readonly wildcards: readonly string[];
}

export class Readers {
  private summaries: Map<string, Summary> | undefined;
  private sliceStart = performance.now();

  constructor(private readonly request: Request) {}

  /** A checkpoint costs a millisecond, which is more than most files do. */
  async pause(): Promise<void> {
    if (performance.now() - this.sliceStart < TIME_SLICE) return;
    await this.request.checkpoint();
    this.sliceStart = performance.now();
  }

  /** Absolute paths. */
  async of(named: Named): Promise<string[]> {
    const [word, part] = [wordOf(named).toLowerCase(), lastPart(named.name)];
    const mayName = ({ text, tables, wildcards }: Summary): boolean =>
      tables.has(part) ||
      (text.includes(word) && hasWord(text, word)) ||
      wildcards.some((start) => part.startsWith(start));
    this.summaries ??= await this.summarizeAll();
    return [...this.summaries].flatMap(([path, summary]) => (mayName(summary) ? path : []));
  }

  private async summarizeAll(): Promise<Map<string, Summary>> {
    const {
      documents,
      file: { workspace },
    } = this.request;
    const summaries = new Map<string, Summary>();
    for (const path of pathsIn(workspace, (own) => isSqlFile(own) || workspace.rendersScript(own))) {
      const summary = unlessUserError(() => summarize(documents.fileAt(path)));
      if (summary) summaries.set(path, summary);
      await this.pause();
    }
    return summaries;
  }
}

function summarize(file: SourceFile): Summary {
  const { renderings } = renderSource(file.text, file.environment());
  const text = [...new Set([file.text, ...renderings.map(({ sql }) => sql.text)])].join("\n").toLowerCase();
  const names = renderings.flatMap(({ tables, hiddenInputs = [], output }) => [
    ...tables.values(),
    ...hiddenInputs,
    output?.table ?? [],
  ]);
  return {
    text,
    tables: new Set([...names, file.workspace.tableOf(file.path) ?? []].map(lastPart)),
    wildcards: text.includes("*`") ? Array.from(text.matchAll(WILDCARD), ([, start = ""]) => start) : [],
  };
}
