// Follows the names of one analysis to their entities. It only reads what the analyzer has recorded: the referent of each name, and
// where each column has its name from.

import type { Analysis } from "../../analyze/index.ts";
import { itemsNamed } from "../../analyze/names.ts";
import type { Column, Expression, Relation } from "../../analyze/resolved/index.ts";
import { type Referent, UNKNOWN_COLUMNS, UNKNOWN_ROW } from "../../analyze/session.ts";
import { getOrCompute, lazy } from "../../base/collections.ts";
import type { Table } from "../../catalog/table.ts";
import { implicitAlias } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { type Field, innermostElementType, type Type } from "../../types/type.ts";
import { findDeclarations, type LocalDeclaration } from "./declarations.ts";
import { HIDDEN, type Meaning, meaningOf, mergeMeanings } from "./entities.ts";

/** The fields of a struct, or of the structs in an array. */
export function fieldsWithin(type: Type): readonly Field[] {
  const element = innermostElementType(type);
  return element.kind === "STRUCT" ? element.fields : [];
}

/** A field is an entity of its own even without an alias, since its name is part of a type. */
function fieldNamedBy(node: syntax.Identifier | undefined): Meaning {
  return node ? { entities: [{ kind: "local", role: "field", node }], site: node } : meaningOf(HIDDEN);
}

export class Tracer {
  readonly declarations: ReadonlyMap<syntax.Node, LocalDeclaration>;
  /** The table of each scanned column. */
  private readonly tables = new Map<Column, Table>();
  /** The columns from which each result of a set operation has its name. */
  private readonly inputs = new Map<Column, readonly Column[]>();
  private readonly meanings = new Map<syntax.Node | Column, Meaning>();
  /** Types are passed on by reference, so a field's identity leads to the table or the text that made it. */
  private readonly fields = lazy(() => this.indexFields());

  /** A set operation by position has its names from the first term, and its values from all. */
  constructor(
    private readonly analysis: Analysis,
    follows: "names" | "values" = "names",
  ) {
    const { tableScans, setOperations } = analysis.resolutions;
    this.declarations = findDeclarations(analysis);
    for (const { table, columns } of tableScans) for (const column of columns) this.tables.set(column, table);
    for (const [{ byName }, { terms, result }] of setOperations)
      this.linkSetOperation(
        result,
        terms.slice(0, byName || follows === "values" ? undefined : 1).map(({ relation }) => relation),
        !!byName,
      );
  }

  private linkSetOperation(result: Relation, terms: readonly Relation[], isByName: boolean): void {
    for (const [index, { name = "", column }] of result.outputs.entries()) {
      const named = terms.flatMap(({ outputs }) =>
        isByName ? itemsNamed(outputs, name) : (outputs[index] ?? []),
      );
      this.inputs.set(
        column,
        named.map((output) => output.column),
      );
    }
    if (result.unknownColumns && !isByName)
      this.inputs.set(
        result.unknownColumns,
        terms.flatMap(({ unknownColumns }) => unknownColumns ?? []),
      );
  }

  /** The meaning of an identifier, or of the path of a table. */
  ofName(node: syntax.Node): Meaning {
    return getOrCompute(this.meanings, node, () => {
      const role = this.declarations.get(node)?.role;
      if (role && node.kind === "Identifier") return meaningOf({ kind: "local", role, node });
      const referents = this.analysis.resolutions.referents.get(node) ?? [];
      return mergeMeanings(referents.map((referent) => this.ofReferent(referent, node)));
    });
  }

  private through(node: syntax.Node | undefined): Meaning {
    if (!node) return meaningOf(HIDDEN);
    const meaning = this.ofName(node);
    const isWritten = this.declarations.has(node) || this.analysis.resolutions.referents.has(node);
    return node.kind === "Identifier" && isWritten ? { ...meaning, site: node } : meaning;
  }

  private ofReferent(referent: Referent, node: syntax.Node): Meaning {
    switch (referent.kind) {
      case "value":
        return referent.items
          ? mergeMeanings(referent.items.map(({ column }) => this.ofColumn(column)))
          : this.ofValue(referent.value);
      case "range":
        return this.through(referent.range.namedBy);
      case "cte": {
        const { syntax: entry } = referent.cte;
        return this.through(entry.kind === "Cte" ? entry.name : undefined);
      }
      case "table":
        return meaningOf({ kind: "table", table: referent.table });
      case "listed":
        return meaningOf({ kind: "member", table: referent.table, path: [implicitAlias(node)?.name ?? ""] });
      case "ambiguous":
        return meaningOf(HIDDEN);
    }
  }

  ofColumn(column: Column): Meaning {
    return getOrCompute(this.meanings, column, () => {
      // A recursive query may lead back here.
      this.meanings.set(column, { entities: [] });
      const { name, namedBy } = column;
      const [table, inputs] = [this.tables.get(column), this.inputs.get(column)];
      if (table && name !== undefined) return meaningOf({ kind: "member", table, path: [name] });
      if (inputs) return mergeMeanings(inputs.map((input) => this.ofColumn(input)));
      if (!namedBy) return meaningOf(HIDDEN);
      if ("id" in namedBy) return this.ofColumn(namedBy);
      return namedBy.kind === "Identifier" ? this.through(namedBy) : this.ofValue(namedBy);
    });
  }

