// A run renders most models twice: to check them, and to learn their columns for the models that read them. The first result is
// kept here for the second, with all that it took from outside the model's own text.

import type { Schema } from "../../catalog/catalog.ts";
import { RecordingSchema } from "../../catalog/recording.ts";
import type { RenderedFile } from "../rendering.ts";
import type { DbtNode, DbtProject } from "./project.ts";

interface Entry {
  readonly source: string;
  readonly rendered: RenderedFile;
  readonly lookups: RecordingSchema;
  readonly useAgain: () => void;
}

/** A model that nothing reads is rendered only once, so old entries have to go. */
const MAX_ENTRIES = 500;

export class RecentRenderings {
  private readonly entries = new Map<DbtNode, Entry>();

  constructor(private readonly project: DbtProject) {}

  /** The kept result if it still holds, or else that of `render`. */
  obtain(
    node: DbtNode,
    source: string,
    schema: Schema,
    render: (schema: Schema) => RenderedFile,
  ): RenderedFile {
    const kept = this.entries.get(node);
    this.entries.delete(node);
    if (kept?.source === source && kept.lookups.isRepeatedBy(schema)) {
      kept.useAgain();
      return kept.rendered;
    }
    const lookups = new RecordingSchema(schema);
    const [rendered, useAgain] = this.project.recording(() => render(lookups));
    const [oldest] = this.entries.keys();
    if (oldest && this.entries.size >= MAX_ENTRIES) this.entries.delete(oldest);
    this.entries.set(node, { source, rendered, lookups, useAgain });
    return rendered;
  }

  clear(): void {
    this.entries.clear();
  }
}
