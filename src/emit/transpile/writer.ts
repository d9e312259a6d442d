import type { Analysis } from "../../analyze/index.ts";
import type { Column, Cte, Scan } from "../../analyze/resolved/index.ts";
import { getOrCompute } from "../../base/collections.ts";
import type { Span } from "../../base/span.ts";
import { splitName } from "../../catalog/catalog.ts";
import { hasHole } from "../../syntax/token.ts";
import type { SelectStar } from "../../syntax/tree.ts";
import { withoutUnknownProject } from "../../templates/holes.ts";
import { BOOL, STRING, type StructType, type Type, typeName } from "../../types/type.ts";
import type { Style } from "../googlesql/style.ts";
import { decline, declineWithoutSchema, quotedString, type TargetEngine } from "./engine.ts";
import { distinctNames, foldedName, identifier, NamePool } from "./names.ts";
import { Reference } from "./references.ts";
import { parenthesize } from "./sql.ts";
import { anchorAt, SQL, type Sql, textOfSql } from "./tree.ts";

export const CANNOT_READ = "The translation cannot read ";

export interface TargetSettings {
  readonly engine: TargetEngine;
  /** The schema for each `project.dataset` or `dataset`. Any other dataset keeps its name. */
  readonly schemas: Readonly<Record<string, string>>;
  readonly style: Style;
  /** Writes each emulation in place, and creates no helper. */
  readonly inlineHelpers?: boolean;
}

/** The SQL that a column reference translates to. */
export interface BoundColumn {
  readonly sql: Sql;
  /** A `derived` column is a grouping key, an aggregate or a window call, whose SQL is valid only in its own block. */
  readonly kind: "stored" | "constant" | "derived" | "computed" | "volatile";
  readonly anchor?: Sql;
  /** For a column of a source that nothing but stars has passed on, those stars. */
  readonly stars?: readonly SelectStar[] | undefined;
  /** For a field that `column.*` gave, the quoted names of all the column's fields. */
  readonly siblings?: readonly string[] | undefined;
  /** It is an aggregate, or is computed from aggregates alone. */
  readonly isAggregated?: boolean;
  readonly isWindowCall?: boolean;
  /** It is a key of FULL JOIN USING, which is NULL wherever its inputs are, and so can be computed after further joins. */
  readonly isMergedKey?: boolean;
}

export interface CreatedFunction {
  /** The name that calls must use. */
  readonly name: string;
  readonly body: Sql;
}

/** The state of one file's translation. */
export class Writer {
  readonly engine: TargetEngine;
  readonly boundColumns = new Map<Column, BoundColumn>();
  /** The columns that are read from outside any scan, as by the clauses of DML. */
  readonly usedColumns = new Set<Column>();
  /** Names for columns that have none, in case a subquery must output them. */
  readonly suggestedNames = new Map<Column, string>();
  /** The columns that a `*` brings and nothing reads. */
  readonly unreadColumns = new Set<Column>();
  /** The columns that each of the operators that are being written needs, outermost first. */
  private readonly needs: ReadonlySet<Column>[] = [];
  /** The file's table names without their datasets, in lower case. */
  private readonly tableNames = new Set<string>();
  /** INT64 columns that are sure to be BIGINT rather than INTEGER, and FLOAT64 columns that are never NaN. */
  readonly guardFreeColumns = new Set<Column>();
  /** Aggregates that may divide by zero or raise an error. */
  readonly fallibleAggregates = new Set<Column>();
  readonly ctes = new Map<
    Cte,
    {
      readonly name: string;
      readonly columns: readonly (string | undefined)[];
      readonly guardFree: readonly boolean[];
    }
  >();
  /** What the translation takes for granted of the engine's tables, and where it first does. */
  readonly assumptions = new Map<string, Span>();
  /** Statements that declare the types used so far, in order. */
  readonly declarations = new Map<string, Sql>();
  /** The statement that creates each helper, by its name. */
  readonly helpers = new Map<string, Sql>();
  /** How many expressions other than literals have been written. */
  expressionCount = 0;
  /** The functions that the file has created, by `nameKey`. */
  readonly functions = new Map<string, CreatedFunction>();
  /** The definitions of the functions of other files that this one calls, each after those that it calls. */
  readonly importedFunctions: Sql[] = [];
  /** The engine's name for each of the script's variables. */
  readonly variables = new Map<Column, string>();
  readonly variableNames = new NamePool();
  /** The engine's marker for each query parameter that has no value, by lower-case name. */
  readonly parameters = new Map<string, string>();
  /** False within a statement that the engine keeps, such as a view. */
  takesParameters = true;
  /** The aliases that are in scope. */
  aliases = new NamePool();
  cteNames = new NamePool();
  /** Set within a function's body, whose aliases must not capture those in a macro's arguments. */
  aliasPrefix = "";
  private readonly sourceAliases = new Map<Scan, string>();
  private readonly fieldNameCache = new Map<StructType, readonly string[]>();

