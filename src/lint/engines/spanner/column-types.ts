import type { Span } from "../../../base/span.ts";
import { withCommas } from "../../../base/spelling.ts";
import { pathParts, sameName } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { findType } from "../../../types/type-names.ts";
import type { RuleContext, Visitors } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { DATA_TYPES, DDL } from "./pages.ts";

/** A column's type, or that of its elements, taken apart. */
interface TypePart {
  readonly node: syntax.Node;
  /** Its name in upper case, or `undefined` for one that is built of others. */
  readonly name: string | undefined;
  readonly base: syntax.Node;
  readonly parameters: syntax.TypeParameters | undefined;
}

const MAX_LENGTHS: Readonly<Record<string, number>> = { STRING: 2_621_440, BYTES: 10_485_760 };

/** Other engines' names for the types that Spanner has. */
export const TYPE_ALIASES: ReadonlyMap<string, string> = new Map([
  ...["INT", "INTEGER", "SMALLINT", "BIGINT", "TINYINT", "BYTEINT"].map((name) => [name, "INT64"] as const),
  ["FLOAT", "FLOAT32"],
  ["DOUBLE", "FLOAT64"],
  ["DECIMAL", "NUMERIC"],
]);

/** The type, and for an array also that of its elements. */
function partsOf(node: syntax.Node): TypePart[] {
  if (node.kind === "FieldSchema") return partsOf(node.base);
  const base = node.kind === "ModifiedType" ? node.base : node;
  const name = base.kind === "NamedType" ? pathParts(base.name).join(".").toUpperCase() : undefined;
  const part = { node, name, base, parameters: node.kind === "ModifiedType" ? node.parameters : undefined };
  return base.kind === "ArrayType" ? [part, ...partsOf(base.element)] : [part];
}

/** The columns of a model are not stored, and have rules of their own. */
function visitColumnTypes(
  visit: (part: TypePart, context: RuleContext) => void,
): NonNullable<Visitors["syntax"]> {
  const visitType = (type: syntax.Node | undefined, context: RuleContext): void => {
    for (const part of type ? partsOf(type) : []) visit(part, context);
  };
  return {
    TableDefinition({ elements }, context) {
      for (const item of elements?.items ?? [])
        if (item.kind === "ColumnDefinition") visitType(item.type, context);
    },
    AddColumn: ({ column }, context) => visitType(column.type, context),
    SetType: ({ type }, context) => visitType(type, context),
  };
}

function reportCollation(
  { collate }: { readonly collate?: Span | undefined },
  { report }: RuleContext,
): void {
  if (collate) report(collate, "Spanner takes COLLATE only in ORDER BY");
}

const table = (type: string): string => `CREATE TABLE Boat (Id INT64, V ${type}) PRIMARY KEY (Id)`;

export const COLUMN_TYPE_CHECKS: readonly EngineCheck[] = [
  {
    name: "column-type",
    rule: "No column is a STRUCT or an INTERVAL, or an array of these.",
    page: `${DATA_TYPES}#valid_column_types`,
    bad: table("STRUCT<a INT64>"),
    good: table("JSON"),
    syntax: visitColumnTypes(({ base }, { report }) => {
      if (base.kind === "StructType") report(base, "Spanner cannot store a STRUCT in a column");
      if (base.kind === "IntervalType") report(base, "Spanner cannot store an INTERVAL in a column");
    }),
  },
  {
    name: "column-type-alias",
    rule: "A column's type goes by its own name, such as INT64, and not by another engine's.",
    page: `${DDL}#data_types`,
    bad: table("INTEGER"),
    good: table("INT64"),
    syntax: visitColumnTypes(({ name = "", base }, { report }) => {
      const meant = TYPE_ALIASES.get(name);
      if (meant) report(base, `Spanner has no type ${name}; use ${meant}`);
    }),
  },
  {
    name: "column-length",
    rule: "A STRING column has a length of up to 2,621,440, a BYTES column one of up to 10,485,760, or else MAX.",
    page: `${DDL}#scalars`,
    bad: table("ARRAY<STRING>"),
    good: table("ARRAY<STRING(MAX)>"),
    syntax: visitColumnTypes(({ name = "", node, parameters }, { report }) => {
      const [limit, length] = [MAX_LENGTHS[name], parameters?.values[0]];
      if (limit === undefined) return;
      if (!length) report(node, `A ${name} column needs a length, as in ${name}(MAX)`);
      else if (length.kind === "IntegerLiteral" && Number(length.text) > limit)
        report(length, `This length is too large: the limit for ${name} is ${withCommas(limit)}`);
    }),
  },
  {
    name: "column-type-parameters",
    rule: "Only STRING and BYTES take a length, and no type a precision.",
    page: `${DDL}#scalars`,
    bad: table("NUMERIC(10, 2)"),
    good: table("NUMERIC"),
    syntax: visitColumnTypes(({ name, base, parameters }, { report }) => {
      if (
        name === undefined ||
        !parameters ||
        hasHole(name) ||
        parameters.values[0]?.kind === "NamedArgument"
      )
        return;
      if (name === "NUMERIC" || name === "TIMESTAMP")
        report(parameters, `Spanner's ${name} takes no precision`);
      // A proto or an enum has no parameters.
      else if (!findType(name)) report(base, `Spanner has no type ${name} that takes a length`);
    }),
  },
  {
    name: "vector-length",
    rule: "Only an array of FLOAT32 or FLOAT64 takes a vector_length.",
    page: `${DDL}#arrays`,
    bad: table("ARRAY<INT64>(vector_length=>3)"),
    good: table("ARRAY<FLOAT32>(vector_length=>3)"),
    syntax: visitColumnTypes(({ node, parameters }, { report }) => {
      const argument = parameters?.values[0];
      if (argument?.kind !== "NamedArgument") return;
      const element = partsOf(node)[1]?.name ?? "";
      if (!sameName(argument.name.name, "vector_length"))
        report(argument, "The only named parameter of a type is vector_length");
      else if (!/^(FLOAT(32|64)?|DOUBLE)$/.test(element) && !hasHole(element))
        report(argument, "Only an array of FLOAT32 or FLOAT64 takes a vector_length");
    }),
  },
  {
    name: "element-constraint",
    rule: "The elements of an array column take neither NOT NULL nor OPTIONS.",
    page: `${DDL}#arrays`,
    bad: table("ARRAY<INT64 NOT NULL>"),
    good: table("ARRAY<INT64> NOT NULL"),
    syntax: visitColumnTypes(({ base }, { report }) => {
      const element =
        base.kind === "ArrayType" && base.element.kind === "FieldSchema" ? base.element : undefined;
      const clause = element?.notNull ?? element?.options;
      if (clause) report(clause, "In Spanner, this belongs to the column and not to its elements");
    }),
  },
  {
    name: "collation",
    rule: "A collation is given only in ORDER BY, never to a column or a type.",
    page: "reference/standard-sql/collation-concepts#where_you_can_assign_a_collation_specification",
    bad: table("STRING(MAX) COLLATE 'und:ci'"),
    good: "SELECT name FROM Boat ORDER BY name COLLATE 'und:ci'",
    syntax: {
      ColumnDefinition: reportCollation,
      FieldSchema: reportCollation,
      ModifiedType: reportCollation,
      DefaultCollate: reportCollation,
    },
  },
];
