// `ref` and `source`: they find other nodes of the project, and record which tables the rendered SQL names.

import type { Finding } from "../../base/diagnostic.ts";
import type { Span } from "../../base/span.ts";
import { didYouMean } from "../../base/spelling.ts";
import { nameKey } from "../../catalog/catalog.ts";
import { modelName, sourceName } from "../../catalog/readers/dbt.ts";
import { spellHoles } from "../holes.ts";
import { asString, known, toText } from "../jinja/conversions.ts";
import { JinjaError } from "../jinja/errors.ts";
import { type CallArguments, toValue, type Value } from "../jinja/values.ts";
import { UNKNOWN_REF } from "../rendering.ts";
import type { Execution, ParsedNode } from "./context.ts";
import type { DbtNode, DbtProject } from "./project.ts";
import { Relation, type RelationPath } from "./relations.ts";

export class References {
  /** See `Rendering.tables`. */
  readonly tables = new Map<string, readonly string[]>();
  readonly findings: Finding[] = [];
  /** The nodes that `ref` and `source` have given. */
  readonly referenced = new Set<DbtNode>();

  constructor(
    private readonly project: DbtProject,
    private readonly node: DbtNode,
    private readonly execution: Execution | undefined,
    private readonly assumed: RelationPath,
  ) {}

  ref({ positional, keywords, site }: CallArguments): Value {
    const [name, packageName] = positional.map((item) => asString(toValue(item))).reverse();
    if (name === undefined) throw new JinjaError("ref() needs a name");
    if (!this.execution) return this.relationOf(this.node);
    const given = known(toValue(keywords.get("version") ?? keywords.get("v") ?? null));
    const version = given === null ? undefined : toText(given);
    const candidates = this.project.findRef(name, packageName, version, this.node.packageName);
    const withStatus = (status: ParsedNode["status"]): DbtNode | undefined =>
      candidates.find((node) => this.parsed(node)?.status === status);
    // A unit test gives the rows of a model, and so needs none that is built.
    const node =
      withStatus("enabled") ?? withStatus("dormant") ?? (this.execution.overrides && withStatus("disabled"));
    if (node) return this.relationOf(node);
    const label =
      [packageName, name].filter(Boolean).join(".") + (version === undefined ? "" : ` in version ${version}`);
    const absent = this.relationAt(
      { schema: packageName ?? this.project.name, identifier: name },
      modelName(name),
    );
    if (candidates.length > 0) return this.missing(absent, site, `The model ${label} is disabled`, "");
    const names = this.project.refNames().filter((other) => other !== name);
    return this.missing(
      absent,
      site,
      `The project has no model, seed or snapshot ${label}`,
      didYouMean(name, names),
    );
  }

  source({ positional, site }: CallArguments): Value {
    const [group, tableName] = positional.map((item) => asString(toValue(item)));
    if (group === undefined || tableName === undefined) throw new JinjaError("source() needs two names");
    if (!this.execution) return this.relationOf(this.node);
    const node = this.project.findSource(group, tableName, this.node.packageName);
    if (node) return this.relationOf(node);
    const label = `${group}.${tableName}`;
    return this.missing(
      this.relationAt({ schema: group, identifier: tableName }, sourceName(group, tableName)),
      site,
      `The project has no source ${label}`,
      didYouMean(label, this.project.sourceNames()),
    );
  }

  /** A package that is not installed may have what is missing, so then only a likely misspelling is reported. */
  private missing(relation: Relation, span: Span, message: string, suggestion: string): Relation {
    const { isComplete } = this.project;
    if (isComplete || suggestion)
      this.findings.push({
        rule: UNKNOWN_REF,
        severity: isComplete ? "error" : "warning",
        message: message + suggestion,
        span,
      });
    return relation;
  }

  /** The cache takes it that a rendering learns no more than this from the text of another node. */
  private parsed(node: DbtNode): Pick<ParsedNode, "status" | "path" | "materialized"> | undefined {
    if (node !== this.node) this.project.use(node);
    return this.execution?.parse(node);
  }

  relationOf(node: DbtNode): Relation {
    const { path = { ...this.assumed, identifier: node.name }, materialized } = this.parsed(node) ?? {};
    if (node !== this.node) this.referenced.add(node);
    return this.relationAt(path, node.table, materialized);
  }

  private relationAt(path: RelationPath, table: readonly string[], materialized?: string): Relation {
    return new Relation(path, {
      table,
      materialized,
      onPrint: (parts) => {
        const name = parts.map(spellHoles);
        // Two tables may look alike only since their names have holes. Then neither is known.
        const isAmbiguous = nameKey(this.tables.get(nameKey(name)) ?? table) !== nameKey(table);
        this.tables.set(nameKey(name), isAmbiguous ? name : table);
      },
    });
  }
}
