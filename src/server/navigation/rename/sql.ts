// The edits to SQL, and the uses in SQL that a rename cannot follow.

import { itemsNamed, rowOf } from "../../../analyze/names.ts";
import type { Expression } from "../../../analyze/resolved/expression.ts";
import type { Output } from "../../../analyze/resolved/index.ts";
import { contains, type Span, textOf } from "../../../base/span.ts";
import { lastPart } from "../../../catalog/catalog.ts";
import { displayTableName } from "../../../catalog/references.ts";
import { findColumn, type Table, unknownTable } from "../../../catalog/table.ts";
import { quoteName } from "../../../syntax/escapes.ts";
import { implicitAlias, pathParts, sameName, stringValue } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { walkWithAncestors } from "../../../syntax/walk.ts";
import { literalOriginOf, originOf } from "../../source-file.ts";
import type { Entity } from "../entities.ts";
import { memberKey, type Mention, type Mentions } from "../mentions.ts";
import { findWord, hasWord } from "../words.ts";
import type { Plan } from "./plan.ts";

/** The nodes in which a name is no column, alias or CTE. */
const OTHER_NAMES: ReadonlySet<syntax.Node["kind"]> = new Set([
  "Parameter",
  "SystemVariable",
  "TypeField",
  "NamedWindow",
  "Over",
  "WindowSpecification",
  "Labeled",
  "Break",
  "Continue",
  "Language",
  "NamedConstraint",
  "JoinedName",
  "NamePiece",
]);

/** The nodes whose paths name columns. Any other path names a table, a type or the like. */
const COLUMN_PATHS: ReadonlySet<syntax.Node["kind"]> = new Set([
  "Unpivot",
  "UnpivotColumns",
  "Privilege",
  "Setting",
  "PartChange",
]);

/** It lists a table's columns as they then are, and so follows a rename by itself. */
const STAR_MACRO = "dbt_utils.star";

export class SqlRenamer {
  private readonly byNode: ReadonlyMap<syntax.Node, Mention>;

  constructor(
    private readonly plan: Plan,
    private readonly mentions: Mentions,
  ) {
    this.byNode = new Map(mentions.all().map((mention) => [mention.node, mention]));
  }

  run(): void {
    this.checkText();
    for (const statement of this.mentions.analysis.file.statements)
      walkWithAncestors(statement, (node, ancestors) => {
        if (node.kind === "StringLiteral") this.checkString(node, ancestors);
        if (node.kind === "Identifier") this.checkRow(node, ancestors);
        if (node.kind === "Identifier" && sameName(node.name, this.plan.oldName))
          this.rename(node, ancestors);
      });
    this.checkResults();
  }

  private refuse(reason: string, span: Span): never {
    return this.plan.refuse(reason, this.mentions.file, originOf(this.mentions.analysis, span));
  }

  /** Table functions such as GAP_FILL, and some options, take the name of a column in a string. */
  private checkString(node: syntax.StringLiteral, ancestors: readonly syntax.Node[]): void {
    const owner = ancestors.findLast(
      ({ kind }) => kind === "Query" || kind === "TableCall" || kind === "Option",
    );
    const takesNames =
      owner?.kind === "Option"
        ? !/^(description|friendly_name|labels)$/i.test(owner.name.name)
        : owner?.kind === "TableCall";
    if (takesNames && hasWord(stringValue(node), this.plan.oldName))
      this.refuse("this string may name it", node);
  }

  private checkText(): void {
    const { file } = this.mentions.analysis;
    const words = findWord(file.source, this.plan.oldName);
    const error = file.findings.find(({ severity }) => severity === "error");
    if (error && words.length > 0) this.refuse("a file that has the name has a syntax error", error.span);
    const inString = file.nodes.has("ExecuteImmediate")
      ? words.find((word) => file.nodes.ofKind("StringLiteral").some((literal) => contains(literal, word)))
      : undefined;
    if (inString) this.refuse("EXECUTE IMMEDIATE may run this string, which has the name", inString);
  }

  private rename(node: syntax.Identifier, ancestors: readonly syntax.Node[]): void {
    const { plan, mentions } = this;
    const parent = ancestors.at(-1);
    const mention =
      this.byNode.get(node) ??
      (parent?.kind === "Path" && parent.parts.length === 1 ? this.byNode.get(parent) : undefined);
    if (!mention) {
      if (!this.isOtherName(node, ancestors)) this.refuse("what the name refers to here is not known", node);
      return;
    }
    for (const entity of mention.entities) this.checkKnown(entity, node);
    if (!plan.search.matches(mention, mentions)) return;
    if (mentions.analysis.rendering?.sql.segmentAt(node.start)?.via?.name === STAR_MACRO) return;
    const span = literalOriginOf(mentions.analysis, node);
    if (!span || mentions.file.workspace.isScript(mentions.file.path))
      this.refuse("a tag, a macro or a script writes the name", node);
    if (ancestors.some(({ kind }) => kind === "Unpivot") && parent?.kind === "Path")
      this.refuse("UNPIVOT turns the name into a value", node);
    if (
      parent?.kind === "Alias" &&
      ancestors.at(-2)?.kind === "SelectItem" &&
      ancestors.at(-3)?.kind === "Pivot"
    )
      this.refuse("PIVOT builds the names of its columns from it", node);
    if (
      mention.isDeclaration &&
      mention.entities[0]?.kind === "member" &&
      mentions.file.environment().history
    )
      this.refuse("a migration declares it, and may have run already: add one with RENAME COLUMN", node);
    const kept = namesField(node, ancestors) ? ` AS ${textOf(mentions.file.text, span)}` : "";
    plan.edit(mentions.file, span, quoteName(plan.newName) + kept);
  }

