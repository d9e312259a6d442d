import { append } from "../base/collections.ts";
import type { Finding } from "../base/diagnostic.ts";
import { firstFrom, type Span, touchesAny, within } from "../base/span.ts";
import { didYouMean } from "../base/spelling.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { Routine } from "../catalog/routine.ts";
import type { Table } from "../catalog/table.ts";
import type { Dialect } from "../functions/engines.ts";
import type { Outline } from "../syntax/parser.ts";
import { hasHole } from "../syntax/token.ts";
import type * as syntax from "../syntax/tree.ts";
import { type Capability, supports } from "../types/capabilities.ts";
import type { DescriptorPool } from "../types/protos/descriptor.ts";
import type { Type } from "../types/type.ts";
import { mergeUnknown, unknownType } from "../types/unknown.ts";
import type { Language } from "./language.ts";
import type { LegacyResolutions } from "./legacy/model.ts";
import type { Repetition } from "./legacy/repeated/model.ts";
import type { NameList } from "./names.ts";
import type { Probe } from "./probe.ts";
import type { RecursiveQuery } from "./queries/recursion.ts";
import type { ResolvedSelectItem, SelectList } from "./queries/select-list.ts";
import type { SetTerm } from "./queries/set-operations.ts";
import type { Source } from "./queries/tables.ts";
import type { Binding } from "./resolved/expression.ts";
import type { Aggregation, Call, Column, Cte, Expression, Opaque, Relation, Scan } from "./resolved/index.ts";
import type { TableScan } from "./resolved/scan.ts";
import type { NameTarget } from "./scope.ts";

export interface AnalysisOptions {
  readonly dialect: Dialect;
  /** Set for legacy SQL. */
  readonly language?: Language | undefined;
  /** During a migration, the engine whose rules the rewritten parts follow. */
  readonly destination?: Dialect | undefined;
  /** The catalog is complete, so an unknown table or function is an error. */
  readonly strict: boolean;
  /** No table matches a wildcard but those in the catalog, so a wildcard table is closed and lists its `shards`. */
  readonly knowsAllShards?: boolean;
  readonly timeZone: string;
  /** The column or field that identifies each row's privacy unit, by table name. */
  readonly privacyUnits?: Readonly<Record<string, string>> | undefined;
  /** The migration that has dropped or renamed a table which the catalog lacks, if one is known to have. */
  readonly removerOf?: ((table: readonly string[]) => string | undefined) | undefined;
  readonly protos?: DescriptorPool | undefined;
  /** The values of query parameters, by lower-case name. */
  readonly params: ReadonlyMap<string, Expression>;
  /** The types that `inference/` has assumed for parameters without a value, by lower-case name, and for calls of unknown result. */
  readonly assumedTypes?: ReadonlyMap<string | syntax.Node, Type> | undefined;
  /** The values that EXECUTE IMMEDIATE gives to each `?`. */
  readonly positionalParams?: ReadonlyMap<syntax.Node, Expression> | undefined;
  /** The statements within blocks, branches, loops and procedures are left `Deferred`. */
  readonly defersBodies?: boolean;
  /** Fills `referents` and `tableScans` of `Resolutions`, which only an editor reads. */
  readonly recordsReferents?: boolean;
  /** Set by an editor, to learn what may stand at its cursor. */
  readonly probe?: Probe | undefined;
}

/** The kinds of error that analysis finds, which users see as rule names. */
export type AnalysisRule =
  | "unknown-name"
  | "ambiguous-name"
  | "type-mismatch"
  | "ungrouped-column"
  | "invalid-literal"
  | "invalid-query"
  | "missing-in-engine";

/** The resolved parts of a SELECT. */
export interface ResolvedSelect {
  readonly from: Scan;
  /** The `Aggregate` scan, if the block has one. */
  readonly aggregate: Extract<Scan, { kind: "Aggregate" }> | undefined;
  readonly windows: readonly Aggregation[];
  /** The names that FROM puts in scope. */
  readonly names: NameList;
  readonly list: SelectList;
  /** The items that GROUP BY ALL stands for. */
  readonly allKeys?: readonly ResolvedSelectItem[] | undefined;
  /** Set if the block may have further grouping keys, so that no column is reported as ungrouped. */
  readonly unknownKeys?: Type | undefined;
}

export interface ResolvedSetOperation {
  readonly terms: readonly SetTerm[];
  readonly result: Relation;
}

/** A name in the text that stands for a column or a field. */
export interface Reference {
  readonly node: syntax.Identifier;
  /** The type of the unknown columns or value that might have any name at this place, so that none is an error. */
  readonly hiddenBy: Type | undefined;
  /** Set if no schema is known to have the name. Gives the names that are known there. */
  readonly knownNames: (() => readonly string[]) | undefined;
}

