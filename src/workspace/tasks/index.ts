// A task is the work of `lint`, `format`, `migrate` or `test` on one file. It depends only on the file and its workspace, so that it
// can run in any thread and its result can be cached.

import type { Diagnostic } from "../../base/diagnostic.ts";
import { isJsonFile } from "../../base/documents/json.ts";
import { type Source, STDIN } from "../../base/source.ts";
import type { Coverage } from "../../lint/coverage/index.ts";
import type { ProjectCheck } from "../../lint/runner.ts";
import { holdsRoutines } from "../../routines/detect.ts";
import type { TestResult } from "../../testing/test.ts";
import type { MigrateResult } from "../../verify/migration-report.ts";
import { legacyViewsIn } from "../legacy-views.ts";
import type { Settings } from "../settings.ts";
import type { TestOptions } from "../tests/index.ts";
import type { Workspace } from "../workspace.ts";

export interface TaskFlags extends Settings {
  readonly fix?: boolean | undefined;
  readonly unsafeFixes?: boolean | undefined;
  readonly coverage?: boolean | undefined;
  readonly reformat?: boolean | undefined;
  readonly requireVerified?: boolean | undefined;
  readonly only?: readonly string[] | undefined;
  readonly skip?: readonly string[] | undefined;
  readonly data?: string | undefined;
  readonly testing?: TestOptions | undefined;
}

/** Each command's result for one file. It is plain data, so that it can come from another thread or from the cache. */
export interface TaskResults {
  readonly lint: {
    readonly fixed: string | undefined;
    readonly count: number;
    readonly diagnostics: Diagnostic[];
    /** Only SQL files have it. */
    readonly coverage?: Coverage;
  };
  readonly format: { readonly formatted: string | undefined; readonly diagnostics: Diagnostic[] };
  readonly migrate: MigrateResult;
  readonly test: { readonly tests: TestResult[] };
}

export type TaskName = keyof TaskResults;
export type Task<N extends TaskName> = (
  source: Source,
  workspace: Workspace,
  flags: TaskFlags,
) => TaskResults[N];

/** Each loads only the code that it needs. */
export const TASKS: {
  readonly [N in TaskName]: (
    outerOf?: (path: string, workspace: Workspace) => ProjectCheck | undefined,
  ) => Promise<Task<N>>;
} = {
  async lint(outerOf) {
    const [{ checkIn, fixIn }, { coverageOf }] = await Promise.all([
      import("../../api/lint.ts"),
      import("../../lint/coverage/index.ts"),
    ]);
    return ({ path, text }, workspace, { fix, unsafeFixes = false, coverage = false }) => {
      const [environment, { rules = {} }] = [workspace.environmentFor(path), workspace.settingsFor(path)];
      const outer = outerOf?.(path, workspace);
      const { analysis, count, diagnostics } = fix
        ? fixIn(environment, text, rules, unsafeFixes, outer)
        : { ...checkIn(environment, text, rules, outer), count: 0 };
      return {
        fixed: count > 0 ? analysis.source : undefined,
        count,
        diagnostics,
        coverage: coverageOf(analysis, rules, coverage),
      };
    };
  },
  async format() {
    const { formatIn } = await import("../../api/format.ts");
    return ({ path, text }, workspace) => {
      const result = formatIn(text, workspace.settingsFor(path), {
        from: workspace.languageOf(path),
        isDeclared: (name) => !!workspace.environmentFor(path).catalog.routines.find([name]),
        isRoutineBody: () => workspace.isRoutineBody(path),
        isQuotedMacro: (name) => workspace.isQuotedMacro(name),
        render: (source) => {
          const { renderer, catalog } = workspace.environmentFor(path);
          return renderer?.(source, catalog);
        },
      });
      return { formatted: result.text === text ? undefined : result.text, diagnostics: result.diagnostics };
    };
  },
  async migrate() {
    const [{ migrateIn }, { format, styleOf }, { loadData }] = await Promise.all([
      import("../../api/migrate.ts"),
      import("../../api/format.ts"),
      import("../data/index.ts"),
    ]);
    return ({ path, text }, workspace, flags) => {
      const settings = workspace.settingsFor(path);
      const { environment, tables: given } = loadData(
        workspace.files,
        flags.data,
        workspace.environmentFor(path),
      );
      const result = migrateIn(
        environment,
        text,
        { ...flags, target: settings.target, given },
        styleOf(settings),
      );
      return flags.reformat && result.text !== text
        ? { ...result, text: format(result.text, settings) }
        : result;
    };
  },
  async test() {
    const { runTestsIn } = await import("../tests/index.ts");
    return (source, workspace, { testing }) => ({
      tests: testing ? runTestsIn(source, workspace, testing) : [],
    });
  },
};

/** The task for these files. The code for routines and views in JSON, and that for tags, loads only if one of them may need it. */
export async function taskFor<N extends TaskName>(
  name: N,
  paths: readonly string[],
  hasTagFiles: boolean,
): Promise<Task<N>> {
  const tags = hasTagFiles && name !== "format" ? await import("./tags.ts") : undefined;
  const onSql: Task<N> = await TASKS[name](tags?.exposureCheck);
  const onTags: Task<N> | undefined = await tags?.TAG_TASKS[name]();
  const mayHaveJson = paths.some((path) => path === STDIN || isJsonFile(path));
  const onRoutines: Task<N> | undefined = mayHaveJson
    ? await (await import("./routines.ts")).ROUTINE_TASKS[name]()
    : undefined;
  const onViews: Task<N> | undefined = mayHaveJson
    ? await (await import("./legacy-views.ts")).VIEW_TASKS[name]()
    : undefined;
  return (source, workspace, flags) => {
    if (onTags && workspace.tagFiles.includes(source.path)) return onTags(source, workspace, flags);
    if (onViews && legacyViewsIn(source).length > 0) return onViews(source, workspace, flags);
    const isRoutines = isJsonFile(source.path) || (source.path === STDIN && holdsRoutines(source));
    return ((isRoutines && onRoutines) || onSql)(source, workspace, flags);
  };
}
