// A file with a syntax error is analyzed twice: as written, which leaves the broken statements out, and with those recovered.
// The second analysis serves the editor and adds the errors that the mistake cannot have caused. Rules, fixes, coverage and
// all else that must not rest on a guess read the first.

import type { Finding } from "../base/diagnostic.ts";
import { sortSpans } from "../base/edits.ts";
import { type Span, touchesAny } from "../base/span.ts";
import { recoverStatements } from "../syntax/recovery/statements.ts";
import { type Analysis, analyzeFile } from "./index.ts";

/** The analysis with its broken statements recovered, or itself if there are none. */
export function withRecovery(asWritten: Analysis): Analysis {
  const file = asWritten.environment.language ? undefined : recoverStatements(asWritten.file);
  if (!file) return asWritten;
  const analysis = { ...asWritten, ...analyzeFile(file, asWritten.environment), asWritten };
  // A recovered statement may be legacy SQL, and its syntax error must stay.
  if (analysis.file !== file) return asWritten;
  return { ...analysis, findings: certainFindings(analysis, ({ findings }) => findings) };
}

/** The findings of a check that hold whatever the broken parts of the file were meant to be. */
export function certainFindings(
  analysis: Analysis,
  check: (analysis: Analysis) => readonly Finding[],
): readonly Finding[] {
  const { asWritten, file } = analysis;
  if (!asWritten) return check(analysis);
  const { damage = [] } = file;
  const isDamaged = ({ span }: Finding): boolean => touchesAny(damage, span);
  const keyOf = ({ rule, span }: Finding): string => `${rule} ${span.start}`;
  const recovered = check(analysis);
  const keys = new Set(recovered.map(keyOf));
  const checkable = checkableStatements(analysis, asWritten);
  const mayRepeatColumns = file.nodes.ofKind("SelectClause").some((list) => touchesAny(damage, list));
  // A mistake can change the shape of a query from afar.
  const isDoubtful = ({ rule }: Finding): boolean =>
    rule === "invalid-query" || (rule === "ambiguous-name" && mayRepeatColumns);
  return [
    // An error that recovery ends was caused by a statement's absence.
    ...check(asWritten).filter((finding) => keys.has(keyOf(finding)) || isDamaged(finding)),
    ...recovered.filter(
      (finding) => !isDoubtful(finding) && touchesAny(checkable, finding.span) && !isDamaged(finding),
    ),
  ];
}

const DECLARES_NOTHING = /^(Query|Insert|Update|Delete|Merge)$/;

/** The statements that did not parse, up to the first broken one that may declare something which later ones read. */
function checkableStatements({ file }: Analysis, asWritten: Analysis): Span[] {
  const lists = [file, ...file.nodes.ofKind("StatementList")];
  const limit = lists
    .flatMap(({ statements }) => statements)
    .filter(
      (statement) =>
        statement.kind === "InvalidStatement" ||
        (!DECLARES_NOTHING.test(statement.kind) && touchesAny(file.damage ?? [], statement)),
    )
    .reduce((least, { end }) => Math.min(least, end), Infinity);
  return sortSpans(asWritten.file.nodes.ofKind("InvalidStatement"))
    .filter(({ start }) => start < limit)
    .map(({ start, end }) => ({ start, end: Math.min(end, limit) }));
}
