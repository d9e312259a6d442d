// Renames a column in YAML and JSON: in the schema file that declares it, and in dbt's properties and tests.

import {
  asText,
  type DataPath,
  isData,
  listOf,
  member,
  textAt,
  valueAtPath,
} from "../../../base/documents/data.ts";
import { applyEdits } from "../../../base/edits.ts";
import type { Source } from "../../../base/source.ts";
import { type Span, textOf } from "../../../base/span.ts";
import type { Table } from "../../../catalog/table.ts";
import { sameName } from "../../../syntax/names.ts";
import { type DataFile, pathOfName, readDataFile, spanOfString } from "../places.ts";
import { wordOf } from "../readers.ts";
import { findWord, hasWord } from "../words.ts";
import type { Plan } from "./plan.ts";

/** A key or a string of a document. */
interface Text {
  readonly path: DataPath;
  readonly value: string;
  readonly isKey: boolean;
}

function textsIn(data: unknown, path: DataPath = []): Text[] {
  if (Array.isArray(data)) return data.flatMap((item, index) => textsIn(item, [...path, index]));
  if (!isData(data)) return typeof data === "string" ? [{ path, value: data, isKey: false }] : [];
  return Object.entries(data).flatMap(([key, value]) => [
    { path: [...path, key], value: key, isKey: true },
    ...textsIn(value, [...path, key]),
  ]);
}

const isProse = ({ path }: Text): boolean =>
  path.some((key) => ["description", "meta", "tags", "data_type", "values"].includes(String(key)));

/** The arguments of common tests and constraints that hold the name of a column of the model itself. */
const COLUMN_ARGUMENT =
  /^(column_name|columns?|combination_of_columns|column_list|column_[AB]|group_by_columns)$/;

class DocumentRenamer {
  readonly data: unknown;
  private readonly document: DataFile;
  private readonly renamed = new Map<string, string>();

  constructor(
    private readonly plan: Plan,
    private readonly source: Source,
  ) {
    const start = findWord(source.text, plan.oldName)[0] ?? { start: 0, end: 0 };
    this.document =
      readDataFile(source) ??
      plan.refuse("a file that has the name cannot be read as YAML or JSON", source, start);
    this.data = this.document.data;
  }

  private spanOf({ path, isKey }: Text): Span {
    return spanOfString(this.document, path, isKey);
  }

  refuse(reason: string, text: Text): never {
    return this.plan.refuse(reason, this.source, this.spanOf(text));
  }

  /** The string is the name, or the path to a field within the column. Behind a YAML alias, it changes only with its anchor. */
  rename(text: Text): void {
    const { oldName, newName } = this.plan;
    const span = this.spanOf(text);
    const [word] = findWord(text.value, oldName);
    if (!word) return;
    this.renamed.set(text.path.join("\n"), applyEdits(text.value, [{ ...word, text: newName }]));
    if (textOf(this.source.text, span) === text.value)
      this.plan.edit(this.source, { start: span.start + word.start, end: span.start + word.end }, newName);
  }

  /** Reads the edited text, in which just the renamed strings must differ. */
  verify(): void {
    if (this.renamed.size === 0) return;
    const after = readDataFile({ path: this.source.path, text: this.plan.textAfter(this.source) })?.data;
    for (const text of textsIn(this.data))
      if (
        !text.isKey &&
        valueAtPath(after, text.path) !== (this.renamed.get(text.path.join("\n")) ?? text.value)
      )
        this.refuse("an anchor shares this text with another place, or the new name cannot stand here", text);
  }
}

/** `column` leads to the column's entry. Outside the list of fields, the name may be in a key or in the SQL of a view. */
export function renameInSchema(plan: Plan, source: Source, column: DataPath): void {
  const renamer = new DocumentRenamer(plan, source);
  const path = pathOfName(renamer.data, column);
  renamer.rename({ path, value: asText(valueAtPath(renamer.data, path)), isKey: false });
  const isResource = column.includes("schema");
  const other = textsIn(isResource ? renamer.data : undefined).find(
    (text) =>
      !text.isKey &&
      !isProse(text) &&
      !/^(id|selfLink|tableReference|schema|type|kind)$/.test(String(text.path[0])) &&
      hasWord(text.value, plan.oldName),
  );
  if (other) renamer.refuse("a setting of the table names it", other);
  renamer.verify();
}

/** `tables` have the column. One of the `suspects` may have it. */
export function renameInProperties(
  plan: Plan,
  source: Source,
  tables: readonly Table[],
  suspects: readonly Table[],
): void {
  const { oldName } = plan;
  // The properties of a version stand under the name of its model.
  const words = [...tables, ...suspects].map(wordOf).flatMap((word) => [word, word.replace(/_v\d+$/, "")]);
  const namesTable = (text: string): boolean => words.some((word) => hasWord(text, word));
  if (!hasWord(source.text, oldName) || !namesTable(source.text)) return;
  const renamer = new DocumentRenamer(plan, source);
  const isSure = (name: string | undefined): boolean => tables.some((table) => sameName(wordOf(table), name));
  for (const { data, path, isTable } of entriesOf(renamer.data)) {
    const texts = textsIn(data, path).filter((text) => !isProse(text));
    const name = textAt(data, "identifier") ?? textAt(data, "name");
    const isOwn = isTable && words.some((word) => sameName(word, name));
    const refersToTable = (text: Text): boolean =>
      texts.some((own) => namesTable(own.value) && (!isTable || sharesTest(own.path, text.path)));
    for (const text of texts.filter(({ value }) => hasWord(value, oldName))) {
      const key = text.path.findLast((step) => typeof step === "string") ?? "";
      const isName = !text.isKey && sameName(text.value.replaceAll("`", "").split(".")[0], oldName);
      const parent = valueAtPath(renamer.data, text.path.slice(0, text.path.lastIndexOf(key)));
      const target = /^(field|to_columns)$/.test(key)
        ? /(["'])([^"']+)\1\s*\)\s*$/.exec(textAt(parent, "to") ?? "")?.[2]
        : undefined;
      const isListed = key === "name" && text.path.at(-3) === "columns";
      if (isTable && (text.isKey ? !refersToTable(text) : key === "to" || (key === "name" && !isListed)))
        continue;
      if (
        isName &&
        (target ? isSure(target) : isOwn && isSure(name) && (isListed || COLUMN_ARGUMENT.test(key)))
      )
        renamer.rename(text);
      else if (target ? namesTable(target) : (isOwn && (isName || !isListed)) || refersToTable(text))
        renamer.refuse("a test or a setting may use it here", text);
    }
  }
  renamer.verify();
}

/** Whether two texts are within the same test or constraint. */
function sharesTest(a: DataPath, b: DataPath): boolean {
  const index = a.findLastIndex((step) => /^(tests|data_tests|constraints)$/.test(String(step)));
  return index >= 0 && a.slice(0, index + 2).every((step, at) => step === b[at]);
}

/** The items of each list at the top of a properties file. Anything else there counts as one item. */
function entriesOf(data: unknown): { data: unknown; path: DataPath; isTable: boolean }[] {
  if (!isData(data)) return [{ data, path: [], isTable: false }];
  return Object.entries(data).flatMap(([section, value]) => {
    if (!Array.isArray(value)) return { data: value, path: [section], isTable: false };
    return listOf(value).flatMap((entry, index) =>
      section === "sources"
        ? listOf(member(entry, "tables")).map((table, at) => ({
            data: table,
            path: [section, index, "tables", at],
            isTable: true,
          }))
        : {
            data: entry,
            path: [section, index],
            isTable: ["models", "seeds", "snapshots"].includes(section),
          },
    );
  });
}
