// Converts a legacy query node by node. A node without a conversion keeps its text, with its children converted, so the
// author's layout and comments stay.

import type { Analysis } from "../../analyze/index.ts";
import type { TableField } from "../../analyze/legacy/model.ts";
import type { Call } from "../../analyze/resolved/index.ts";
import type { Finding } from "../../base/diagnostic.ts";
import { firstFrom, type Span, within } from "../../base/span.ts";
import type { Token } from "../../syntax/token.ts";
import type { Node } from "../../syntax/tree.ts";
import { childrenOf, type NodeOfKind } from "../../syntax/walk.ts";
import { LEGACY_SQL } from "../index.ts";
import { type Fragment, splice, Sql, sql } from "../sql.ts";
import { leastPrecedence, operand, Operation, precedenceOf } from "./code.ts";
import { Group } from "./layout.ts";
import { Names } from "./names.ts";
import { isConcatenation } from "./operators.ts";

/** Gives `undefined` to keep the node. */
export type Conversion<N extends Node> = (node: N, converter: Converter) => Sql | undefined;
export type Conversions = { readonly [K in Node["kind"]]?: Conversion<NodeOfKind<K>> };

/** The conversion of a function, operator or coercion. `args` are converted, and need `operand` beside an operator. */
export type CallConversion = (args: readonly Sql[], call: Call, converter: Converter) => Sql | undefined;

const MAX_PIECES = 64;

/** Makes long code one piece, or each node around it would copy all of its pieces again. */
function compact(code: Sql): Sql {
  if (code.pieces.length <= MAX_PIECES) return code;
  const group = new Sql([new Group("plain", code.pieces)]);
  return code instanceof Operation ? new Operation(code.precedence, group) : group;
}

export class Converter {
  /** What differs, or was assumed. */
  readonly warnings: Finding[] = [];
  /** With any of these, the query is not converted. */
  readonly refusals: Finding[] = [];
  readonly names: Names;
  private readonly said = new Set<string>();
  /** Each node is converted once. The entry is without the node's coercion. */
  private readonly converted = new Map<Node, Sql>();
  /** For an aggregate call within a scope, the offsets that put its values in order, the outermost first. */
  readonly offsets = new Map<Node, readonly Fragment[]>();

  constructor(
    readonly analysis: Analysis,
    private readonly conversions: Conversions,
    /** By the name of the function's definition. */
    private readonly calls: ReadonlyMap<string, CallConversion>,
  ) {
    this.names = new Names(analysis);
  }

  /** A converter for SQL that stands in a string. */
  forAnalysis(analysis: Analysis): Converter {
    return new Converter(analysis, this.conversions, this.calls);
  }

  convert(node: Node): Sql {
    const code = this.uncoerced(node);
    const coercion = this.analysis.resolutions.coercions.get(node);
    return (coercion && this.calls.get(coercion.fn.name)?.([code], coercion, this)) ?? code;
  }

  /** This recurses once for each level of nesting, so it does without callbacks, which would take more stack. */
  uncoerced(node: Node): Sql {
    const known = this.converted.get(node);
    if (known) return known;
    if (node.kind === "Binary") this.convertChain(node.left);
    const code = compact(this.apply(node.kind, node) ?? this.keep(node));
    this.converted.set(node, code);
    return code;
  }

  /** A chain such as `a + b + c` is converted from its start, so that it takes no stack. One of strings becomes a single call. */
  private convertChain(end: Node): void {
    const chain: Node[] = [];
    for (let link = end; link.kind === "Binary" && !this.converted.has(link); link = link.left)
      if (!isConcatenation(link, this)) chain.push(link);
    for (const link of chain.reverse()) this.uncoerced(link);
  }

  /** Sets what the node converts to. That must happen before the nodes around it are converted. */
  replace(node: Node, code: Sql): void {
    this.converted.set(node, code);
  }

  convertField(field: TableField): Sql {
    if (!field.table && this.names.hidden.has(field))
      this.refuse(
        field.value.syntax,
        `an alias would hide ${field.path[0]}; qualify it with its table's alias`,
      );
    return sql`${this.names.spell(field)}`;
  }

  /** The white space and comments between the node and the token before it. */
  spaceBefore({ start }: Span): Span {
    const { tokens } = this.analysis.file;
    return { start: tokens[firstFrom(tokens, start) - 1]?.end ?? start, end: start };
  }

  private apply<K extends Node["kind"]>(kind: K, node: NodeOfKind<K>): Sql | undefined {
    const conversion: Conversions[K] = this.conversions[kind];
    return conversion?.(node, this);
  }

  /** Gives `undefined` if GoogleSQL has the function under the same name. */
  convertCall(call: Call, args: readonly Node[]): Sql | undefined {
    const conversion = this.calls.get(call.fn.name);
    return conversion?.(
      args.map((arg) => this.convert(arg)),
      call,
      this,
    );
  }

  /** The node's text with its children converted. `replacements` are for whole children, or for text between them. */
  keep(node: Node, replacements: readonly (readonly [Span, Fragment])[] = []): Sql {
    const replaced = new Set(replacements.map(([span]) => span));
    const children = childrenOf(node)
      .filter((child) => !replaced.has(child))
      .map((child) => [child, operand(this.convert(child), leastPrecedence(node, child))] as const);
    const parts = [...children, ...replacements].sort(([a], [b]) => a.start - b.start || a.end - b.end);
    return new Operation(precedenceOf(node), splice(node, parts));
  }

  /** The node's tokens that are in none of its children. */
  ownTokens(node: Node): Token[] {
    const edges = [node.start, ...childrenOf(node).flatMap(({ start, end }) => [start, end]), node.end];
    return edges.flatMap((start, index) =>
      index % 2 === 0 ? within(this.analysis.file.tokens, { start, end: edges[index + 1] ?? start }) : [],
    );
  }

  warn({ start, end }: Span, message: string): void {
    this.warnings.push({ rule: LEGACY_SQL, severity: "warning", message, span: { start, end } });
  }

  /** For what holds alike wherever it occurs. */
  warnOnce(span: Span, message: string): void {
    if (this.said.size < this.said.add(message).size) this.warn(span, message);
  }

  /** `reason` says what to do by hand. Conversion goes on, so that the user learns of every obstacle at once. */
  refuse({ start, end }: Span, reason: string): undefined {
    this.refusals.push({
      rule: LEGACY_SQL,
      severity: "warning",
      message: `Not converted: ${reason}`,
      span: { start, end },
    });
  }
}
