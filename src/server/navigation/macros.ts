// The names within tags: dbt's macros, the members of Dataform's includes, `ref()` and `source()`, and the macros of DEFINE MACRO.

import { baseName, joinPath } from "../../base/paths.ts";
import type { Source } from "../../base/source.ts";
import { contains, type Span, textOf } from "../../base/span.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { referencedTable } from "../../catalog/references.ts";
import type { Table } from "../../catalog/table.ts";
import { outlineMacros } from "../../templates/macros/outline.ts";
import { isSqlOrScript } from "../../workspace/changes/revisions.ts";
import type { Documents } from "../documents.ts";
import type { SourceFile } from "../source-file.ts";
import type { Place } from "./places.ts";
import { pathsIn } from "./readers.ts";
import { findWord } from "./words.ts";

/** Its place is that of its name. */
export interface MacroDefinition extends Place {
  readonly name: string;
  readonly whole: Span;
  /** The name by which Dataform knows its file. */
  readonly module?: string | undefined;
}

const JINJA_MACRO = /\{#[^]*?#\}|(\{%[-+]?\s*(macro|test)\s+)(\w+)[^]*?\{%[-+]?\s*end\2\s*[-+]?%\}/g;
const SCRIPT_MEMBER = /(?<=^(?:(?:async )?function\*? *|const +|let +|var +|(?:module\.)?exports\.))[\w$]+/gm;
/** A comment, or a tag of Jinja's. */
export const JINJA_TAG = /\{#[^]*?#\}|\{\{[^]*?\}\}|\{%[^]*?%\}/g;
const REFERENCE = /\b(?:ref|source|resolve)\s*\([^()]*\)/g;

const spanOfMatch = ({ index, 0: text }: RegExpExecArray): Span => ({
  start: index,
  end: index + text.length,
});

/** The macros that a file defines. For an include of Dataform's, those are its declarations at the top level. */
export function macrosIn({ path, text }: Source): MacroDefinition[] {
  const define = (span: Span, whole: Span, module?: string): MacroDefinition => ({
    path,
    text,
    span,
    whole,
    module,
    name: textOf(text, span),
  });
  if (path.endsWith(".js"))
    return Array.from(text.matchAll(SCRIPT_MEMBER), spanOfMatch).map((span, index, all) =>
      define(
        span,
        { start: span.start, end: all[index + 1]?.start ?? text.length },
        baseName(path).slice(0, -".js".length),
      ),
    );
  return [
    ...[...text.matchAll(JINJA_MACRO)].flatMap((match) => {
      const [, opener, , name = ""] = match;
      const start = match.index + (opener?.length ?? 0);
      return opener ? define({ start, end: start + name.length }, spanOfMatch(match)) : [];
    }),
    ...(outlineMacros(text)?.definitions ?? []).flatMap((own) => {
      const span = findWord(text.slice(0, own.header.end), own.name ?? "").at(-1);
      return span ? define(span, own) : [];
    }),
  ];
}

/** The macros that a file can call: its own, then its project's, then those of the project's packages. */
export function macrosFor(file: SourceFile, { files }: Documents): MacroDefinition[] {
  const { workspace } = file;
  const inputs = workspace.projectInputsOf(file.path).map((path) => joinPath(workspace.config.root, path));
  const isShared = (path: string): boolean => path.endsWith(".sql") || /\/includes\/.*\.js$/.test(path);
  const sources = inputs
    .filter((path) => path !== file.path && isShared(path))
    .flatMap((path) => unlessUserError(() => ({ path, text: files.read(path).text })) ?? []);
  return [file, ...sources].flatMap(macrosIn);
}

/** A name that may be a macro's, with the package or module before it. */
export interface MacroCall extends Span {
  readonly name: string;
  readonly qualifier: string | undefined;
}

const CALL = /(?:([A-Za-z_]\w*)\s*\.\s*)?([A-Za-z_]\w*)\b(?=\s*\()/g;
const MEMBER = /([A-Za-z_]\w*)\.([A-Za-z_]\w*)/g;

export function callsIn({ path, text }: Source): MacroCall[] {
  const matches = (pattern: RegExp, { start, end }: Span): MacroCall[] =>
    Array.from(text.slice(start, end).matchAll(pattern), ({ index, 0: all, 1: qualifier, 2: name = "" }) => ({
      start: start + index + all.length - name.length,
      end: start + index + all.length,
      name,
      qualifier,
    }));
  if (/\.(sqlx|js)$/.test(path)) return matches(MEMBER, { start: 0, end: text.length });
  const tags = [...text.matchAll(JINJA_TAG)].filter(([tag]) => !tag.startsWith("{#")).map(spanOfMatch);
  const invocations = outlineMacros(text)?.tokens.filter(({ kind }) => kind === "invocation") ?? [];
  return [
    ...tags.flatMap((tag) => matches(CALL, tag)),
    ...invocations.map(({ start, end, text: own }) => ({
      start: start + 1,
      end,
      name: own.slice(1),
      qualifier: undefined,
    })),
  ];
}

/** Of several macros of a name, a qualifier picks the one in its module or in its package's folder. */
export function findCallee(
  { name, qualifier }: MacroCall,
  macros: readonly MacroDefinition[],
): MacroDefinition | undefined {
  const named = macros.filter(
    (own) => own.name === name && (own.module === undefined || own.module === qualifier),
  );
  return (
    named.find(({ path }) => qualifier !== undefined && path.includes(`_packages/${qualifier}/`)) ?? named[0]
  );
}

const holds = (span: Span, offset: number): boolean => contains(span, { start: offset, end: offset });

export function macroAt(file: SourceFile, offset: number, documents: Documents): MacroDefinition | undefined {
  const call = callsIn(file).find((own) => holds(own, offset));
  return (
    macrosIn(file).find(({ span }) => holds(span, offset)) ??
    (call && findCallee(call, macrosFor(file, documents)))
  );
}

/** The calls of a macro in the repository, and its definition. */
export function findCalls(macro: MacroDefinition, file: SourceFile, documents: Documents): Place[] {
  const macros = macrosFor(file, documents);
  const isShared = file.workspace.projectInputsOf(file.path).some((path) => macro.path.endsWith(path));
  const paths = isShared ? pathsIn(file.workspace, isSqlOrScript) : [macro.path];
  return paths.flatMap((path) => {
    const text =
      path === file.path ? file.text : (unlessUserError(() => documents.files.read(path).text) ?? "");
    const calls = text.includes(macro.name) ? callsIn({ path, text }) : [];
    const isCall = (call: MacroCall): boolean =>
      findCallee(call, macros)?.path === macro.path &&
      call.name === macro.name &&
      !(path === macro.path && call.start === macro.span.start);
    return calls.filter(isCall).map((span) => ({ path, text, span }));
  });
}

/** The table of the `ref()` or `source()` at the offset, wherever in a tag that stands. */
export function referenceAt(file: SourceFile, offset: number): Table | undefined {
  const [call] = [...file.text.matchAll(REFERENCE)].find((match) => holds(spanOfMatch(match), offset)) ?? [];
  const name =
    call && referencedTable(/\.(sqlx|js)$/.test(file.path) ? `\${${call}}` : `{{ ${call} }}`)?.name;
  return name ? file.environment().catalog.tables.find(name) : undefined;
}
