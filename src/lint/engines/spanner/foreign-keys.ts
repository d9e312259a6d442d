import { sameName } from "../../../syntax/names.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { checkColumnsExist, describeType, onConstraints, repeatedNames, sameType } from "./changes.ts";
import { PORTS } from "./examples.ts";
import { isKeyType } from "./keys.ts";
import { findColumn, type ForeignKey, type Name, type Table } from "./schema/objects.ts";

const PAGE = "foreign-keys/overview";

/** The columns of one side of a foreign key. */
interface Side {
  readonly names: readonly Name[];
  readonly table: Table | undefined;
}

function onForeignKeys(
  visit: (key: ForeignKey, sides: readonly [Side, Side], context: RuleContext) => void,
): (context: RuleContext) => void {
  return onConstraints(({ constraint: key, table, before }, context) => {
    if (key.kind !== "FOREIGN KEY") return;
    const referenced = sameName(key.table.name, table.name) ? table : before.find("TABLE", key.table.name);
    visit(
      key,
      [
        { names: key.columns, table },
        { names: key.referenced, table: referenced },
      ],
      context,
    );
  });
}

export const FOREIGN_KEY_CHECKS: readonly EngineCheck[] = [
  {
    name: "foreign-key-columns",
    rule: "A foreign key names columns of the two tables, each once, and as many on both sides.",
    page: PAGE,
    bad: `${PORTS} CREATE TABLE Boats (Id INT64, FOREIGN KEY (Id) REFERENCES Ports (Id)) PRIMARY KEY (Id)`,
    good: `${PORTS} CREATE TABLE Boats (Id INT64, FOREIGN KEY (Id) REFERENCES Ports (PortId)) PRIMARY KEY (Id)`,
    file: onForeignKeys(({ node, columns, referenced }, sides, context) => {
      if (columns.length !== referenced.length)
        context.report(
          node.references.columns,
          `A foreign key must reference as many columns as it has: ${columns.length}, not ${referenced.length}`,
        );
      for (const { names, table } of sides) {
        checkColumnsExist(names, table, "exact", context);
        for (const name of repeatedNames(names))
          context.report(name, `The foreign key already has the column ${name.name}`);
      }
    }),
  },
  {
    name: "foreign-key-types",
    rule: "The columns of a foreign key have the same types on both sides, could be in a key, and do not allow commit timestamps.",
    page: PAGE,
    bad: `${PORTS} CREATE TABLE Boats (Id DATE, FOREIGN KEY (Id) REFERENCES Ports (PortId)) PRIMARY KEY (Id)`,
    good: `${PORTS} CREATE TABLE Boats (Id STRING(9), FOREIGN KEY (Id) REFERENCES Ports (Name)) PRIMARY KEY (Id)`,
    file: onForeignKeys(({ columns, referenced }, sides, { report }) => {
      if (columns.length !== referenced.length) return;
      for (const [position, at] of columns.entries()) {
        const [own, other] = sides.map(({ names, table }) => findColumn(table, names[position]?.name ?? ""));
        const unfit = [own, other].find(
          (column) => column && (!isKeyType(column.type) || column.allowsCommitTimestamp),
        );
        if (unfit) {
          const reason = unfit.allowsCommitTimestamp
            ? "allows commit timestamps"
            : `is of type ${describeType(unfit.type)}`;
          report(at, `${unfit.name} ${reason}, so it cannot be part of a foreign key`);
        } else if (own && other && !sameType(own.type, other.type))
          report(
            at,
            `${own.name} is ${describeType(own.type)}, but references ${other.name}, which is ${describeType(other.type)}`,
          );
      }
    }),
  },
  {
    name: "informational-foreign-key",
    rule: "A foreign key that is NOT ENFORCED has no ON DELETE CASCADE.",
    page: PAGE,
    bad: "ALTER TABLE Boats ADD FOREIGN KEY (Home) REFERENCES Ports (PortId) ON DELETE CASCADE NOT ENFORCED",
    good: "ALTER TABLE Boats ADD FOREIGN KEY (Home) REFERENCES Ports (PortId) NOT ENFORCED",
    file: onForeignKeys(({ node, isEnforced, cascades }, _, { report }) => {
      if (cascades && !isEnforced)
        report(node, "A foreign key that is NOT ENFORCED cannot have ON DELETE CASCADE");
    }),
  },
];
