// The files as the editor sees them: its open documents over those on disk.

import type { TextDocumentContentChangeEvent, TextDocumentItem } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { getOrCompute } from "../base/collections.ts";
import { joinPath } from "../base/paths.ts";
import { withoutByteOrderMark } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import type { Host } from "../workspace/file-system.ts";
import { isSqlFile } from "../workspace/find.ts";
import { OverlayFileSystem } from "../workspace/overlay-file-system.ts";
import type { Settings } from "../workspace/settings.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Workspaces } from "../workspace/workspaces.ts";
import { pathOfUri, uriOfPath } from "./positions.ts";
import { SourceFile } from "./source-file.ts";

export class Documents {
  /** Rises with each change, so that work can tell that it is stale. */
  revision = 0;
  readonly files: OverlayFileSystem;
  private readonly workspaces: Workspaces;
  private readonly byUri = new Map<string, TextDocument>();
  /** An editor may spell a URI in its own way. */
  private readonly urisByPath = new Map<string, string>();
  /** The open documents that have been analyzed since the last change. */
  private readonly analyzed = new Map<string, SourceFile>();
  /** The workspaces hear of these when they are next used, since that takes time and edits come in bursts. */
  private readonly changed = new Set<string>();

  /** `folders` are those that the editor has open. */
  constructor(
    private readonly host: Host,
    private readonly settings: Settings,
    private readonly folders: readonly string[],
  ) {
    this.files = new OverlayFileSystem(host.files);
    // The cache is about the files on disk, so it serves only until a document differs from its file or a file changes.
    const cacheOf: Host["cacheOf"] = (workspace) =>
      this.revision === 0 ? host.cacheOf?.(workspace) : undefined;
    this.workspaces = new Workspaces(
      { files: this.files, loadEngine: host.loadEngine, digest: host.digest, cacheOf },
      settings,
      folders,
    );
  }

  saveCache(): void {
    if (this.revision === 0) this.host.saveCache?.();
  }

  open({ uri, languageId, version, text }: TextDocumentItem): void {
    this.byUri.set(uri, TextDocument.create(uri, languageId, version, text));
    const path = this.pathOf(uri);
    if (path === undefined) return;
    this.urisByPath.set(path, uri);
    this.files.setText(path, text);
    if (text !== this.savedText(path)) this.invalidate(path);
  }

  change(uri: string, version: number, changes: TextDocumentContentChangeEvent[]): void {
    const [document, path] = [this.byUri.get(uri), this.pathOf(uri)];
    if (!document) return;
    const text = TextDocument.update(document, changes, version).getText();
    if (path !== undefined) this.files.setText(path, text);
    this.invalidate(path);
  }

  close(uri: string): void {
    const [document, path] = [this.byUri.get(uri), this.pathOf(uri)];
    this.byUri.delete(uri);
    this.analyzed.delete(uri);
    if (path === undefined) return;
    this.urisByPath.delete(path);
    this.files.setText(path, undefined);
    if (document?.getText() !== this.savedText(path)) this.invalidate(path);
  }

  /** Takes in a change to a file, or without a path to a document that has none. */
  invalidate(path: string | undefined): void {
    this.revision++;
    this.analyzed.clear();
    if (path !== undefined) this.changed.add(path);
  }

  private savedText(path: string): string | undefined {
    return unlessUserError(() => withoutByteOrderMark(this.host.files.read(path).text));
  }

  private pathOf(uri: string): string | undefined {
    const path = pathOfUri(uri);
    return path && this.files.resolve(path);
  }

  openUris(): string[] {
    return [...this.byUri.keys()];
  }

  uriOf(path: string): string {
    const absolute = this.files.resolve(path);
    const [untitled] = [...this.analyzed].find(([, file]) => file.path === absolute) ?? [];
    return this.urisByPath.get(absolute) ?? untitled ?? uriOfPath(absolute);
  }

  versionOf(uri: string): number | undefined {
    return this.byUri.get(uri)?.version;
  }

  /** An open document that holds SQL and that its config does not exclude. One without a file stands in the editor's first folder. */
  sqlDocument(uri: string): SourceFile | undefined {
    const document = this.byUri.get(uri);
    if (!document) return undefined;
    const path = this.pathOf(uri) ?? joinPath(this.files.resolve(this.folders[0] ?? "."), "untitled.sql");
    const mayBeSql = isSqlFile(path) || /sql|bigquery/.test(document.languageId) || path.endsWith(".js");
    const workspace = mayBeSql ? this.workspaceOf(path) : undefined;
    return workspace?.includes(path) && (!path.endsWith(".js") || workspace.rendersScript(path))
      ? getOrCompute(this.analyzed, uri, () => new SourceFile(path, document.getText(), workspace))
      : undefined;
  }

  /** Any file, open or not. Only an open one is kept. */
  fileAt(path: string): SourceFile {
    const absolute = this.files.resolve(path);
    return (
      this.sqlDocument(this.uriOf(absolute)) ??
      new SourceFile(absolute, this.files.read(absolute).text, this.workspaceOf(absolute))
    );
  }

  /** The same files with other texts for some, to try an edit of several. Paths are absolute. */
  withTexts(texts: ReadonlyMap<string, string>): Documents {
    const copy = new Documents(
      { files: this.files, loadEngine: this.host.loadEngine },
      this.settings,
      this.folders,
    );
    for (const [path, text] of texts) copy.files.setText(path, text);
    return copy;
  }

  private workspaceOf(path: string): Workspace {
    for (const own of this.changed) this.workspaces.invalidate(own);
    this.changed.clear();
    return this.workspaces.of(path);
  }
}
