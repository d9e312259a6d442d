// The identifiers with which a file declares names of its own.

import type { Analysis } from "../../analyze/index.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { Type } from "../../types/type.ts";
import type { LocalRole } from "./entities.ts";

export interface LocalDeclaration {
  readonly role: LocalRole;
  /** Set if the declaration itself tells it. Otherwise a use does. */
  readonly type: Type | undefined;
}

export function findDeclarations({
  file: { nodes },
  resolutions,
}: Analysis): Map<syntax.Node, LocalDeclaration> {
  const found = new Map<syntax.Node, LocalDeclaration>();
  const declare = (name: syntax.Identifier | undefined, role: LocalRole, typed?: syntax.Node): void => {
    const type = typed && (resolutions.types.get(typed) ?? resolutions.expressions.get(typed)?.type);
    if (name) found.set(name, { role, type });
  };
  // Any alias names a table, unless what follows knows better.
  for (const { name } of [...nodes.ofKind("Alias"), ...nodes.ofKind("PipeAs")]) declare(name, "alias");
  for (const { name } of nodes.ofKind("Cte")) declare(name, "cte");
  for (const { alias, value } of nodes.ofKind("SelectItem")) declare(alias?.name, "column", value);
  for (const { as, items } of nodes.ofKind("SelectClause"))
    for (const item of as && !as.name ? items : [])
      if (item.kind === "SelectItem") declare(item.alias?.name, "field", item.value);
  for (const { alias, name } of nodes.ofKind("Renaming")) declare(alias.name, "column", name);
  for (const { alias } of nodes.ofKind("WithOffset")) declare(alias?.name, "column");
  for (const { name, type } of nodes.ofKind("TypeField")) declare(name, "field", type);
  for (const field of nodes.ofKind("StructConstructor").flatMap(({ fields }) => fields))
    if (field.kind === "Aliased") declare(field.alias.name, "field", field.value);
  for (const { names, type, value } of nodes.ofKind("Declare"))
    for (const name of names) declare(name, "variable", type ?? value);
  for (const { variable } of nodes.ofKind("ForIn")) declare(variable, "variable");
  for (const { name, value } of nodes.ofKind("WithExpression").flatMap(({ bindings }) => bindings))
    declare(name, "variable", value);
  for (const name of nodes.ofKind("Lambda").flatMap(({ parameters }) => parameters))
    declare(name, "variable");
  for (const { name, type } of nodes.ofKind("RoutineParameter")) declare(name, "parameter", type);
  // The alias in REPLACE repeats a name.
  for (const { alias } of nodes.ofKind("StarReplace").flatMap(({ items }) => items)) found.delete(alias.name);
  return found;
}
