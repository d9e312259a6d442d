// Within the tags of dbt and Dataform: the arguments of ref() and source(), and the names of macros.

import { distinctBy } from "../../base/collections.ts";
import { tagOpenAtEnd } from "../../templates/mask/tags.ts";
import type { Referable, TemplateNames } from "../../workspace/projects.ts";
import type { SourceFile } from "../source-file.ts";
import type { Candidate } from "./candidate.ts";
import { labelText, macroLabel } from "./labels.ts";

/** The code between the start of a tag and the cursor. */
export interface TagContext {
  readonly code: string;
  readonly names: TemplateNames;
}

function templateNamesOf({ workspace, path }: SourceFile): TemplateNames | undefined {
  return workspace.projectOf(path)?.templateNames();
}

export function tagAt(file: SourceFile, offset: number): TagContext | undefined {
  const names = templateNamesOf(file);
  if (!names) return undefined;
  const before = file.text.slice(0, offset);
  const start = file.workspace.isScript(file.path)
    ? 0
    : tagOpenAtEnd(before, names.language === "javascript");
  return start === undefined ? undefined : { code: before.slice(start), names };
}

const REFERENCE = /\b(ref|source|resolve)\s*\(\s*(?:(['"])([^'"\n]*)\2\s*,\s*)?(['"]?)([\w.-]*)$/;
const MACRO = /(?<![\w.|]|\|\s+)(?:(\w+)\.)?(\w*)$/;
const OPEN_STRING = /^(?:[^'"]|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")*['"](?:[^'"\\]|\\.)*$/;

/** The candidates, and how much of each has been typed. `undefined` where the code may be SQL within a string. */
export function tagCandidates({
  code,
  names,
}: TagContext): { candidates: Candidate[]; typed: string } | undefined {
  const [, verb, , first, quote, written = ""] = REFERENCE.exec(code) ?? [];
  if (verb) {
    const candidates = argumentCandidates(
      verb === "source" ? names.sources() : names.references(),
      verb,
      first,
    );
    const delimiter = names.language === "jinja" ? "'" : '"';
    return {
      typed: written,
      candidates: quote
        ? candidates
        : candidates.map((own) => ({ ...own, text: delimiter + own.label + delimiter })),
    };
  }
  if (names.language !== "jinja" || OPEN_STRING.test(code)) return undefined;
  const [name, packageName, typed = ""] = MACRO.exec(code) ?? [];
  // A statement starts with a word of Jinja's own.
  const isCode = name !== undefined && !/^\{#|^\{%[-+]?\s*\w*$/.test(code);
  return { typed, candidates: isCode ? macroCandidates(names, packageName) : [] };
}

function argumentCandidates(all: readonly Referable[], verb: string, first: string | undefined): Candidate[] {
  if (verb === "source" && first === undefined)
    return distinctBy(all, ({ group }) => group).map(({ group }) => ({
      kind: "dataset",
      label: group,
      detail: "source",
    }));
  return all
    .filter(({ group }) => first === undefined || group === first)
    .map(({ name, detail }) => ({ kind: "model", label: name, detail }));
}

const JINJA_FUNCTIONS: readonly Candidate[] = [
  { kind: "model", label: "ref", detail: "ref(model)" },
  { kind: "model", label: "source", detail: "source(source, table)" },
];

function macroCandidates(names: TemplateNames, packageName: string | undefined): Candidate[] {
  const macros = names
    .macroNames(packageName)
    // Those for one adapter are reached by dispatch.
    .filter((name) => !/^(default|bigquery|snowflake|postgres|redshift|spark|databricks|duckdb)__/.test(name))
    .map((label): Candidate => {
      const definition = names.findMacro(packageName, label);
      return { kind: "macro", label, detail: definition && labelText(macroLabel(definition)) };
    });
  if (packageName !== undefined) return macros;
  const packages = names
    .packageNames()
    .map((label): Candidate => ({ kind: "macro", label, detail: "package" }));
  return [...JINJA_FUNCTIONS, ...macros, ...packages];
}

/** Where SQL takes a table: each model, as the tag that names it. */
export function modelCandidates(file: SourceFile): Candidate[] {
  const names = file.workspace.isScript(file.path) ? undefined : templateNamesOf(file);
  if (!names) return [];
  const isJinja = names.language === "jinja";
  return [
    ...names
      .references()
      .map(({ name, detail }): Candidate => ({
        kind: "model",
        label: name,
        text: isJinja ? `{{ ref('${name}') }}` : `\${ref("${name}")}`,
        detail,
      })),
    ...names
      .sources()
      .map(({ group, name, detail }): Candidate => ({
        kind: "model",
        label: `${group}.${name}`,
        text: `{{ source('${group}', '${name}') }}`,
        detail,
      })),
  ];
}