/** What a name in the text stands for. A `listed` column is one of a table that is not scanned, as in INSERT. */
export type Referent =
  | NameTarget
  | { readonly kind: "cte"; readonly cte: Cte }
  | { readonly kind: "table" | "listed"; readonly table: Table };

/** Side tables from syntax nodes to resolved nodes, for rules and rewrites. */
export class Resolutions {
  private readonly indexed = new Map<syntax.Node, Expression>();
  /**
   * Parallel lists of entries that are not in the map yet. Filling it is costly, and most lint runs never
   * read it.
   */
  private readonly pendingNodes: syntax.Node[] = [];
  private readonly pendingValues: Expression[] = [];
  /** In `expressions`, these calls are references to the column that holds their result. */
  readonly aggregations = new Map<syntax.Node, Aggregation>();
  readonly selects = new Map<syntax.Select | syntax.PipeAggregate, ResolvedSelect>();
  readonly queries = new Map<syntax.Query, Relation>();
  readonly ctes = new Map<Cte, Scan>();
  readonly routines = new Map<syntax.Node, Routine>();
  /** The calls of declared procedures and table functions, with their arguments in the order of the parameters. */
  readonly routineCalls = new Map<
    syntax.CallStatement | syntax.TableCall,
    { readonly routine: Routine; readonly args: Call["args"] }
  >();
  /** The variables of FOR loops that hide another variable. */
  readonly redeclarations = new Set<syntax.Identifier>();
  /** Set operations, by the last operator of each chain. */
  readonly setOperations = new Map<syntax.SetOperator, ResolvedSetOperation>();
  readonly pipes = new Map<syntax.Pipe, { readonly input: Source; readonly output: Source }>();
  readonly tables = new Map<syntax.TableExpression, Source>();
  /** In legacy SQL, the expressions that are coerced in a way that GoogleSQL lacks. */
  readonly coercions = new Map<syntax.Node, Call>();
  readonly legacy: LegacyResolutions = {
    selects: new Map(),
    items: new Map(),
    names: new Map(),
    tables: new Map(),
  };
  /** In legacy SQL, what becomes of repeated fields. */
  repetition: Repetition | undefined;
  /** Each written type, with its parameters. */
  readonly types = new Map<syntax.Node, Type>();
  /** The table that a piece of DDL defines, or the one that it works on as that then is: before it, for an action of ALTER. */
  readonly targets = new Map<syntax.Node, Table>();
  /** A name that is resolved more than once, as in a lambda, is here as often. */
  readonly references: Reference[] = [];
  /** By identifier or path. A name in USING has two. */
  readonly referents = new Map<syntax.Node, Referent[]>();
  /** With those that are no part of the resolved tree. */
  readonly tableScans: TableScan[] = [];

  record(node: syntax.Node, expression: Expression): void {
    this.pendingNodes.push(node);
    this.pendingValues.push(expression);
  }

  /** Each expression as written: before coercion, and before GROUP BY keys replace their copies. */
  get expressions(): ReadonlyMap<syntax.Node, Expression> {
    if (this.pendingNodes.length === 0) return this.indexed;
    const values = this.pendingValues.splice(0);
    this.pendingNodes.splice(0).forEach((node, at) => values[at] && this.indexed.set(node, values[at]));
    return this.indexed;
  }

  /** The resolved call of a built-in scalar, aggregate or window function. */
  callOf(node: syntax.Call): Call | undefined {
    const call = this.aggregations.get(node)?.call ?? this.expressions.get(node);
    return call?.kind === "Call" ? call : undefined;
  }
}

// The counter is shared by all sessions, because a view's columns and a query's can be in one tree.
let columnCount = 0;

export function newColumn(name: string | undefined, type: Type, namedBy?: Column["namedBy"]): Column {
  return { id: ++columnCount, name, type, namedBy };
}

/** A suggestion scans every name in scope, so only the first errors get one. */
const MAX_SUGGESTIONS = 100;

const NO_SPANS: readonly Span[] = [];

/** The type of an expression or query that has an error. */
export const INVALID = unknownType("invalid");

/** The state of one file's analysis. */
export class Session {
  readonly findings: Finding[] = [];
  readonly resolutions = new Resolutions();
  /** The UNION at the top of each entry of WITH RECURSIVE, by its last operator. */
  readonly recursions = new Map<syntax.SetOperator, RecursiveQuery>();
  private readonly reported = new Set<string>();

  constructor(
    readonly options: AnalysisOptions,
    /** Within a branch of a script, the catalog of that branch. */
    public catalog: Catalog,
    readonly file?: Outline,
    /** Script variables and routine parameters: columns that are the same for every row. */
    readonly constants = new Set<Column>(),
  ) {}

