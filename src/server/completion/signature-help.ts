// Signature help. The call around the cursor is found among the tokens, so it need not be closed. Its arguments have the types
// that the analyzer gave them, and overload resolution picks the signature.

import type * as lsp from "vscode-languageserver";
import { hasForm, isExpression } from "../../analyze/expressions/arguments.ts";
import { operandOf } from "../../analyze/expressions/coerce.ts";
import { definitionOf } from "../../analyze/expressions/routines.ts";
import type { Analysis } from "../../analyze/index.ts";
import { firstFrom } from "../../base/span.ts";
import { matchingCandidates, splitName } from "../../catalog/catalog.ts";
import { isAvailable } from "../../functions/engines.ts";
import { findBuiltIn } from "../../functions/index.ts";
import { type Argument, parametersOf } from "../../functions/overloads.ts";
import { anyArgument, matchPartially, signaturesIn } from "../../functions/partial-calls.ts";
import { tokenize } from "../../syntax/lexer.ts";
import type { Token } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { type Feature, handle, type Request } from "../feature.ts";
import { offsetAt } from "../positions.ts";
import type { Site, SourceFile } from "../source-file.ts";
import { cursorAt, isName, qualifierBefore } from "./cursor.ts";
import { builtInLabel, labelText, macroLabel, routineLabel, type SignatureLabel } from "./labels.ts";
import { tagAt, type TagContext } from "./tags.ts";

export const signatureHelp: Feature = {
  capabilities: { signatureHelpProvider: { triggerCharacters: ["(", ","] } },
  register: (server) =>
    server.connection.onSignatureHelp(
      handle(server, (request, { position }) => {
        const { file } = request;
        const offset = offsetAt(file.text, position);
        const tag = tagAt(file, offset);
        const overloads = tag?.names.language === "jinja" ? macroOverloads(tag) : sqlOverloads(file, offset);
        return overloads.length > 0 ? toSignatureHelp(overloads, request) : null;
      }),
    ),
};

interface Overload {
  readonly label: SignatureLabel;
  readonly documentation?: string | undefined;
  /** The index of the parameter at the cursor, or -1. */
  readonly parameter: number;
  readonly isActive: boolean;
}

/** A call whose parenthesis is open at the cursor. */
interface OpenCall {
  readonly name: readonly string[];
  /** The offset of the name. */
  readonly start: number;
  /** For each argument up to the cursor's, its name if it has one. */
  readonly labels: readonly (string | undefined)[];
}

/** After these, a comma within a call's parentheses separates no arguments. */
const MODIFIERS: ReadonlySet<string> = new Set(["ORDER", "GROUP", "HAVING", "LIMIT", "WHERE"]);

/** The calls around the end of the first `count` tokens, the innermost first, up to the nearest query. `arrow` follows an argument's name. */
function openCalls(tokens: readonly Token[], count: number, arrow: string): OpenCall[] {
  const labelAfter = (index: number): string | undefined =>
    tokens[index + 2]?.key === arrow ? tokens[index + 1]?.value : undefined;
  const calls: OpenCall[] = [];
  let labels: (string | undefined)[] = [];
  for (let index = count - 1, depth = 0; index >= 0; index--) {
    const key = tokens[index]?.key ?? "";
    if ([")", "]", "}"].includes(key)) depth++;
    else if (key === ";" || (key === "SELECT" && depth === 0)) break;
    else if (["(", "[", "{"].includes(key) && depth > 0) depth--;
    else if (["(", "[", "{"].includes(key)) {
      const callee = tokens[index - 1];
      if (key === "(" && callee && isName(callee)) {
        const qualifier = qualifierBefore(tokens, index - 1);
        const start = tokens[index - 1 - 2 * qualifier.length]?.start ?? callee.start;
        calls.push({
          name: splitName([...qualifier, callee.value]),
          start,
          labels: [labelAfter(index), ...labels.reverse()],
        });
      }
      labels = [];
    } else if (depth === 0 && key === ",") labels.push(labelAfter(index));
    else if (depth === 0 && arrow === "=>" && MODIFIERS.has(key)) labels = [];
  }
  return calls;
}

function macroOverloads({ code, names }: TagContext): Overload[] {
  // Jinja's names, strings and brackets are near enough to those of SQL.
  const { tokens } = tokenize(code);
  for (const { name, labels } of openCalls(tokens, tokens.length, "=")) {
    const definition = names.findMacro(name.at(-2), name.at(-1) ?? "");
    if (!definition) continue;
    const named = labels.at(-1);
    const parameter =
      named === undefined ? labels.length - 1 : definition.parameters.findIndex((own) => own.name === named);
    return [{ label: macroLabel(definition), parameter, isActive: true }];
  }
  return [];
}

