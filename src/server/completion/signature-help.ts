// Signature help. The call around the cursor is found among the tokens, so it need not be closed. Its arguments have the types
// that the analyzer gave them, and overload resolution picks the signature.

import type * as lsp from "vscode-languageserver";
import { hasForm, isExpression } from "../../analyze/expressions/arguments.ts";
import { operandOf } from "../../analyze/expressions/coerce.ts";
import { definitionOf } from "../../analyze/expressions/routines.ts";
import type { Analysis } from "../../analyze/index.ts";
import { firstFrom } from "../../base/span.ts";
import { matchingCandidates } from "../../catalog/catalog.ts";
import { isAvailable } from "../../functions/engines.ts";
import { findBuiltIn } from "../../functions/index.ts";
import { type Argument, parametersOf } from "../../functions/overloads.ts";
import { anyArgument, matchPartially, signaturesIn } from "../../functions/partial-calls.ts";
import type * as syntax from "../../syntax/tree.ts";
import { type Feature, handle, type Request } from "../feature.ts";
import { offsetAt } from "../positions.ts";
import type { Site, SourceFile } from "../source-file.ts";
import { cursorAt } from "./cursor.ts";
import { builtInLabel, labelText, macroLabel, routineLabel, type SignatureLabel } from "../labels.ts";
import { type OpenCall, openCalls } from "./open-calls.ts";
import { macroCallAt, tagAt, type TagContext } from "./tags.ts";

export const signatureHelp: Feature = {
  capabilities: { signatureHelpProvider: { triggerCharacters: ["(", ","] } },
  register: (server) =>
    server.connection.onSignatureHelp(
      handle(server, (request, { position }) => {
        const { file } = request;
        const offset = offsetAt(file.text, position);
        const tag = tagAt(file, offset);
        const macros = tag ? macroOverloads(tag) : [];
        const overloads = macros.length > 0 ? macros : sqlOverloads(file, offset);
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

function macroOverloads(tag: TagContext): Overload[] {
  const call = macroCallAt(tag);
  const label = call && macroLabel(call.macro);
  if (!call || !label) return [];
  const named = call.labels.at(-1);
  const parameter =
    named === undefined
      ? call.labels.length - 1
      : call.macro.parameters()?.findIndex(({ name }) => name === named);
  return [{ label, parameter: parameter ?? -1, isActive: true }];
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
  const { marked, word } = cursorAt(file.text, offset, false);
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
