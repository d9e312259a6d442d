// The last check of a rename. It analyzes the edited files, in which no error may be new, and each name must stand for what it did.

import type { Finding } from "../../../base/diagnostic.ts";
import type { TextEdit } from "../../../base/edits.ts";
import { firstFrom, textOf } from "../../../base/span.ts";
import { originOf, type SourceFile } from "../../source-file.ts";
import type { Entity } from "../entities.ts";
import { localKey, memberKey, type Mentions, mentionsIn } from "../mentions.ts";
import type { Plan } from "./plan.ts";

export async function checkOutcome(plan: Plan, files: readonly SourceFile[]): Promise<void> {
  const { request, search } = plan;
  const texts = new Map(plan.editedFiles().map((source) => [source.path, plan.textAfter(source)]));
  const documents = search.files.size > 1 || texts.size > 1 ? request.documents.withTexts(texts) : undefined;
  for (const file of files) {
    const after = documents?.fileAt(file.path) ?? file.withText(plan.textAfter(file));
    const edits = plan.editsOf(file.path);
    const known = new Set(errorsIn(file).map(({ rule, span }) => `${rule} ${shift(span.start, edits)}`));
    const error = errorsIn(after).find(({ rule, span }) => !known.has(`${rule} ${span.start}`));
    if (error) plan.refuse(`it would cause an error: ${error.message}`, after, error.span);
    const parts = mentionsIn(after);
    for (const [index, mentions] of mentionsIn(file).entries()) compare(plan, mentions, parts[index], edits);
    await search.readers.pause();
  }
}

/** Also those of the analyzer that the config turns off. */
function errorsIn(file: SourceFile): Finding[] {
  const analyzed = file
    .analysis()
    .analyses.flatMap((analysis) =>
      [...analysis.file.findings, ...analysis.findings].map((finding) => ({
        ...finding,
        span: originOf(analysis, finding.span),
      })),
    );
  return [...file.findings(), ...analyzed].filter(({ severity }) => severity === "error");
}

/** Where an offset is after the edits, which are in order. */
function shift(offset: number, edits: readonly TextEdit[]): number {
  return edits
    .slice(0, firstFrom(edits, offset))
    .reduce((own, { start, end, text }) => own + text.length - (end - start), offset);
}

function compare(
  plan: Plan,
  before: Mentions,
  after: Mentions | undefined,
  edits: readonly TextEdit[],
): void {
  const describe = (offset: number, keys: readonly (string | undefined)[]): string =>
    JSON.stringify([offset, ...new Set(keys.toSorted())]);
  const now = new Set(
    after?.all().map(({ span, entities }) =>
      describe(
        span.start,
        entities.map((own) => after.keyOf(own)),
      ),
    ),
  );
  for (const { span, entities } of before.all())
    if (
      !now.has(
        describe(
          shift(span.start, edits),
          entities.map((own) => expectedKey(plan, own, before, edits)),
        ),
      )
    )
      plan.refuse(`${textOf(before.file.text, span)} would refer to something else here`, before.file, span);
  const widthsOf = (own: Mentions | undefined): string =>
    Array.from(own?.analysis.resolutions.queries.values() ?? [], ({ outputs }) => outputs.length).join();
  if (widthsOf(before) !== widthsOf(after))
    plan.refuse("a query would have different columns", before.file, { start: 0, end: 0 });
}

function expectedKey(
  { search, newName }: Plan,
  entity: Entity,
  mentions: Mentions,
  edits: readonly TextEdit[],
): string | undefined {
  const key = mentions.keyOf(entity);
  if (entity.kind === "member") {
    const [table, [column = "", ...fields]] = [mentions.keyOfTable(entity.table), entity.path];
    return search.found.has(memberKey(table, [column])) ? memberKey(table, [newName, ...fields]) : key;
  }
  if (entity.kind !== "local" || key === undefined) return key;
  const { start, end } = originOf(mentions.analysis, entity.node);
  if (search.found.has(key)) return localKey(mentions.file.path, shift(start, edits), newName);
  // A field that had its name from the column now has an alias, which ends where that name did.
  return localKey(mentions.file.path, shift(end, edits) - (end - start), entity.node.name);
}
