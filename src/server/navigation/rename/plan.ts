import { getOrCompute } from "../../../base/collections.ts";
import { locator } from "../../../base/diagnostic.ts";
import { applyEdits, sortSpans, type TextEdit } from "../../../base/edits.ts";
import type { Source } from "../../../base/source.ts";
import type { Span } from "../../../base/span.ts";
import { UserError } from "../../../base/user-error.ts";
import type { Request } from "../../feature.ts";
import type { Search } from "../search.ts";

/** A rename under way: what goes by the old name, and the edits so far. Paths are absolute. */
export class Plan {
  readonly oldName: string;
  private readonly files = new Map<
    string,
    { readonly text: string; readonly edits: Map<number, TextEdit> }
  >();

  constructor(
    readonly request: Request,
    readonly search: Search,
    readonly newName: string,
  ) {
    this.oldName = search.symbol.name;
  }

  /** The renderings of a template may ask for one edit many times. */
  edit({ path, text }: Source, { start, end }: Span, replacement: string): void {
    const { edits } = getOrCompute(this.files, path, () => ({ text, edits: new Map<number, TextEdit>() }));
    edits.set(start, { start, end, text: replacement });
  }

  editedFiles(): Source[] {
    return Array.from(this.files, ([path, { text }]) => ({ path, text }));
  }

  editsOf(path: string): TextEdit[] {
    return sortSpans([...(this.files.get(path)?.edits.values() ?? [])]);
  }

  textAfter({ path, text }: Source): string {
    return applyEdits(text, this.editsOf(path));
  }

  refuse(reason: string, { path, text }: Source, span: Span): never {
    const { line, column } = locator(text)(span);
    const place = `${this.request.file.workspace.pathFromRoot(path)}:${line}:${column}`;
    throw new UserError(`Cannot rename ${this.oldName}: ${reason} (${place})`);
  }
}
