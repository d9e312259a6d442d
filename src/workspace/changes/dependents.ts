// Finds the files that a change affects though their own text is the same. A file depends on the change if it renders to other
// SQL, if it uses a changed message or enum, if it is a later migration of the same folder, or if it names a table or routine that a changed or dependent file
// declares, or used to. Analysis tells what a file names, and only a file in whose SQL the last part of such a name occurs is
// analyzed.

import { groupBy, lazy } from "../../base/collections.ts";
import { isWithin, parentOf } from "../../base/paths.ts";
import { lastPart, matchingCandidates, type Named } from "../../catalog/catalog.ts";
import { labelOf } from "../../catalog/references.ts";
import { ChangedTypes } from "./protos.ts";
import { type Reader, Readers } from "./readers.ts";
import { isConfig, renderPath, type Revisions } from "./revisions.ts";

const PROTO_BUNDLE = /\bproto\s+bundle\b/;

export class Dependents {
  readonly changedTypes: ChangedTypes;
  private readonly files = lazy(() => this.revisions.sqlFiles());
  private readonly readers: Readers;

  constructor(private readonly revisions: Revisions) {
    this.changedTypes = new ChangedTypes(revisions);
    this.readers = new Readers(revisions);
  }

  /** The unchanged files that depend on the change, at any distance. Paths are absolute. */
  ofChange(): string[] {
    const { changed } = this.revisions;
    const configured = [...changed].filter(isConfig).map(parentOf);
    if (changed.size === 0 || this.files().every((path) => changed.has(path))) return [];
    const direct = this.files().filter((path) => configured.some((root) => isWithin(root, path)));
    const seeds = this.revisions.retypedSeeds();
    const causes = [...changed, ...direct, ...seeds, ...this.usingChangedTypes()];
    const found = new Set(this.ofFiles(causes));
    // Rendering the old version of a model is slow, and tells nothing new once the model has been found.
    const others = this.files().filter((path) => {
      const reader = this.readers.of(path);
      return !(found.has(path) && reader?.isInProject) && reader?.isRenderedOtherwise();
    });
    return (others.length > 0 ? this.ofFiles([...causes, ...others]) : [...found]).filter(
      (path) => !changed.has(path) && !seeds.includes(path),
    );
  }

  /** The unchanged files whose templates give something else, as for a changed macro or variable. */
  renderedOtherwise(): string[] {
    return this.files().filter((path) => this.readers.of(path)?.isRenderedOtherwise());
  }

  /** The files that use a message or an enum whose descriptor has changed, or that may list one in a proto bundle. */
  usingChangedTypes(): string[] {
    const { revisions, changedTypes } = this;
    return this.files().filter((path) => {
      const reader = changedTypes.arePossibleIn(revisions.after.of(path)) ? this.readers.of(path) : undefined;
      if (!reader?.text()) return false;
      return (
        PROTO_BUNDLE.test(reader.text()) || changedTypes.usedBy(renderPath(revisions.after, path)).length > 0
      );
    });
  }

  /** These files, and those that read what they declare at any distance. With a `kind`, only such declarations are followed. */
  ofFiles(paths: readonly string[], kind?: "routine"): string[] {
    const found = new Set([...paths, ...(kind ? [] : this.revisions.migrationsAfter(new Set(paths)))]);
    for (let fresh = [...found]; fresh.length > 0;) {
      const declared = fresh.flatMap((path) => this.revisions.declaredBy(path));
      const names = declared.filter((header) => !kind || header.kind === kind);
      const reads = this.matcherFor(names);
      fresh = names.length > 0 ? this.files().filter((path) => !found.has(path) && reads(path)) : [];
      for (const path of fresh) found.add(path);
    }
    return [...found];
  }

  private matcherFor(names: readonly Named[]): (path: string) => boolean {
    const byPart = groupBy(names, ({ name }) => lastPart(name));
    // The names that a project gives its tables never occur in SQL.
    const parts = [...byPart.keys()].filter((part) => labelOf([part]) === undefined);
    const isNamed = (name: readonly string[]): boolean => {
      const candidates = byPart.get(lastPart(name));
      return candidates !== undefined && matchingCandidates(name, candidates).length > 0;
    };
    const mayName = ({ text, hasWildcard }: Reader): boolean =>
      hasWildcard || parts.some((part) => text().includes(part));
    return (path) => {
      const reader = this.readers.of(path);
      return (
        reader !== undefined &&
        (reader.references.some(isNamed) || (mayName(reader) && reader.lookups().some(isNamed)))
      );
    };
  }
}
