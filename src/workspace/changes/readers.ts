// What the search for dependents asks of each file. For the files of a project the answers come from the cache, so that a small
// change does not take the rendering of them all.

import { allRenderings, type RenderedSource } from "../../analyze/execution.ts";
import { distinctBy, getOrCompute, lazy } from "../../base/collections.ts";
import { UserError } from "../../base/user-error.ts";
import { nameKey } from "../../catalog/catalog.ts";
import type { ResultCache } from "../cache.ts";
import type { Workspace } from "../workspace.ts";
import { lookupsOf } from "./lookups.ts";
import { renderPath, type Revisions } from "./revisions.ts";

type Names = readonly (readonly string[])[];

interface Outline {
  /** The tables of its project that it refers to, which are known without analysis. */
  readonly references: Names;
  /** It may read tables without naming them. */
  readonly hasWildcard: boolean;
}

export interface Reader extends Outline {
  readonly isInProject: boolean;
  /** Its SQL, in lower case. */
  readonly text: () => string;
  /** It is unchanged, but its old version gives other SQL. */
  readonly isRenderedOtherwise: () => boolean;
  readonly lookups: () => Names;
}

/** The end of a wildcard table. */
const WILDCARD = /\w\*`/;

/** A bug that one file brings out must not stop the search. It is reported when that file is checked. */
const BROKEN_READER: Reader = {
  references: [],
  hasWildcard: false,
  isInProject: false,
  text: () => "",
  isRenderedOtherwise: () => true,
  lookups: () => [],
};

export class Readers {
  private readonly readers = new Map<string, Reader | null>();
  private readonly outlines = new CachedResults<Outline>("outlines");
  private readonly lookups = new CachedResults<Names>("lookups");

  constructor(private readonly revisions: Revisions) {}

  /** `undefined` if the file cannot be read. */
  of(path: string): Reader | undefined {
    return getOrCompute(this.readers, path, () => this.readOrSkip(path)) ?? undefined;
  }

  private readOrSkip(path: string): Reader | null {
    try {
      return this.read(path);
    } catch (error) {
      return error instanceof UserError ? null : BROKEN_READER;
    }
  }

  private read(path: string): Reader {
    const { revisions } = this;
    const workspace = revisions.after.of(path);
    const isInProject = workspace.projectOf(path) !== undefined;
    const cached = <R>(results: CachedResults<R>, compute: () => R): R =>
      isInProject ? results.getOrCompute(workspace, path, compute) : compute();
    const rendered = lazy(() => summarize(renderPath(revisions.after, path)));
    const [outline, uses] = workspace.declarations.tracking(() =>
      cached(this.outlines, () => rendered().outline),
    );
    const differs = (): boolean => {
      try {
        return summarize(renderPath(revisions.before, path)).spelling !== rendered().spelling;
      } catch (error) {
        return !(error instanceof UserError);
      }
    };
    const lookUp = (): Names => {
      const { tables, routines } = lookupsOf(renderPath(revisions.after, path));
      return distinctBy([...tables, ...routines], (name) => JSON.stringify(name));
    };
    return {
      ...outline,
      isInProject,
      text: () => rendered().text,
      isRenderedOtherwise: lazy(
        () => !revisions.changed.has(path) && revisions.mayAffect(workspace, uses) && differs(),
      ),
      lookups: lazy(() => cached(this.lookups, lookUp)),
    };
  }
}

/** One kind of result, in the cache of each workspace that has one. */
class CachedResults<R> {
  private readonly caches = new Map<Workspace, ResultCache<R>>();

  constructor(private readonly name: string) {}

  getOrCompute(workspace: Workspace, path: string, compute: () => R): R {
    const { cache, declarations } = workspace;
    const content = cache?.contentOf(path);
    if (!cache || content === undefined) return compute();
    const results = getOrCompute(this.caches, workspace, () => cache.openResults(this.name));
    const known = results.find(path, content);
    if (known && declarations.verify(known.trace)) return known.result;
    const [result, trace] = declarations.tracing(compute);
    if (trace) results.keep(path, content, trace, result);
    return result;
  }
}

/** `spelling` is the same for two versions of a file if they give the same SQL, with the same settings. */
function summarize(rendered: RenderedSource): { outline: Outline; text: string; spelling: string } {
  const text = rendered.renderings.map(({ sql }) => sql.text.toLowerCase()).join("\n");
  const references = rendered.renderings.flatMap(({ tables, hiddenInputs = [] }) => [
    ...tables.values(),
    ...hiddenInputs,
  ]);
  const spelling = JSON.stringify([
    rendered.findings.map(({ message }) => message),
    allRenderings(rendered).map(({ sql, scenario, tables, output }) => [
      sql.text,
      scenario,
      [...tables],
      output?.contract,
      output?.updateSettings,
      output?.configuredColumns,
    ]),
  ]);
  return {
    outline: { references: distinctBy(references, nameKey), hasWildcard: WILDCARD.test(text) },
    text,
    spelling,
  };
}
