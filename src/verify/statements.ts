import type { Analysis } from "../analyze/index.ts";
import { singleValueRelation } from "../analyze/queries/relations.ts";
import type { Expression, Statement } from "../analyze/resolved/index.ts";
import { allStatements, visitStatement } from "../analyze/resolved/traverse-statements.ts";
import { getOrCompute, groupBy, lazy } from "../base/collections.ts";
import type { Finding } from "../base/diagnostic.ts";
import { enclosingFinder, type Span } from "../base/span.ts";
import type { Attempt } from "../transform/runner.ts";
import { structOf } from "../types/type.ts";
import { enclosingFragment, verifyFragment } from "./fragment.ts";
import { type GivenRows, QUICK, verifyPrograms } from "./index.ts";
import { hasUnknownTypes, inferVersions, withAssumptions } from "./inferred.ts";
import type { Program } from "./program.ts";
import { unverified, type Verdict } from "./verdict.ts";

export interface StatementVerdict {
  /** The position in the old text. */
  readonly span: Span;
  readonly changed: readonly Span[];
  readonly verdict: Verdict;
}

/** Verifies each changed statement on its own, or else each of its changes. Both files have the same statements. */
export function verifyChanges(
  before: Analysis,
  after: Analysis,
  attempts: readonly Attempt[],
  given?: GivenRows,
): StatementVerdict[] {
  const versions = new RewrittenFile(before, after);
  const oldStatements = allStatements(before.statements);
  const statementsAround = enclosingFinder([...oldStatements.entries()], ([, { syntax }]) => syntax);
  const byStatement = groupBy(attempts, ({ span }) => statementsAround(span)[0]?.[0] ?? -1);
  return [...byStatement].flatMap(([index, ownAttempts]): StatementVerdict[] => {
    const changed = ownAttempts.map(({ span }) => span);
    const whole = versions.verify(index, changed, given);
    if (whole.verdict !== "unverified")
      return [{ span: oldStatements[index]?.syntax ?? ownAttempts[0].span, changed, verdict: whole }];
    return ownAttempts.map(({ at, span, made }) => {
      const unit =
        made &&
        enclosingFragment([...made.change.ancestors, made.change.node], made.change.edits, made.analysis);
      const verdict = unit ? verifyFragment(made.analysis, unit, made.change.edits) : whole;
      return { span: at, changed: [span], verdict: verdict.verdict === "unverified" ? whole : verdict };
    });
  });
}

/** A file before and after its rewrites, which leave it the same statements. */
export class RewrittenFile {
  private readonly inferred = lazy(() => inferVersions(this.before, this.after));
  private readonly statements = new Map<Analysis, readonly Statement[]>();

  constructor(
    readonly before: Analysis,
    readonly after: Analysis,
  ) {}

  /** Verifies one of `allStatements`, under an inferred schema if it cannot be run without. */
  verify(index: number, changed: readonly Span[], given: GivenRows | undefined): Verdict {
    const run = (before: Analysis, after: Analysis): Verdict => {
      const [old, fresh] = [this.statementAt(before, index), this.statementAt(after, index)];
      return old && fresh
        ? verifyPrograms(programFor(old, before), programFor(fresh, after), QUICK, given, changed)
        : unverified("it is in a part that the evaluator does not run");
    };
    const statement = this.statementAt(this.before, index);
    if (!statement || !hasUnknownTypes(programFor(statement, this.before)))
      return run(this.before, this.after);
    const { before, after, assumed } = this.inferred();
    const error = this.errorAt(before, index) ?? this.errorAt(after, index);
    return error
      ? unverified(`no schema was found that suits it: ${error.message}`)
      : withAssumptions(run(before, after), assumed);
  }

  statementAt(version: Analysis, index: number): Statement | undefined {
    return getOrCompute(this.statements, version, () => allStatements(version.statements))[index];
  }

  errorAt(version: Analysis, index: number): Finding | undefined {
    const statement = this.statementAt(version, index)?.syntax;
    return (
      statement &&
      [...version.file.findings, ...version.findings].find(
        ({ span }) => statement.start <= span.start && span.start <= statement.end,
      )
    );
  }
}

/**
 * A program of one statement. For IF, a loop or ASSERT it has only the conditions: nested statements are verified
 * separately.
 */
function programFor(statement: Statement, analysis: Analysis): Program {
  if (!["Conditional", "Loop", "Raise"].includes(statement.kind))
    return { analysis, statements: [statement] };
  const { syntax } = statement;
  const items: Expression[] = [];
  if (statement.kind === "Loop" && statement.each) {
    const { scan, row } = statement.each;
    items.push({
      kind: "Subquery",
      mode: "array",
      type: { kind: "ARRAY", element: row.value.type },
      syntax,
      scan,
      result: row.value,
    });
  } else visitStatement(statement, { expression: (item) => (items.push(item), item), scan: (scan) => scan });
  const type = structOf(items.map((item) => ({ name: undefined, type: item.type })));
  const body: Expression = { kind: "MakeStruct", type, syntax, items, isTyped: true };
  const bindings = statement.kind === "Conditional" && statement.operand ? [statement.operand] : [];
  return {
    analysis,
    statements: [
      { kind: "Query", syntax, query: singleValueRelation({ kind: "Let", type, syntax, bindings, body }) },
    ],
  };
}
