import { getOrCompute } from "../../base/collections.ts";
import type { Argument } from "../../functions/overloads.ts";
import type { SpecialForm } from "../../functions/signature.ts";
import { implicitName, skipParentheses } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { Operand } from "../../types/coercion.ts";
import { INT64, STRING, structOf, type Type, typeName, UNKNOWN } from "../../types/type.ts";
import { type ExpressionContext, scalarContext } from "../context.ts";
import { namesOfColumns } from "../names.ts";
import type { Expression, Lambda } from "../resolved/index.ts";
import { scopeOf } from "../scope.ts";
import { newColumn, opaque, TEMPLATE_HOLE } from "../session.ts";
import { describeOperand, expectType, literal, operandOf } from "./coerce.ts";
import { resolveExpression } from "./index.ts";
import { dottedName } from "./paths.ts";

/** An argument that is resolved on demand, as the signature requires: as a value, lambda, date part or interval. */
export interface CallArgument extends Argument {
  readonly syntax: syntax.Node;
  /** The argument's alias or implicit name. */
  label(): string | undefined;
  expression(): Expression | undefined;
  asForm(form: SpecialForm, params: readonly Type[]): Expression | undefined;
  /** The argument's type or form, for error messages. */
  describe(): string;
}

/** An argument that can only be read as this expression. */
export class ResolvedArgument implements CallArgument {
  readonly syntax: syntax.Node;

  constructor(
    private readonly value: Expression,
    readonly name: string | undefined = undefined,
  ) {
    this.syntax = value.syntax;
  }

  label(): undefined {}

  expression(): Expression {
    return this.value;
  }

  operand(): Operand {
    return operandOf(this.value);
  }

  has(): boolean {
    return false;
  }

  body(): undefined {}

  asForm(): undefined {}

  describe(): string {
    return describeOperand(this.value);
  }
}

type ArgumentValue =
  Exclude<syntax.Argument, syntax.NamedArgument | syntax.Aliased> | syntax.Star | syntax.InputTable;

export class SyntaxArgument implements CallArgument {
  readonly name: string | undefined;
  readonly syntax: ArgumentValue;
  private resolved: Expression | undefined;
  private lambdas: Map<string, Lambda> | undefined;

  constructor(
    private readonly written: syntax.Argument | syntax.Star,
    private readonly context: ExpressionContext,
  ) {
    const { kind } = written;
    this.name = kind === "NamedArgument" ? written.name.name : undefined;
    this.syntax = kind === "NamedArgument" || kind === "Aliased" ? unwrapArgument(written) : written;
  }

  label(): string | undefined {
    return this.written.kind === "Aliased" ? this.written.alias.name.name : implicitName(this.syntax);
  }

  expression(): Expression | undefined {
    return (this.resolved ??= isExpression(this.syntax)
      ? resolveExpression(this.syntax, this.context)
      : undefined);
  }

  operand(): Operand | undefined {
    const value = this.expression();
    return value && operandOf(value);
  }

  has(form: SpecialForm): boolean {
    return hasForm(this.syntax, form);
  }

  body(params: readonly Type[]): Operand | undefined {
    const lambda = this.lambda(params);
    return lambda && operandOf(lambda.body);
  }

  asForm(form: SpecialForm, params: readonly Type[]): Expression | undefined {
    const { syntax: node } = this;
    if (form.kind === "LAMBDA") return this.lambda(params);
    if (form.kind === "OBJECT") return opaque(node, "a sequence, model or function as an argument");
    if (form.kind === "WORD") return wordValue(node);
    return node.kind === "IntervalExpression" ? resolveStep(node, this.context) : undefined;
  }

  describe(): string {
    const [value, { kind }] = [this.expression(), this.syntax];
    return value ? describeOperand(value) : kind === "Star" ? "*" : kind === "Lambda" ? "lambda" : "object";
  }

  private lambda(params: readonly Type[]): Lambda | undefined {
    const { syntax: node } = this;
    if (node.kind !== "Lambda") return undefined;
    return getOrCompute((this.lambdas ??= new Map<string, Lambda>()), params.map(typeName).join(), () =>
      resolveLambda(node, params, this.context),
    );
  }
}

function unwrapArgument({ value }: syntax.NamedArgument | syntax.Aliased): ArgumentValue {
  if (value.kind === "TableClause")
    throw new Error("The grammar allows TABLE only in a table function's arguments");
  return value;
}

export function isExpression(node: ArgumentValue): node is syntax.Expression {
  const { kind } = node;
  return kind !== "Lambda" && kind !== "Star" && kind !== "ObjectArgument" && kind !== "InputTable";
}

/** Whether the node can only be a value, never a date part or an interval step. */
export function isAlwaysValue(node: syntax.Node): boolean {
  const { kind } = node;
  if (kind === "Call" || kind === "Parenthesized") return !wordOf(node);
  return kind !== "Identifier" && kind !== "IntervalExpression";
}

export function hasForm(node: ArgumentValue, form: SpecialForm): boolean {
  const isOneOf = (word: string | undefined, words: readonly string[]): boolean =>
    word !== undefined && (words.includes(word) || hasHole(word));
  switch (form.kind) {
    case "LAMBDA":
      return node.kind === "Lambda" && node.parameters.length === form.params.length;
    case "WORD":
      return isOneOf(wordOf(node), form.words);
    case "STEP":
      return node.kind === "IntervalExpression" && !node.lastUnit && isOneOf(wordOf(node.unit), form.words);
    case "STAR":
      return node.kind === "Star";
    case "OBJECT":
      return node.kind === "ObjectArgument";
  }
}

/** DAY or WEEK(MONDAY), in upper case. */
export function wordOf(written: syntax.Node): string | undefined {
  const node = written.kind === "Parenthesized" ? skipParentheses(written) : written;
  if (node.kind === "Identifier") return node.name.toUpperCase();
  const only = node.kind === "Call" && node.args.length === 1 ? node.args[0] : undefined;
  if (node.kind !== "Call" || only?.kind !== "Identifier") return undefined;
  return `${dottedName(node.callee)}(${only.name.toUpperCase()})`;
}

function wordValue(node: syntax.Node): Expression {
  const word = wordOf(node) ?? "";
  return hasHole(word) ? opaque(node, TEMPLATE_HOLE, [], STRING) : literal(word, STRING, node);
}

function resolveStep(node: syntax.IntervalExpression, context: ExpressionContext): Expression {
  const written = resolveExpression(node.amount, context);
  // Upstream lets a string constant stand for the number.
  const isText =
    written.type.kind === "STRING" && (written.kind === "Literal" || written.kind === "Parameter");
  const amount: Expression = isText
    ? { kind: "Cast", type: INT64, syntax: node.amount, operand: written, mode: "implicit" }
    : expectType(written, INT64, "The size of an interval", context.session);
  const type = structOf([INT64, STRING].map((field) => ({ name: undefined, type: field })));
  return { kind: "MakeStruct", type, syntax: node, items: [amount, wordValue(node.unit)], isTyped: true };
}

export function resolveLambda(
  node: syntax.Lambda,
  types: readonly Type[],
  context: ExpressionContext,
): Lambda {
  const params = node.parameters.map((own, index) => newColumn(own.name, types[index] ?? UNKNOWN, own));
  const body = resolveExpression(
    node.body,
    scalarContext(context, "a lambda", scopeOf(namesOfColumns(params), context.scope)),
  );
  return { kind: "Lambda", type: body.type, syntax: node, params, body };
}
