// The translations of a project's models, joined into one script in which each table is made before it is read.

import { dirname, join } from "node:path";
import { visitReachable } from "../analyze/resolved/reachable.ts";
import { type FileTranslation, translateFile, type TranslationSettings } from "../api/transpile.ts";
import { UserError } from "../base/user-error.ts";
import { Catalog, nameKey } from "../catalog/catalog.ts";
import { rowsKey, type Table } from "../catalog/table.ts";
import { makeFolder, replaceFile } from "../host/files.ts";
import { quoteName } from "../syntax/escapes.ts";
import { withoutUnknownProject } from "../templates/holes.ts";
import { sqlLiteral } from "../types/literal.ts";
import { typeName } from "../types/type.ts";
import { seedRecords } from "../workspace/data/models.ts";
import { tableOfRecords } from "../workspace/data/typing.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { oneLine } from "./terminal.ts";

const SCRIPT_NAME = "_project.sql";

/** A model or a seed. */
interface Step {
  readonly path: string;
  /** Absent if it is not translated. */
  readonly text: string | undefined;
  /** The keys of the tables that it reads. */
  readonly inputs: readonly string[];
}

export class TranslatedProject {
  /** By the key of the table that each makes. */
  private readonly steps = new Map<string, Step>();

  /** Adds a file if it is a model, with the seeds that it reads. `translation` is absent if the file was declined. */
  add(
    path: string,
    translation: FileTranslation["translation"],
    workspace: Workspace,
    settings: TranslationSettings,
  ): void {
    const defined = workspace.placeOfFile(path).defines;
    if (!defined || !workspace.projectOf(path)) return;
    const tables: Table[] = [];
    visitReachable(translation?.analysis.statements ?? [], {
      scan: (scan) => void (scan.kind === "Table" && tables.push(scan.table)),
    });
    this.steps.set(nameKey(defined), { path, text: translation?.text, inputs: tables.map(rowsKey) });
    for (const table of tables) {
      const definition = workspace.definitionOf(table.catalogName ?? table.name);
      if (definition?.kind !== "seed" || this.steps.has(rowsKey(table))) continue;
      const text = translateSeed(definition.path, table, path, workspace, settings);
      this.steps.set(rowsKey(table), { path: definition.path, text, inputs: [] });
    }
  }

  /** Writes the script, if there is a model, and says what it holds. */
  async write(folder: string): Promise<string> {
    if (this.steps.size === 0) return "";
    const built = this.inOrder();
    const omitted = [...this.steps.values()].filter((step) => !built.has(step));
    const parts = [
      omitted
        .map(
          ({ path, text }) =>
            `-- Left out: ${oneLine(path)}, which ${text ? "reads a table that is left out" : "is not translated"}.\n`,
        )
        .join(""),
      ...Array.from(built, ({ path, text }) => `-- ${oneLine(path)}\n${text}`),
    ];
    const file = join(folder, SCRIPT_NAME);
    makeFolder(dirname(file));
    await replaceFile(file, parts.filter(Boolean).join("\n"));
    const rest = omitted.length > 0 ? " Its first lines say why the others are left out." : "";
    return `${oneLine(file)} builds ${built.size} of ${this.steps.size} models and seeds, in order.${rest}\n`;
  }

  /** The steps that can run, each after those that it reads. None in a cycle can. */
  private inOrder(): Set<Step> {
    const built = new Set<Step>();
    for (let size = -1; size < built.size;) {
      size = built.size;
      for (const step of this.steps.values()) {
        const inputs = step.inputs.flatMap((key) => this.steps.get(key) ?? []);
        if (step.text !== undefined && inputs.every((input) => input === step || built.has(input)))
          built.add(step);
      }
    }
    return built;
  }
}

/** `named` is the seed's table as the model at `reader` sees it. */
function translateSeed(
  path: string,
  named: Table,
  reader: string,
  workspace: Workspace,
  settings: TranslationSettings,
): string {
  const environment = workspace.environmentFor(reader);
  const declared = environment.catalog.tables.find(named.catalogName ?? named.name) ?? named;
  const { table, rows } = tableOfRecords(seedRecords(workspace.files.read(path)), declared, environment);
  const name = quoteName(withoutUnknownProject(named.name).join("."));
  const columns = table.columns.map((column) => `${quoteName(column.name ?? "")} ${typeName(column.type)}`);
  const tuples = rows.map(
    (row) => `(${table.columns.map(({ type }, index) => sqlLiteral(row[index] ?? null, type)).join(", ")})`,
  );
  const statements = [`CREATE OR REPLACE TABLE ${name} (${columns.join(", ")})`];
  if (rows.length > 0) statements.push(`INSERT INTO ${name} VALUES ${tuples.join(", ")}`);
  const { translation, diagnostics } = translateFile(
    { ...environment, catalog: new Catalog(), renderer: undefined },
    statements.join(";\n"),
    settings,
  );
  if (!translation) throw new UserError(`${path}: ${diagnostics[0]?.message}`);
  return translation.text;
}
