import { analyzeAsWritten } from "../analyze/renderings.ts";
import { UserError } from "../base/user-error.ts";
import { type FileWrites, fileWrites, Lineage } from "../lineage/graph.ts";
import { INVALID_TEMPLATE } from "../templates/rendering.ts";
import { Workspace } from "./workspace.ts";

/** Callbacks for a file that is left out, wholly or in part. */
export interface Omissions {
  /** It cannot be read or parsed. */
  readonly onSkip: (path: string, reason: string) => void;
  /** It ran into a bug of ours. */
  readonly onInternalError: (path: string, error: unknown) => void;
}

/** The lineage of these SQL files. Trouble with one does not stop the others. */
export function lineageOf(
  files: readonly string[],
  workspaceOf: (path: string) => Workspace,
  { onSkip, onInternalError }: Omissions,
): Lineage {
  function* traced(): Generator<FileWrites> {
    for (const file of files) {
      const workspace = workspaceOf(file);
      try {
        const analysis = analyzeAsWritten(workspace.files.read(file).text, workspace.environmentFor(file));
        const [first] = analysis.analyses.map((own) => own.file.findings[0]);
        const problem =
          first ??
          analysis.rendered?.findings.find(({ rule }) => rule === INVALID_TEMPLATE || rule === "syntax");
        if (problem) onSkip(file, problem.message);
        yield fileWrites({ file, analysis, context: workspace.placeOfFile(file) });
      } catch (error) {
        if (error instanceof UserError) onSkip(file, error.message);
        else onInternalError(file, error);
      }
    }
  }
  return new Lineage(traced());
}
