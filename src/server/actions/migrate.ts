import { getOrCompute } from "../../base/collections.ts";
import { spanOfLocation } from "../../base/diagnostic.ts";
import { touches } from "../../base/span.ts";
import { explainVerdict } from "../../verify/explanation.ts";
import type { MigrateResult } from "../../verify/migration-report.ts";
import { TASKS } from "../../workspace/tasks/index.ts";
import { editsBetween } from "../positions.ts";
import type { SourceFile } from "../source-file.ts";
import { type Action, type ActionProvider, findingsAt } from "./action.ts";

/** The rules whose findings a rewrite may answer. */
const MIGRATED_RULES: ReadonlySet<string> = new Set(["deprecated-syntax", "missing-in-engine"]);

/** By the name of the one rewrite that was made, or "" for all. Verifying takes too long to repeat as the cursor moves. */
const resultsByFile = new WeakMap<SourceFile, Map<string, MigrateResult>>();

/** Offers each rewrite that applies at the selection, for the whole file as `migrate --only` makes it, with its verdict. */
export const migrate: ActionProvider = {
  kind: "refactor.rewrite",
  async provide(file, selection, isInvoked) {
    const findings = findingsAt(file, selection);
    const isLegacy = findings.some(({ code }) => code === "legacy");
    if (!isInvoked && !isLegacy && !findings.some(({ rule }) => MIGRATED_RULES.has(rule))) return [];
    const task = await TASKS.migrate();
    const results = getOrCompute(resultsByFile, file, () => new Map<string, MigrateResult>());
    const run = (name: string): MigrateResult =>
      getOrCompute(results, name, () => task(file, file.workspace, { only: name ? [name] : undefined }));
    const { rewrites } = run("");
    const names = rewrites.flatMap((own) =>
      touches(spanOfLocation(file.text, own), selection) ? own.name : [],
    );
    return [...new Set(names)].map((name) =>
      actionFor(name, file.text, run(rewrites.every((own) => own.name === name) ? "" : name)),
    );
  },
};

function actionFor(name: string, before: string, { text, verdicts, diagnostics }: MigrateResult): Action {
  const title = `Migrate ${name} in this file`;
  const [note] = diagnostics;
  if (text === before) return { title, edits: [], refusal: note?.message ?? "It changes nothing here" };
  // A statement whose versions differ is left as it was.
  const made = verdicts.filter(({ verdict }) => verdict !== "differ");
  const weakest = made.find(({ verdict }) => verdict === "unverified") ?? made[0];
  const verdict = weakest ? `${weakest.verdict}: ${explainVerdict(weakest, "")}` : "unverified";
  return {
    title: `${title} (${verdict}${note ? `; ${note.message}` : ""})`,
    edits: editsBetween(before, text),
  };
}
