import { readFileSync, rmSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { itHolds } from "./hold.ts";
import { TREE_MUTATIONS, mutants, VALUE_MUTATIONS, TEXT_MUTATIONS } from "./mutants.ts";
import { DATAFORM, DBT } from "./templates.ts";

const TEMPLATE_COMMANDS = [
  "lint --fix",
  "lint --coverage",
  "render --all",
  "migrate --target portable",
  "transpile --to duckdb",
  "lineage",
];
const COMMANDS = {
  tags: ["lint", "tags plan --data data", "tags plan --data data --format catalog", "migrate", "lineage"],
  routines: ["lint --fix", "migrate", "routines import", "routines export"],
  dbt: ["test", "run models/totals.sql", ...TEMPLATE_COMMANDS],
  dataform: ["test", "run definitions/totals.sqlx", ...TEMPLATE_COMMANDS],
};

const readFixture = (name) =>
  Object.fromEntries(
    globSync("**", { cwd: `fixtures/${name}` })
      .sort()
      .map((path) => [path, readFileSync(`fixtures/${name}/${path}`, "utf8")]),
  );
const FILES = { tags: readFixture("tags"), routines: readFixture("routines"), dbt: DBT, dataform: DATAFORM };

const damagedProjects = fc.oneof(
  ...Object.entries(COMMANDS).flatMap(([fixture, commands]) =>
    Object.entries(FILES[fixture]).map(([path, text]) =>
      fc.record({
        fixture: fc.constant(fixture),
        command: fc.constantFrom(...commands),
        path: fc.constant(path),
        text: mutants(
          [text],
          path.endsWith(".sql") ? TREE_MUTATIONS : [...TEXT_MUTATIONS.slice(3), ...VALUE_MUTATIONS],
        ),
      }),
    ),
  ),
);

describe("fuzzing", () => {
  inScratchFolder();

  itHolds("every command survives a project with a mutated file", {
    runs: 20,
    inputs: [damagedProjects],
    async check({ fixture, command, path, text }) {
      for (const old of globSync("*", { onlyFiles: false, expandDirectories: false }))
        rmSync(old, { recursive: true });
      writeFiles({ ...FILES[fixture], [path]: text });
      const { err } = await zetashift(...command.split(" "), "--no-cache");
      expect(err).to.not.match(/Internal error|unknown option/);
    },
  });
});