  private ofValue(value: Expression): Meaning {
    if (value.kind === "ColumnRef") return this.ofColumn(value.column);
    if (value.kind === "GetField") return this.ofField(fieldsWithin(value.base.type)[value.index]);
    if (value.kind !== "UnknownField") return meaningOf(HIDDEN);
    const { base, name, candidates = [], shadowed } = value;
    if (base) return this.ofUnknown(base, name);
    return mergeMeanings([
      ...(shadowed?.value ? [this.ofValue(shadowed.value)] : []),
      ...(shadowed?.by ?? candidates).map((column) => this.ofUnknown(column, name)),
    ]);
  }

  /** The meaning of a name among the unknown columns of a placeholder, or among the fields of a value of unknown type. */
  ofUnknown(holder: Column | Expression, name: string): Meaning {
    const tables = new Set<Table>();
    const others: Meaning[] = [];
    // A worklist, since the ways through CTEs may meet again and again.
    const pending = new Set<Column | Expression>([holder]);
    for (const own of pending) {
      const table = "id" in own && own.name === undefined ? this.tables.get(own) : undefined;
      const parts = table ? [] : this.partsOf(own);
      if (table) tables.add(table);
      else if (parts.length === 0) others.push(this.ofUnknownField(own, name));
      for (const part of parts) pending.add(part);
    }
    return mergeMeanings([
      ...Array.from(tables, (table) => meaningOf({ kind: "member", table, path: [name] })),
      ...others,
    ]);
  }

  /** What a placeholder for unknown columns is made of. */
  private partsOf(holder: Column | Expression): readonly (Column | Expression)[] {
    if ("id" in holder) {
      const { name, namedBy } = holder;
      if (name !== undefined) return [];
      return (
        this.inputs.get(holder) ??
        (namedBy && ("id" in namedBy || namedBy.kind !== "Identifier") ? [namedBy] : [])
      );
    }
    if (holder.kind === "ColumnRef") return [holder.column];
    return holder.kind === "Opaque" && [UNKNOWN_COLUMNS, UNKNOWN_ROW].includes(holder.what)
      ? holder.inputs
      : [];
  }

  private ofUnknownField(base: Column | Expression, name: string): Meaning {
    const { entities } = "id" in base ? this.ofColumn(base) : this.ofValue(base);
    return {
      entities: entities.map((own) =>
        own.kind === "member" ? { ...own, path: [...own.path, name] } : HIDDEN,
      ),
    };
  }

  ofField(field: Field | undefined): Meaning {
    return (field && this.fields().get(field)?.()) ?? meaningOf(HIDDEN);
  }

  private indexFields(): Map<Field, () => Meaning> {
    const index = new Map<Field, () => Meaning>();
    const addMembers = (table: Table, type: Type, outer: readonly string[]): void => {
      for (const field of fieldsWithin(type)) {
        const path = [...outer, field.name ?? ""];
        index.set(field, () => meaningOf({ kind: "member", table, path }));
        addMembers(table, field.type, path);
      }
    };
    for (const table of new Set(this.tables.values()))
      for (const { name = "", type } of table.columns) addMembers(table, type, [name]);
    const addWritten = (type: Type | undefined, names: readonly (syntax.Identifier | undefined)[]): void => {
      for (const [at, field] of (type ? fieldsWithin(type) : []).entries())
        index.set(field, () => fieldNamedBy(names[at]));
    };
    const { file, resolutions } = this.analysis;
    for (const node of file.nodes.ofKind("StructType"))
      addWritten(
        resolutions.types.get(node),
        node.fields.map(({ name }) => name),
      );
    for (const node of file.nodes.ofKind("StructConstructor"))
      addWritten(
        resolutions.expressions.get(node)?.type,
        node.type?.fields.map(({ name }) => name) ??
          node.fields.map((field) => (field.kind === "Aliased" ? field.alias.name : implicitAlias(field))),
      );
    for (const [{ body }, { outputs, isValueTable }] of resolutions.queries) {
      const isStruct = isValueTable && body.kind === "Select" && body.clause.as && !body.clause.as.name;
      const items = isStruct ? resolutions.selects.get(body)?.list.items : undefined;
      for (const [at, field] of (outputs[0] && items ? fieldsWithin(outputs[0].column.type) : []).entries()) {
        const column = items?.[at]?.column;
        const { namedBy } = column ?? {};
        const node = namedBy && !("id" in namedBy) && namedBy.kind === "Identifier" ? namedBy : undefined;
        if (column) index.set(field, () => (node ? fieldNamedBy(node) : this.ofColumn(column)));
      }
    }
    return index;
  }
}