  report(rule: AnalysisRule, { start, end }: Span, message: string): void {
    if (this.reported.size === this.reported.add(`${start} ${message}`).size) return;
    // A quoted name may have a line break.
    this.findings.push({
      rule,
      severity: "error",
      message: message.replaceAll("\n", "\\n"),
      span: { start, end },
    });
  }

  suggestion(name: string, candidates: () => Iterable<string>): string {
    return this.findings.length < MAX_SUGGESTIONS ? didYouMean(name, candidates()) : "";
  }

  noteReference(node: syntax.Identifier, hiddenBy?: Type, knownNames?: Reference["knownNames"]): void {
    if (!hasHole(node.name)) this.resolutions.references.push({ node, hiddenBy, knownNames });
  }

  noteReferent(node: syntax.Node, referent: Referent): void {
    if (this.options.recordsReferents) append(this.resolutions.referents, node, referent);
  }

  /** The editor's probe, if the name has its placeholder. */
  probeAt(name: string | readonly string[]): Probe | undefined {
    const { probe } = this.options;
    return probe && String(name).includes(probe.placeholder) ? probe : undefined;
  }

  get isTemplated(): boolean {
    return this.file?.template !== undefined;
  }

  /** Whether a template may put more SQL within the span, or right before or after it, or a syntax error may hide some there. */
  hasGap(span: Span, kind: "gaps" | "clauses" = "gaps"): boolean {
    return this.gapsAt(span, kind).length > 0 || this.isDamaged(span);
  }

  /** Whether some of the span is a guess that recovery made after a syntax error. */
  isDamaged(span: Span): boolean {
    return this.file?.damage !== undefined && touchesAny(this.file.damage, span);
  }

  private gapsAt(span: Span, kind: "gaps" | "clauses"): readonly Span[] {
    if (!this.file?.template) return NO_SPANS;
    const { template, tokens } = this.file;
    const next = tokens[firstFrom(tokens, span.end)];
    const extended = {
      start: tokens[firstFrom(tokens, span.start) - 1]?.end ?? 0,
      end: !next || next.kind === "end" ? Infinity : next.start,
    };
    return within(template[kind], extended);
  }

  /** The type of the SQL that the gaps of `hasGap` stand for, or else the holes within the span. */
  holeType(span: Span, kind?: "gaps" | "clauses"): Type {
    if (this.isDamaged(span)) return INVALID;
    const gaps = kind ? this.gapsAt(span, kind) : NO_SPANS;
    const all = this.file?.holes ?? [];
    const holes = (gaps.length > 0 ? gaps : [span]).flatMap(({ start, end }) => {
      // A hole has the span of its whole fragment, which may start earlier.
      const first = all[firstFrom(all, start + 1) - 1];
      return within(all, { start: first && first.end > start ? first.start : start, end });
    });
    return holes.length > 0
      ? mergeUnknown(holes.map(({ cause }) => unknownType(cause.kind, cause.subject)))
      : unknownType("template");
  }

  /** The placeholder for what a template puts at the node. */
  hole(node: syntax.Node, inputs: readonly Expression[] = [], kind?: "gaps" | "clauses"): Opaque {
    return opaque(node, TEMPLATE_HOLE, inputs, this.holeType(node, kind));
  }

  /** Whether a list of names or definitions has a template tag, which may stand for any number of them. */
  hasTag(span: Span | undefined): boolean {
    return span !== undefined && within(this.file?.template?.tags ?? [], span).length > 0;
  }

  supports(type: Type, capability: Capability): boolean {
    return supports(type, capability, this.options.dialect);
  }

  /** Reports an error and returns a placeholder of unknown type, so that one mistake gives one error. */
  fail(rule: AnalysisRule, node: syntax.Node, message: string): Opaque {
    this.report(rule, node, message);
    return opaque(node, "an expression with an error", [], INVALID);
  }
}

export function opaque(
  node: syntax.Node,
  what: string,
  inputs: readonly Expression[] = [],
  type: Type = unknownType("unmodelled", what),
): Opaque {
  return { kind: "Opaque", type, syntax: node, what, inputs };
}

/** The description of the placeholder for the columns of a table without a schema. */
export const UNKNOWN_COLUMNS = "columns that are not known";

export const UNKNOWN_ROW = "a row of a table without a schema";

export const UNKNOWN_SUBSCRIPT = "a subscript of a value of unknown type";

export const TEMPLATE_HOLE = "a template tag whose output is not known";

/** The placeholder for the unknown columns that the values stand for. */
export function unknownColumnsOf(
  node: syntax.Node,
  values: readonly Expression[],
  type = mergeUnknown(values.map((value) => value.type)),
): Binding {
  const value = opaque(node, UNKNOWN_COLUMNS, values, type);
  return { column: newColumn(undefined, type, value), value };
}
