import type { Analysis, Environment } from "../analyze/index.ts";
import { analyzeSource, type SourceAnalysis } from "../analyze/renderings.ts";
import { lazy } from "../base/collections.ts";
import type { Finding } from "../base/diagnostic.ts";
import type { Source } from "../base/source.ts";
import { contains, type Span } from "../base/span.ts";
import { type Levels, lintSource, type ProjectCheck } from "../lint/runner.ts";
import { displayPath } from "../workspace/file-system.ts";
import { exposureCheck } from "../workspace/tasks/tags.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** A place in the SQL of one analysis, which for a template is rendered SQL. */
export interface Site {
  readonly analysis: Analysis;
  readonly offset: number;
}

/** A file at one moment, with what is known of it. Each part is computed on first use. Its path is absolute. */
export class SourceFile implements Source {
  readonly environment = lazy((): Environment => ({
    ...this.workspace.environmentFor(this.path),
    recordsReferents: true,
  }));
  readonly analysis = lazy((): SourceAnalysis => analyzeSource(this.text, this.environment()));
  readonly findings = lazy((): readonly Finding[] =>
    lintSource(this.analysis(), this.levels, this.projectCheck),
  );

  constructor(
    readonly path: string,
    readonly text: string,
    readonly workspace: Workspace,
  ) {}

  get levels(): Levels {
    return this.workspace.settingsFor(this.path).rules ?? {};
  }

  get projectCheck(): ProjectCheck | undefined {
    return exposureCheck(displayPath(this.workspace.files, this.path), this.workspace);
  }

  /** The same file with another text, to try an edit. The other files do not see it. */
  withText(text: string): SourceFile {
    return new SourceFile(this.path, text, this.workspace);
  }

  /** Each copy of the text at an offset: one for each rendering that has it, and for each round of a loop. Within a tag there is none. */
  sitesAt(offset: number): Site[] {
    return this.analysis().analyses.flatMap((analysis) =>
      analysis.rendering
        ? analysis.rendering.sql.segments
            .filter(({ isLiteral, origin }) => isLiteral && origin.start <= offset && offset <= origin.end)
            .map(({ start, origin }) => ({ analysis, offset: start + offset - origin.start }))
        : { analysis, offset },
    );
  }
}

/** Where some of an analysis's SQL comes from in the user's file: the text itself, or the tag that gave it. */
export function originOf({ rendering }: Analysis, { start, end }: Span): Span {
  return rendering?.sql.sourceMap.originOf({ start, end }) ?? { start, end };
}

/** Like `originOf`, but only for text that stands in the user's file as it is, and so may be edited. */
export function literalOriginOf(analysis: Analysis, span: Span): Span | undefined {
  const segment = analysis.rendering?.sql.segmentAt(span.start);
  return !segment || (segment.isLiteral && contains(segment, span)) ? originOf(analysis, span) : undefined;
}
