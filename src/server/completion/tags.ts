// Within the tags of dbt and Dataform: the arguments of ref() and source(), and the names of macros.

import { distinctBy } from "../../base/collections.ts";
import { tokenize } from "../../syntax/lexer.ts";
import { tagOpenAtEnd } from "../../templates/mask/tags.ts";
import type { MacroSignature, Referable, TemplateNames } from "../../workspace/projects.ts";
import type { SourceFile } from "../source-file.ts";
import type { Candidate } from "./candidate.ts";
import { labelText, macroLabel } from "../labels.ts";
import { type OpenCall, openCalls } from "./open-calls.ts";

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

/** Up to the cursor in an argument. A first argument that is no string may be a name, a call, or part of an object. */
const REFERENCE =
  /\b(ref|source|resolve)\s*\(\s*(?:(['"])([^'"\n]*)\2\s*,\s*|[\w.]+(?:\([^()]*\))?\s*,\s*|\{[^{}]*\bname:\s*)?(?:(['"])([\w.-]*)|(\w*))$/;
const MACRO = /(?<![\w.|]|\|\s+)(?:(\w+)\.)?(\w*)$/;
const OPEN_STRING = /^(?:[^'"]|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")*['"](?:[^'"\\]|\\.)*$/;

/** The candidates, and how much of each has been typed. `undefined` where the code may be SQL within a string. */
export function tagCandidates(tag: TagContext): { candidates: Candidate[]; typed: string } | undefined {
  const { code, names } = tag;
  const [, verb, , first, quote, quoted, written = quoted ?? ""] = REFERENCE.exec(code) ?? [];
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
  const [name, packageName, typed = ""] = MACRO.exec(code.slice(code.lastIndexOf("\n") + 1)) ?? [];
  if (names.language === "javascript") {
    // Elsewhere in JavaScript, the cursor may be in a string of SQL.
    const isCode =
      packageName === undefined ? /\$\{\s*\w*$/.test(code) : names.packageNames().includes(packageName);
    return isCode ? { typed, candidates: macroCandidates(names, packageName) } : undefined;
  }
  if (OPEN_STRING.test(code)) return undefined;
  // A statement starts with a word of Jinja's own.
  if (name === undefined || /^\{#|^\{%[-+]?\s*\w*$/.test(code)) return { typed, candidates: [] };
  return { typed, candidates: [...parameterCandidates(tag), ...macroCandidates(names, packageName)] };
}

/** The innermost call of a macro that is open at the cursor. */
export function macroCallAt({
  code,
  names,
}: TagContext): (OpenCall & { readonly macro: MacroSignature }) | undefined {
  // The names, strings and brackets of both languages are near enough to those of SQL.
  const { tokens } = tokenize(code);
  for (const call of openCalls(tokens, tokens.length, "=")) {
    const macro = names.macros(call.name.at(-2)).find(({ name }) => name === call.name.at(-1));
    if (macro) return { ...call, macro };
  }
  return undefined;
}

/** At the start of an argument, the parameters that have none yet. */
function parameterCandidates(tag: TagContext): Candidate[] {
  const call = /[(,]\s*\w*$/.test(tag.code) ? macroCallAt(tag) : undefined;
  const positional = call?.labels.slice(0, -1).filter((label) => label === undefined).length;
  const isNamed = call?.labels.at(-1) !== undefined;
  return (call?.macro.parameters() ?? [])
    .slice(positional)
    .filter(({ name }) => !isNamed && !call?.labels.includes(name))
    .map(({ name }) => ({ kind: "argument", label: `${name}=` }));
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

/** The most used of what dbt and Dataform give to every template. */
const GLOBALS: Readonly<Record<TemplateNames["language"], readonly string[]>> = {
  jinja: [
    "ref(model)",
    "source(source, table)",
    "config(...)",
    "var(name, [default])",
    "env_var(name, [default])",
    "is_incremental()",
    "this",
    "target",
  ],
  javascript: [
    "ref([dataset], name)",
    "resolve([dataset], name)",
    "self()",
    "when(condition, sql, [otherwise])",
    "incremental()",
  ],
};

/** `adapter.dispatch` chooses among these, and nobody calls one by name. */
const ADAPTER_MACRO = /^(default|bigquery|snowflake|postgres|redshift|spark|databricks|duckdb)__/;

function macroCandidates(names: TemplateNames, packageName: string | undefined): Candidate[] {
  const macros = names
    .macros(packageName)
    .filter(({ name }) => !ADAPTER_MACRO.test(name))
    .map((macro): Candidate => {
      const label = macroLabel(macro);
      return { kind: "macro", label: macro.name, detail: label && labelText(label) };
    });
  if (packageName !== undefined) return macros;
  const detail = names.language === "jinja" ? "package" : "include";
  return [
    ...GLOBALS[names.language].map((own): Candidate => ({
      kind: "macro",
      label: own.replace(/\(.*/, ""),
      detail: own,
    })),
    ...macros,
    ...names.packageNames().map((label): Candidate => ({ kind: "macro", label, detail })),
  ];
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