  /** Whether a name that the analyzer has not looked up is that of a function, a table, a date part or the like. */
  private isOtherName(node: syntax.Identifier, ancestors: readonly syntax.Node[]): boolean {
    const index = ancestors.findLastIndex(({ kind }) => kind !== "FieldAccess" && kind !== "Path");
    const [owner, child = node] = [ancestors[index], ancestors[index + 1]];
    if (!owner) return false;
    if (child.kind === "Path") return !COLUMN_PATHS.has(owner.kind);
    if (this.byNode.has(child)) return true;
    switch (owner.kind) {
      case "Call":
      case "Extract":
      case "IntervalExpression":
        return (
          this.mentions.analysis.resolutions.expressions.has(owner) ||
          (owner.kind === "Call" && owner.callee === child)
        );
      case "NamedArgument":
      case "Option":
      case "HintEntry":
        return owner.name === node;
      default:
        return OTHER_NAMES.has(owner.kind);
    }
  }

  private checkKnown(entity: Entity, node: syntax.Identifier): void {
    const { search } = this.plan;
    const key = this.mentions.keyOf(entity);
    if (key === undefined) {
      // A field of JSON or of a protocol buffer is none of ours.
      const referents = this.mentions.analysis.resolutions.referents.get(node) ?? [];
      if (referents.every((own) => own.kind === "value" && isForeignField(own.value))) return;
      this.refuse("what the name refers to here is not known", node);
    }
    if (entity.kind !== "member" || search.found.has(key)) return;
    const { table, path } = entity;
    const part = lastPart(table.name);
    const mayBeOurs = (own: Table): boolean =>
      part.endsWith("*")
        ? lastPart(own.name).startsWith(part.slice(0, -1))
        : !findColumn(table, path[0] ?? "") && (hasHole(part) || part === lastPart(own.name));
    if (
      search.suspects.has(key) ||
      [...search.tables].some(([own, other]) => own !== this.mentions.keyOfTable(table) && mayBeOurs(other))
    )
      this.refuse(
        `${displayTableName(table.name)} may have it from there, but its columns are not all known`,
        node,
      );
  }

  private hasRenamed(outputs: readonly Output[]): boolean {
    const { plan, mentions } = this;
    return itemsNamed(outputs, plan.oldName).some(({ column }) =>
      plan.search.matches(mentions.tracer.ofColumn(column), mentions),
    );
  }

  /** A table's alias as a value is a struct, whose fields have the names of the columns. */
  private checkRow(node: syntax.Identifier, ancestors: readonly syntax.Node[]): void {
    const [referent] = this.mentions.analysis.resolutions.referents.get(node) ?? [];
    const isQualifier = ["FieldAccess", "SelectStar", "Path"].includes(ancestors.at(-1)?.kind ?? "");
    if (
      referent?.kind === "range" &&
      !isQualifier &&
      !rowOf(referent.range.names) &&
      this.hasRenamed(referent.range.names.columns)
    )
      this.refuse(`${node.name} is used as a whole row, in which the name is that of a field`, node);
  }

  private checkResults(): void {
    const { oldName, newName, search } = this.plan;
    const { file, resolutions, rendering } = this.mentions.analysis;
    for (const node of file.nodes.ofKind("Query")) {
      const outputs = resolutions.queries.get(node)?.outputs ?? [];
      if (!sameName(oldName, newName) && this.hasRenamed(outputs) && itemsNamed(outputs, newName).length > 0)
        this.refuse(`this query already has a column ${newName}`, node.body);
    }
    for (const { as, items } of file.nodes.ofKind("SelectClause")) {
      const star = as && items.find(({ kind }) => kind === "SelectStar");
      const [, select] = (star && [...resolutions.selects].find(([own]) => contains(own, star))) ?? [];
      if (star && this.hasRenamed(select?.list.items ?? []))
        this.refuse("this * makes it a field of a struct", star);
    }
    for (const { body } of file.nodes.ofKind("CreateTableFunction"))
      if (
        body?.kind === "AsQuery" &&
        body.query.kind === "Query" &&
        this.hasRenamed(resolutions.queries.get(body.query)?.outputs ?? [])
      )
        this.refuse("a table function returns it, and its callers are not followed", body);
    const { table, configuredColumns = [] } = rendering?.output ?? {};
    const setting = configuredColumns.find(({ name }) => sameName(name.split(".")[0], oldName));
    if (
      table &&
      setting &&
      search.found.has(memberKey(this.mentions.keyOfTable(unknownTable(table)), [oldName]))
    )
      this.plan.refuse(`the model's ${setting.setting} names it`, this.mentions.file, setting.span);
  }
}

function isForeignField(value: Expression): boolean {
  return value.kind === "Call" || (value.kind === "GetField" && value.base.type.kind === "PROTO");
}

/** Whether the identifier is the implicit name of a struct's field, which keeps that name. */
function namesField(node: syntax.Identifier, ancestors: readonly syntax.Node[]): boolean {
  const index = ancestors.findLastIndex((own) => implicitAlias(own) !== node);
  const [owner, clause] = [ancestors[index], ancestors[index - 1]];
  if (owner?.kind === "StructConstructor") return !owner.type;
  return (
    owner?.kind === "SelectItem" &&
    !owner.alias &&
    clause?.kind === "SelectClause" &&
    !!clause.as &&
    !sameName(clause.as.name && pathParts(clause.as.name).join(), "VALUE")
  );
}
