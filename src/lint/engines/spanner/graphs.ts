// CREATE PROPERTY GRAPH.

import { getOrCompute } from "../../../base/collections.ts";
import type { Span } from "../../../base/span.ts";
import { isBareBuiltIn } from "../../../functions/index.ts";
import { implicitName, sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants, findKind } from "../../../syntax/walk.ts";
import type { RuleContext, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { checkColumnsExist, describeType, onSteps, repeatedNames, sameType } from "./changes.ts";
import { PORTS } from "./examples.ts";
import {
  type Column,
  type DeclaredType,
  findColumn,
  hasName,
  type Name,
  type Table,
} from "./schema/objects.ts";
import { nameOf } from "./schema/reads.ts";

const PAGE = "reference/standard-sql/graph-schema-statements";
const LEGS = "EDGE TABLES (Legs SOURCE KEY (A) REFERENCES Ports DESTINATION KEY (B) REFERENCES";

interface Element {
  /** Its alias, or the name of its table. */
  readonly name: Name;
  readonly isEdge: boolean;
  readonly table: Table | undefined;
  readonly clauses: readonly syntax.Setting[];
}

interface Property extends Name {
  readonly column: Column | undefined;
}

interface Label extends Name {
  /** `undefined` if they are not known. */
  readonly properties: readonly Property[] | undefined;
}

function onGraphs(visit: Visit<readonly Element[]>): (context: RuleContext) => void {
  return onSteps(({ node, before }, context) => {
    if (node.kind !== "CreateObject" || node.object !== "PROPERTY GRAPH") return;
    const elements = settingsIn(node.clauses).flatMap(({ words, values }) =>
      values.flatMap((value): Element[] => {
        if (value.kind !== "GraphElementDefinition" || value.name?.kind !== "Path") return [];
        const table = nameOf(value.name);
        return [
          {
            name: value.alias?.name ?? table,
            isEdge: words === "EDGE TABLES",
            table: before.queriedTable(table.name),
            clauses: settingsIn(value.clauses),
          },
        ];
      }),
    );
    visit(elements, context);
  });
}

function settingsIn(nodes: readonly syntax.Node[]): syntax.Setting[] {
  return nodes.filter((node) => node.kind === "Setting");
}

function columnsIn(clause: syntax.Setting | undefined): readonly syntax.Identifier[] | undefined {
  return clause && findKind(clause.values, "ColumnList")?.names;
}

function keyOfElement({ clauses, table }: Element): readonly Name[] | undefined {
  return columnsIn(clauses.find(({ words }) => words === "KEY")) ?? (table?.isOpen ? undefined : table?.key);
}

function checkEndpoint(edge: Element, words: string, nodes: readonly Element[], context: RuleContext): void {
  const clause = edge.clauses.find((other) => other.words === words);
  const reference = clause && findKind(clause.values, "Setting");
  const path = reference && findKind(reference.values, "Path");
  if (!path) return context.report(edge.name, `An edge table needs a ${words}`);
  const { name } = nameOf(path);
  const node = nodes.find(
    (other) => sameName(other.name.name, name) || sameName(other.name.name.split(".").at(-1), name),
  );
  if (!node) return context.report(path, `The graph has no node table ${name}`);
  checkColumnsExist(columnsIn(reference) ?? [], node.table, "any case", context);
  const [own = [], referenced] = [columnsIn(clause), columnsIn(reference) ?? keyOfElement(node)];
  if (referenced && own.length !== referenced.length)
    context.report(
      clause,
      `${words} needs as many columns as it references: ${referenced.length}, not ${own.length}`,
    );
}

function propertiesOf(
  clause: syntax.Setting | undefined,
  table: Table | undefined,
  at: Span,
): Property[] | undefined {
  if (clause?.words === "NO PROPERTIES") return [];
  if (clause?.words === "PROPERTIES")
    return clause.values.flatMap((item) => {
      if (item.kind !== "GraphProperty") return [];
      const [value, alias] =
        item.value.kind === "Aliased" ? [item.value.value, item.value.alias.name] : [item.value];
      const name = alias ?? (value.kind === "Identifier" ? value : undefined);
      return name
        ? { ...name, column: value.kind === "Identifier" ? findColumn(table, value.name) : undefined }
        : [];
    });
  if (!table || table.isOpen) return undefined;
  const excepted = clause ? descendants(clause, "Identifier") : [];
  return [...table.columns.values()].flatMap((column) =>
    column.isHidden || hasName(excepted, column.name)
      ? []
      : { name: column.name, column, start: at.start, end: at.end },
  );
}

function labelsOf({ name, clauses, table }: Element): Label[] {
  const labels = clauses.filter(({ words }) => words === "LABEL" || words === "DEFAULT LABEL");
  const own = clauses.find(({ words }) => words.includes("PROPERTIES") && words !== "DYNAMIC PROPERTIES");
  if (labels.length === 0) return [{ ...name, properties: propertiesOf(own, table, name) }];
  return labels.map((label) => ({
    ...(findKind(label.values, "Identifier") ?? { ...label, name: name.name }),
    properties: propertiesOf(findKind(label.values, "Setting"), table, label),
  }));
}

export const GRAPH_CHECKS: readonly EngineCheck[] = [
  {
    name: "graph-elements",
    rule: "The elements of a graph have distinct names, and each edge has a source and a destination among its node tables, with as many columns.",
    page: PAGE,
    bad: `CREATE PROPERTY GRAPH Routes NODE TABLES (Ports) ${LEGS} Harbours)`,
    good: `CREATE PROPERTY GRAPH Routes NODE TABLES (Ports) ${LEGS} Ports)`,
    file: onGraphs((elements, context) => {
      for (const name of repeatedNames(elements.map(({ name }) => name)))
        context.report(name, `The graph already has an element ${name.name}; give this one an alias`);
      const nodes = elements.filter(({ isEdge }) => !isEdge);
      for (const edge of elements.filter(({ isEdge }) => isEdge))
        for (const words of ["SOURCE KEY", "DESTINATION KEY"]) checkEndpoint(edge, words, nodes, context);
    }),
  },
  {
    name: "graph-columns",
    rule: "The keys and properties of a graph's element are columns of its table.",
    page: PAGE,
    bad: `${PORTS} CREATE PROPERTY GRAPH Routes NODE TABLES (Ports KEY (Id))`,
    good: `${PORTS} CREATE PROPERTY GRAPH Routes NODE TABLES (Ports KEY (PortId))`,
    file: onGraphs((elements, context) => {
      for (const { clauses, table } of elements) {
        const keys = clauses.map((clause) => columnsIn(clause) ?? []);
        for (const name of keys.flatMap(repeatedNames))
          context.report(name, `The key already has the column ${name.name}`);
        const values = clauses
          .flatMap((clause) => descendants(clause, "GraphProperty"))
          .map(({ value }) => value);
        const dynamic = clauses.flatMap(({ words, values }) => (words.startsWith("DYNAMIC") ? values : []));
        const columns = [
          ...values.map((value) => (value.kind === "Aliased" ? value.value : value)),
          ...dynamic,
        ].filter((value) => value.kind === "Identifier");
        checkColumnsExist(
          [...keys.flat(), ...columns.filter(({ name }) => !isBareBuiltIn(name))],
          table,
          "any case",
          context,
        );
        for (const value of values)
          if (value.kind !== "Aliased" && !implicitName(value))
            context.report(value, "A property that is not a column needs a name: add AS");
      }
    }),
  },
  {
    name: "graph-labels",
    rule: "An element has each label once and a label each property once. Labels of one name have the same properties, and properties of one name the same type.",
    page: PAGE,
    bad: "CREATE PROPERTY GRAPH Routes NODE TABLES (Ports LABEL Place PROPERTIES (Name), Seas LABEL Place PROPERTIES (Depth))",
    good: "CREATE PROPERTY GRAPH Routes NODE TABLES (Ports LABEL Place PROPERTIES (Name), Seas LABEL Place PROPERTIES (Name))",
    file: onGraphs((elements, { report }) => {
      const [shapes, types] = [new Map<string, string>(), new Map<string, DeclaredType>()];
      for (const labels of elements.map(labelsOf)) {
        const repeats = repeatedNames(labels);
        for (const label of labels) {
          if (repeats.includes(label))
            return report(label, `The element already has the label ${label.name}`);
          if (!label.properties) continue;
          const [twice] = repeatedNames(label.properties);
          if (twice) return report(twice, `The label already has the property ${twice.name}`);
          const shape = label.properties
            .map(({ name }) => name.toLowerCase())
            .sort()
            .join();
          if (getOrCompute(shapes, label.name.toLowerCase(), () => shape) !== shape)
            return report(label, `The label ${label.name} has other properties in an earlier element`);
          for (const property of label.properties) {
            const type = property.column?.type;
            const first = type && getOrCompute(types, property.name.toLowerCase(), () => type);
            if (first && !sameType(first, type))
              return report(
                property,
                `The property ${property.name} is ${describeType(type)} here, but ${describeType(first)} in an earlier label`,
              );
          }
        }
      }
    }),
  },
  {
    name: "graph-dynamic-parts",
    rule: "A DYNAMIC LABEL is a STRING, of the graph's only node table or only edge table. DYNAMIC PROPERTIES are JSON.",
    page: PAGE,
    bad: `${PORTS} CREATE PROPERTY GRAPH Routes NODE TABLES (Ports DYNAMIC LABEL (Seen))`,
    good: `${PORTS} CREATE PROPERTY GRAPH Routes NODE TABLES (Ports DYNAMIC LABEL (Name))`,
    file: onGraphs((elements, { report }) => {
      for (const { clauses, table, isEdge } of elements)
        for (const clause of clauses.filter(({ words }) => words.startsWith("DYNAMIC"))) {
          const isLabel = clause.words === "DYNAMIC LABEL";
          const [type, expected] = [
            findColumn(table, findKind(clause.values, "Identifier")?.name ?? "")?.type,
            isLabel ? "STRING" : "JSON",
          ];
          if (type && type.base !== expected)
            report(clause, `${clause.words} needs a ${expected} column, not ${describeType(type)}`);
          else if (isLabel && elements.filter((other) => other.isEdge === isEdge).length > 1)
            return report(
              clause,
              `A table with a DYNAMIC LABEL must be the graph's only ${isEdge ? "edge" : "node"} table`,
            );
        }
    }),
  },
];
