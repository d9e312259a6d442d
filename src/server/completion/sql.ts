import { systemVariablesOf } from "../../functions/system-variables.ts";
import type { Token } from "../../syntax/token.ts";
import type { SourceFile } from "../source-file.ts";
import { type Candidate, describeType } from "./candidate.ts";
import { Collector } from "./collector.ts";
import { analyzeMarked, type Cursor, isName, placeholderIndex, qualifierBefore } from "./cursor.ts";
import { continuationsAt } from "./keywords.ts";
import { modelCandidates } from "./tags.ts";

/** What may stand at a cursor in SQL. `accepts` only spares work: the result may have labels that it refuses. */
export function sqlCandidates(
  file: SourceFile,
  cursor: Cursor,
  accepts: (label: string) => boolean,
): Candidate[] {
  const { defaults = {}, dialect } = file.environment();
  const collector = new Collector(defaults, accepts);
  const parsed = analyzeMarked(file, cursor, collector)?.file;
  const tokens = parsed?.tokens ?? [];
  const index = placeholderIndex(tokens);
  const [previous, token] = [tokens[index - 1], tokens[index]];
  if (!parsed || !token || cursor.isQuoted !== (token.kind === "quotedName")) return [];
  if (previous?.key === "@" || (previous?.kind === "float" && previous.end === token.start)) return [];

  const qualifier = [...qualifierBefore(tokens, index), ...token.value.split(".").slice(0, -1)];
  if (tokens[index - 2 * qualifier.length - 1]?.key === "@@") {
    const prefix = qualifier.map((part) => `${part.toLowerCase()}.`).join("");
    return [...systemVariablesOf(dialect)].flatMap(([name, { type }]): Candidate | [] =>
      name.startsWith(prefix)
        ? { kind: "variable", label: name.slice(prefix.length), detail: describeType(type) }
        : [],
    );
  }

  const { keywords, allowsName, allowsExpression } = continuationsAt(parsed, index);
  // Recovery may have supplied the very keyword that the user is writing, and so made a name of the placeholder.
  if (!allowsName && keywords.length > 0) return cursor.isQuoted ? [] : [...keywords];
  const { expectation, extras } = collector;
  const { kind, candidates = [], functions } = expectation ?? {};
  if (kind === "word") return [...candidates];
  if (kind === "name" && qualifier.length === 0) {
    const listed = namesListedWith(tokens, index);
    return [
      ...candidates.filter(({ label }) => !listed.has(label.toLowerCase())),
      ...(cursor.isQuoted ? [] : keywords),
    ];
  }
  if (qualifier.length > 0) return [...candidates, ...(functions?.(qualifier) ?? [])];
  if (cursor.isQuoted)
    return [...candidates, ...(functions?.([]).filter((own) => own.kind === "routine") ?? [])];
  const calls = allowsExpression ? (functions?.([]) ?? []) : [];
  return [
    ...candidates,
    ...extras,
    ...(kind === "table" ? modelCandidates(file) : []),
    ...calls,
    ...keywords,
  ];
}

/** The other names of a list such as that of EXCEPT, in lower case. */
function namesListedWith(tokens: readonly Token[], index: number): Set<string> {
  const names = new Set<string>();
  for (const step of [-1, 1])
    for (let at = index + step; tokens[at]?.key === ","; at += 2 * step) {
      const token = tokens[at + step];
      if (token && isName(token) && tokens[at + 2 * step]?.key !== ".") names.add(token.value.toLowerCase());
    }
  return names;
}