  constructor(
    readonly analysis: Analysis,
    readonly settings: TargetSettings,
  ) {
    this.engine = settings.engine;
    for (const [node, { scan }] of analysis.resolutions.tables) {
      if ("alias" in node && node.alias) this.sourceAliases.set(scan, node.alias.name.name);
      if (scan.kind === "Table") this.tableNames.add(splitName(scan.table.name).at(-1)?.toLowerCase() ?? "");
    }
  }

  /** Whether an operator that is not yet written reads the column. A subquery need not output any other. */
  isNeeded(column: Column): boolean {
    return this.usedColumns.has(column) || this.needs.some((columns) => columns.has(column));
  }

  /** Keeps the columns needed while `write` runs. */
  needing<T>(columns: Iterable<Column>, write: () => T): T {
    this.needs.push(new Set(columns));
    try {
      return write();
    } finally {
      this.needs.pop();
    }
  }

  /** Changes what the innermost operator needs. */
  needInstead(columns: ReadonlySet<Column>): void {
    this.needs.splice(-1, 1, columns);
  }

  declare(statement: Sql): void {
    getOrCompute(this.declarations, textOfSql(statement), () => statement);
  }

  get timeZone(): string {
    return this.analysis.environment.timeZone;
  }

  name(name: string): string {
    return identifier(name, this.engine);
  }

  /** A table's or routine's name, with its dataset as the schema. */
  qualifiedName(name: readonly string[]): string {
    const parts = withoutUnknownProject(splitName(name));
    if (parts.some((part) => hasHole(part) || /[$(]/.test(part)) || parts.length > 3)
      decline(`the name ${parts.join(".")}`);
    const { schemas } = this.settings;
    const mapped = [parts.slice(0, -1).join("."), parts.at(-2) ?? ""].find((key) =>
      Object.hasOwn(schemas, key),
    );
    return [mapped === undefined ? parts.at(-2) : schemas[mapped], parts.at(-1)]
      .flatMap((part) => (part ? this.name(part) : []))
      .join(".");
  }

  /** Reserves an alias that shadows no other, based on the scan's alias in the source or else on `fallback`. */
  takeAlias(fallback: string, scan?: Scan): string {
    return this.aliases.take(this.aliasPrefix + ((scan && this.sourceAliases.get(scan)) ?? fallback));
  }

  /** Reserves an alias that shadows no other while `write` runs. */
  withAlias(fallback: string, write: (alias: string) => Sql): Sql {
    const alias = this.takeAlias(fallback);
    const sql = write(this.name(alias));
    this.aliases.release(alias);
    return sql;
  }

  anchor({ start }: Span): Sql {
    return this.analysis.file.comments.length > 0 ? anchorAt(start) : "";
  }

  type(type: Type): string {
    const { engine } = this;
    if (type.kind === "UNKNOWN") return declineWithoutSchema("a type that is not known");
    if (type.kind === "ARRAY")
      return type.element.kind === "ARRAY" && !engine.hasNestedArrays
        ? decline("an array of arrays")
        : `${this.type(type.element)}[]`;
    if (type.kind === "STRUCT") {
      // Neither engine has a struct without fields. Within a query, all that counts is whether it is NULL.
      if (type.fields.length === 0) return this.type(BOOL);
      const names = this.fieldNames(type);
      return engine.structType(
        type.fields.map((field, index) => [names[index] ?? "", this.type(field.type)]),
        (statement) => this.declare(statement),
      );
    }
    if (type.kind === "PROTO") return decline(`the protocol buffer ${type.name}`);
    if (type.kind === "RANGE") return this.type(STRING);
    if (type.kind === "MAP" || type.kind === "ENUM") return decline(`the type ${typeName(type)}`);
    if (type.collation && type.collation !== "binary") decline(`the collation ${type.collation}`);
    return engine.scalarTypes[type.kind] ?? decline(`the type ${type.kind}`);
  }

  fieldNames(type: StructType): readonly string[] {
    return getOrCompute(this.fieldNameCache, type, () =>
      distinctNames(type.fields).map((name) => this.name(name)),
    );
  }

  field(struct: Sql, type: StructType, index: number): Sql {
    const field = this.fieldNames(type)[index] ?? "";
    // In `a.b.c`, a table named `b` would make `a` its schema.
    const isPath =
      struct instanceof Reference &&
      this.engine.hasFieldPaths &&
      ![struct.name, ...struct.fields].some((part) => this.tableNames.has(foldedName(part)));
    return isPath
      ? new Reference(struct.source, struct.name, [...struct.fields, field], struct.isQualified)
      : SQL`(${struct}).${field}`;
  }

  isNull(sql: Sql, type: Type): Sql {
    return type.kind === "STRUCT" && type.fields.length > 0
      ? this.engine.isNullStruct(sql)
      : SQL`${parenthesize(sql)} IS NULL`;
  }

  fail(message: string, type: Type): Sql {
    return this.engine.fail(quotedString(message), this.type(type));
  }

  /** Fails on text for which GoogleSQL may have a value. */
  failToRead(what: string, type: Type): Sql {
    return this.fail(CANNOT_READ + what, type);
  }
}
