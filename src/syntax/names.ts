import type * as syntax from "./tree.ts";

export function stringValue({ chunks }: syntax.StringLiteral | syntax.BytesLiteral): string {
  return chunks.reduce((text, chunk) => text + chunk.value, "");
}

export function sameName(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.length === b?.length && (a === b || a.toLowerCase() === b.toLowerCase());
}

/** A path's parts as written: a backquoted `a.b` stays one part. */
export function pathParts({ parts }: syntax.Path): string[] {
  return parts.map((part) => (part.kind === "Identifier" ? part.name : joinedName(part)));
}

function joinedName({ pieces, start }: syntax.JoinedName): string {
  const isSlashed = pieces[0]?.start !== start;
  return pieces
    .map((piece, index) => {
      const inner = piece.kind === "NamePiece" ? piece.piece : piece;
      const separator = piece.kind === "NamePiece" ? piece.separator : isSlashed ? "/" : index > 0 ? "-" : "";
      return separator + (inner.kind === "Identifier" ? inner.name : inner.text);
    })
    .join("");
}

/** The identifiers of `a.b.c`, or `undefined` for any other expression. */
export function identifiersOf(expression: syntax.Node): syntax.Identifier[] | undefined {
  const identifiers: syntax.Identifier[] = [];
  let node = expression;
  for (; node.kind === "FieldAccess"; node = node.base) identifiers.push(node.field);
  return node.kind === "Identifier" ? [node, ...identifiers.reverse()] : undefined;
}

export function skipParentheses(expression: syntax.Expression): syntax.Expression {
  let node = expression;
  while (node.kind === "Parenthesized") node = node.inner;
  return node;
}

/** The name that a SELECT item or struct field gets without an alias. */
export function implicitName(node: syntax.Node): string | undefined {
  return implicitAlias(node)?.name;
}

/** The identifier that gives the `implicitName`. */
export function implicitAlias(node: syntax.Node): syntax.Identifier | undefined {
  if (node.kind === "Parenthesized") return implicitAlias(skipParentheses(node));
  if (node.kind === "Identifier") return node;
  return node.kind === "FieldAccess" ? node.field : undefined;
}

export function findOption(options: syntax.Options | undefined, name: string): syntax.Option | undefined {
  return options?.entries.find((entry) => entry.name.name.toLowerCase() === name);
}

/** Converts the path `a.b.c` to a chain of field accesses. */
export function expressionOfPath({ parts }: syntax.Path): syntax.Identifier | syntax.FieldAccess {
  const [head, ...fields] = parts.filter((part) => part.kind === "Identifier");
  if (!head) throw new Error("A path that is an expression starts with a name");
  return fields.reduce<syntax.Identifier | syntax.FieldAccess>(
    (base, field) => ({ kind: "FieldAccess", start: head.start, end: field.end, base, field }),
    head,
  );
}

/** The lower-case name of `@@a` or `@@a.b`, or `undefined` for any other expression. */
export function systemVariableName(node: syntax.Node): string | undefined {
  if (node.kind === "SystemVariable") return node.name.name.toLowerCase();
  return node.kind === "FieldAccess" && node.base.kind === "SystemVariable"
    ? `${node.base.name.name}.${node.field.name}`.toLowerCase()
    : undefined;
}