function sqlOverloads(file: SourceFile, offset: number): Overload[] {
  const site = siteAt(file, offset);
  if (!site) return [];
  const { tokens, comments } = site.analysis.file;
  const isInComment = comments.some(
    ({ start, end, text }) => start < site.offset && site.offset < end + Number(!text.startsWith("/*")),
  );
  if (isInComment) return [];
  for (const call of openCalls(tokens, firstFrom(tokens, site.offset), "=>")) {
    const overloads = overloadsOf(call, site.analysis);
    if (overloads.length > 0) return overloads;
  }
  return [];
}

/** An argument that is still missing gets the placeholder, so that the others are analyzed. */
function siteAt(file: SourceFile, offset: number): Site | undefined {
  const { marked, word } = cursorAt(file.text, offset);
  const isMissing =
    word.start === word.end && /(?:[(,]|=>)$/.test(file.text.slice(0, offset).trimEnd().slice(-2));
  return (isMissing ? file.withText(marked) : file).sitesAt(offset)[0];
}

function overloadsOf(call: OpenCall, analysis: Analysis): Overload[] {
  const { resolutions, environment } = analysis;
  const name =
    call.name.length > 1 && call.name[0]?.toUpperCase() === "SAFE" ? call.name.slice(1) : call.name;
  const routine =
    matchingCandidates(name, [...resolutions.routines.values()]).at(-1) ??
    environment.catalog.routines.find(name);
  const fn = routine ? definitionOf(routine) : findBuiltIn(name.join("."));
  if (!fn || routine?.role === "unknown" || !isAvailable(fn.engines, environment.dialect)) return [];

  const signatures = signaturesIn(fn, environment.dialect);
  const current = call.labels.length - 1;
  const untyped = call.labels.map(anyArgument);
  const written =
    analysis.file.nodes.ofKind("Call").find(({ callee }) => callee.start === call.start)?.args ?? [];
  const typed = written.map((node) => argumentOf(node, analysis));
  // The argument at the cursor may be half written, and so may those after it.
  const attempts = [
    typed,
    [...typed.slice(0, current), ...untyped.slice(Math.min(current, typed.length))],
    untyped,
  ];
  const [active] = attempts.flatMap((args) =>
    args.length > current ? matchPartially(signatures, args) : [],
  );
  return signatures.map((signature) => {
    const parameter = matchPartially([signature], untyped)[0]?.parameters[current];
    return {
      label: routine ? routineLabel(routine) : builtInLabel(fn, signature),
      documentation: routine ? undefined : fn.summary,
      parameter: parameter ? parametersOf(signature).indexOf(parameter) : -1,
      isActive: signature === active?.signature,
    };
  });
}

function argumentOf(written: syntax.Argument | syntax.Star, { resolutions }: Analysis): Argument {
  const any = anyArgument(written.kind === "NamedArgument" ? written.name.name : undefined);
  const node = written.kind === "NamedArgument" || written.kind === "Aliased" ? written.value : written;
  if (node.kind === "TableClause") return any;
  const value = resolutions.expressions.get(node);
  return {
    ...any,
    has: (form) => hasForm(node, form),
    operand: () => (value ? operandOf(value) : isExpression(node) ? any.operand() : undefined),
  };
}

function toSignatureHelp(overloads: readonly Overload[], { client }: Request): lsp.SignatureHelp {
  const support = client.textDocument?.signatureHelp?.signatureInformation;
  const signatures = overloads.map(({ label, documentation, parameter }) => {
    let next = label.name.length + "(".length;
    const parameters = label.parameters.map((text): lsp.ParameterInformation => {
      const start = next;
      next += text.length + ", ".length;
      return {
        label: support?.parameterInformation?.labelOffsetSupport ? [start, start + text.length] : text,
      };
    });
    // An index past the parameters marks none of them.
    const activeParameter = parameter < 0 ? parameters.length : parameter;
    return { label: labelText(label), parameters, activeParameter, ...(documentation && { documentation }) };
  });
  const activeSignature = Math.max(
    0,
    overloads.findIndex(({ isActive }) => isActive),
  );
  return { signatures, activeSignature, activeParameter: signatures[activeSignature]?.activeParameter ?? 0 };
}
