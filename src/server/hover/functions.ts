import { contains, type Span } from "../../base/span.ts";
import type { Routine } from "../../catalog/routine.ts";
import type { FunctionDefinition } from "../../functions/definition.ts";
import { type Dialect, DIALECT_NAMES, isAvailable } from "../../functions/engines.ts";
import { findBuiltIn } from "../../functions/index.ts";
import { signaturesIn } from "../../functions/partial-calls.ts";
import { identifiersOf } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { describeRoutine } from "../../workspace/descriptions.ts";
import { builtInLabel, labelText, routineLabel } from "../labels.ts";
import type { NameSymbol } from "../navigation/symbols.ts";
import { literalOriginOf, type Site } from "../source-file.ts";
import { type Block, more, prose, sql } from "./blocks.ts";
import { fieldLines } from "./types.ts";

const MAX_SIGNATURES = 12;

/** If the routine declares no result, that of the call is shown. */
export function routineBlocks(routine: Routine, { mention, mentions }: NameSymbol): Block[] {
  const { file, resolutions } = mentions.analysis;
  const call = file.nodes.ofKind("Call").find(({ callee }) => callee === mention.node);
  const label = routineLabel({
    ...routine,
    returns: routine.returns ?? (call && resolutions.expressions.get(call)?.type),
  });
  const columns = routine.columns?.length ? `<\n${fieldLines(routine.columns, "column")}\n>` : "";
  return [
    sql(routine.role === "unknown" ? label.name : labelText(label) + columns),
    ...prose(routine.role === "unknown" ? "Its signature is not known." : undefined),
    ...prose(describeRoutine(routine, mentions.file.workspace)),
  ];
}

/** For the name of a built-in function at a site. The span is in the user's file. */
export function builtInHover({ analysis, offset }: Site): { span: Span; blocks: Block[] } | undefined {
  const { file, resolutions, environment } = analysis;
  const isAt = (node: Span): boolean => contains(node, { start: offset, end: offset });
  const call = file.nodes.ofKind("Call").findLast(({ callee }) => isAt(callee));
  const name = call?.callee ?? file.nodes.ofKind("Identifier").find(isAt);
  const bare = name && resolutions.expressions.get(name);
  const fn = call
    ? (resolutions.callOf(call)?.fn ?? builtInNamed(call))
    : bare?.kind === "Call" && bare.fn.parenthesesOptional && bare.fn;
  const span = name && literalOriginOf(analysis, name);
  return fn && span ? { span, blocks: builtInBlocks(fn, environment.dialect) } : undefined;
}

/** A call with a mistake in its arguments has no resolved function. */
function builtInNamed({ callee }: syntax.Call): FunctionDefinition | undefined {
  const parts = identifiersOf(callee)?.map(({ name }) => name);
  return parts && findBuiltIn(parts.join(".").replace(/^SAFE\./i, ""));
}

function builtInBlocks(fn: FunctionDefinition, dialect: Dialect): Block[] {
  const exists = isAvailable(fn.engines, dialect);
  const signatures = exists ? signaturesIn(fn, dialect) : [];
  const labels = [...new Set(signatures.map((signature) => labelText(builtInLabel(fn, signature))))];
  const rest = labels.splice(MAX_SIGNATURES);
  if (rest.length > 0) labels.push(`-- ${more(rest.length, "signature")}`);
  return [
    sql(labels.join("\n") || fn.name),
    ...prose(fn.summary),
    ...prose(fn.deprecated && `Deprecated: use ${fn.deprecated}.`),
    ...prose(exists ? undefined : `${DIALECT_NAMES[dialect]} does not have it.`),
  ];
}
