// A run renders most models twice: to check them, and to learn their columns for the models that read them. The first result is
// kept here for the second, with all that it took from outside the model's own text.

import type { Schema } from "../../catalog/catalog.ts";
import type { Table } from "../../catalog/table.ts";
import type { RenderedFile } from "../rendering.ts";
import type { DbtNode, DbtProject } from "./project.ts";

/** What a rendering has asked for. */
export interface Requests {
  /** The nodes whose config it has read. */
  readonly nodes: Set<DbtNode>;
  readonly tables: (readonly [name: readonly string[], answer: Table | undefined])[];
}

interface Entry extends Requests {
  readonly source: string;
  readonly rendered: RenderedFile;
}

/** A model that nothing reads is rendered only once, so old entries have to go. */
const MAX_ENTRIES = 500;

export class RecentRenderings {
  private readonly entries = new Map<DbtNode, Entry>();

  constructor(private readonly project: DbtProject) {}

  /** The kept result if it still holds, or else that of `render`, which must note its requests. */
  obtain(
    node: DbtNode,
    source: string,
    schema: Schema,
    render: (requests: Requests) => RenderedFile,
  ): RenderedFile {
    const kept = this.entries.get(node);
    this.entries.delete(node);
    // Asking again also tells the catalog and the project what the work in hand depends on.
    if (
      kept?.source === source &&
      kept.tables.every(([name, answer]) => schema.tables.find(name) === answer)
    ) {
      for (const other of kept.nodes) if (other !== node) this.project.use(other);
      return kept.rendered;
    }
    const requests: Requests = { nodes: new Set(), tables: [] };
    const rendered = render(requests);
    const [oldest] = this.entries.keys();
    if (oldest && this.entries.size >= MAX_ENTRIES) this.entries.delete(oldest);
    this.entries.set(node, { ...requests, source, rendered });
    return rendered;
  }

  clear(): void {
    this.entries.clear();
  }
}
