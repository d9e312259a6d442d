import { expect } from "chai";
import { checkIn } from "../../src/api/lint.ts";
import { MemoryFileSystem } from "../../src/workspace/memory-file-system.ts";
import { Workspaces } from "../../src/workspace/workspaces.ts";

function open(files, config = "dialect: spanner") {
  const all = { "zetashift.yaml": config, ...files };
  const system = new MemoryFileSystem(
    Object.fromEntries(Object.entries(all).map(([path, text]) => [`/r/${path}`, text])),
  );
  const workspaces = new Workspaces({ files: system }, {});
  const errorsOf = (path) =>
    checkIn(workspaces.of(`/r/${path}`).environmentFor(`/r/${path}`), all[path], {})
      .diagnostics.filter(({ severity }) => severity === "error")
      .map(({ message }) => `${path}: ${message.split(/[;\n]/)[0]}`);
  return {
    errors: () =>
      Object.keys(all)
        .filter((path) => path.endsWith(".sql"))
        .flatMap(errorsOf),
    write(path, text) {
      system.write(`/r/${path}`, (all[path] = text));
      workspaces.invalidate(`/r/${path}`);
    },
  };
}

const errors = (files, config) => open(files, config).errors();

const CREATE = "CREATE TABLE Boat (Id INT64, Mast INT64) PRIMARY KEY (Id);";
const USE = "UPDATE Boat SET Mast = 1 WHERE TRUE;";
const DROP = "ALTER TABLE Boat DROP COLUMN Mast;";
const QUERY = { "q.sql": "SELECT Id, Mast FROM Boat" };
const GONE = ["q.sql: Unknown name Mast"];
const steps = ([first, second, third]) => ({ [first]: CREATE, [second]: USE, [third]: DROP });

describe("a folder of migrations", () => {
  for (const [tool, paths] of Object.entries({
    wrench: ["db/000001.sql", "db/000002_use.sql", "db/000010.sql"],
    "golang-migrate": ["db/9_a.up.sql", "db/10_b.up.sql", "db/100_c.up.sql"],
    Flyway: ["db/V1_9__a.sql", "db/V1.10__b.sql", "db/V2__c.sql"],
    "plain numbers": ["migrations/9_a.sql", "migrations/10_b.sql", "migrations/11-c.sql"],
    "a folder for each": ["db/9_a/up.sql", "db/10_b/up.sql", "db/11_c/up.sql"],
  }))
    it(`is replayed in the order of ${tool}`, () =>
      expect(errors({ ...steps(paths), ...QUERY })).to.eql(GONE));

  const WRENCH = steps(["db/migrations/000001.sql", "db/migrations/000002.sql", "db/migrations/000003.sql"]);

  it("checks a migration against the schema before it", () =>
    expect(
      errors({
        "db/000001.sql": CREATE,
        "db/000002.sql": "UPDATE Boat SET Keel = 1 WHERE TRUE",
        "db/000003.sql": "ALTER TABLE Boat ADD COLUMN Keel INT64",
        "db/000004.sql": "UPDATE Boat SET Keel = 1 WHERE TRUE",
      }),
    ).to.eql(["db/000002.sql: Unknown name Keel"]));

  it("checks an undo against the schema after its migration, and does not run it", () =>
    expect(
      errors({
        "db/1_a.up.sql": CREATE,
        "db/1_a.down.sql": `${USE} DROP TABLE Boat`,
        "db/2_b.up.sql": DROP,
        "db/2_b.down.sql": `${USE} ALTER TABLE Boat ADD COLUMN Mast INT64`,
        ...QUERY,
      }),
    ).to.eql(["db/2_b.down.sql: Unknown name Mast", ...GONE]));

  it("runs only the way up of a file with both", () =>
    expect(
      errors({
        "db/1_a.sql": `-- +goose Up\n${CREATE}\n-- +goose Down\nDROP TABLE Boat;`,
        "db/2_b.sql": `-- +goose Up\n${DROP}\n-- +goose Down\nALTER TABLE Boat ADD COLUMN Mast INT64;`,
        ...QUERY,
      }),
    ).to.eql(GONE));

  it("knows swapped and dropped tables", () =>
    expect(
      errors({
        "db/000001.sql": `${CREATE} CREATE TABLE Next (Code INT64) PRIMARY KEY (Code)`,
        "db/000002.sql": "RENAME TABLE Boat TO Old, Next TO Boat",
        "db/000003.sql": "DROP TABLE Old",
        "q.sql": "SELECT Code, Mast FROM Boat; SELECT 1 FROM Old",
      }),
    ).to.eql([...GONE, "q.sql: The table Old no longer exists after the migration 000003.sql"]));

  it("gives the statements before a migration to the checks", () => {
    const files = new MemoryFileSystem({
      "/r/zetashift.yaml": "",
      "/r/000001.sql": CREATE + USE + DROP,
      "/r/000002.sql": "",
    });
    const workspace = new Workspaces({ files }, {}).of("/r/000002.sql");
    expect(
      workspace
        .environmentFor("/r/000002.sql")
        .history()
        .map(({ kind }) => kind),
    ).to.eql(["CreateTable", "Alter"]);
    expect(workspace.environmentFor("/r/q.sql").history).to.equal(undefined);
  });

  for (const [state, dump] of Object.entries({
    current: "CREATE TABLE Boat (Id INT64) PRIMARY KEY (Id)",
    outdated: CREATE,
  })) {
    it(`is not misled by a dump that is ${state}`, () =>
      expect(errors({ ...WRENCH, "db/schema.sql": dump, ...QUERY })).to.eql(GONE));

    it(`starts from a dump that is ${state}`, () =>
      expect(
        errors({
          "db/schema.sql": dump,
          "db/migrations/000001.sql": USE,
          "db/migrations/000002.sql": DROP,
          ...QUERY,
        }),
      ).to.eql(GONE));
  }

  it("trusts neither where the dump has a column that no migration knows", () =>
    expect(
      errors({
        ...WRENCH,
        "db/schema.sql": "CREATE TABLE Boat (Id INT64, Keel INT64) PRIMARY KEY (Id)",
        "q.sql": "SELECT Keel FROM Boat",
      }),
    ).to.eql([]));

  it("is replayed even if it is named as the schema", () =>
    expect(errors({ ...WRENCH, ...QUERY }, "dialect: spanner\nschemas: [db/migrations]")).to.eql(GONE));

  it("stays apart from another database's", () =>
    expect(
      errors({
        ...WRENCH,
        "db/q.sql": QUERY["q.sql"],
        "shop/migrations/000001.sql": CREATE,
        "shop/migrations/000002.sql": USE,
        "shop/q.sql": QUERY["q.sql"],
        ...QUERY,
      }),
    ).to.eql(["db/q.sql: Unknown name Mast"]));

  for (const [what, files] of Object.entries({
    "the steps of an analysis": steps(["steps/01_a.sql", "steps/02_b.sql", "steps/03_c.sql"]),
    "a tutorial on moving data": steps([
      "data-migration/1_a.sql",
      "data-migration/2_b.sql",
      "data-migration/3_c.sql",
    ]),
    "files of one number": { ...WRENCH, "db/migrations/000003_too.sql": "" },
    "a program among the files": { ...WRENCH, "db/migrations/000004_fill.go": "" },
  }))
    it(`is not made of ${what}`, () => expect(errors({ ...files, ...QUERY })).to.eql([]));

  it("knows nothing of a table that it changes in SQL that cannot be read", () =>
    expect(
      errors({
        ...WRENCH,
        "db/migrations/000004.sql": "ALTER TABLE Boat ADD COLUMN Mast INT64 AFTER Id",
        ...QUERY,
      }).map((error) => error.split(":")[0]),
    ).to.eql(["db/migrations/000004.sql"]));

  it("follows BigQuery's columns, views and functions", () =>
    expect(
      errors(
        {
          "V1__a.sql":
            "CREATE TABLE t (a INT64); CREATE VIEW v AS SELECT * FROM t; CREATE FUNCTION d.f(x INT64) AS (x)",
          "V2__b.sql":
            "SELECT d.f(a) FROM d.v; ALTER TABLE d.t RENAME COLUMN a TO b; ALTER TABLE t ADD COLUMN c DATE",
          "V3__c.sql": "CREATE OR REPLACE FUNCTION d.f(x DATE) AS (x); SELECT d.f(c) FROM t",
          "R__w.sql": "CREATE OR REPLACE VIEW w AS SELECT b, c FROM p.d.t",
          "q.sql": "SELECT a, b, d.f(c) FROM v; SELECT b FROM w",
        },
        "dialect: bigquery\nproject: p\ndataset: d\nstrict: true",
      ),
    ).to.eql(["q.sql: Unknown name a"]));

  it("is not made of files that define tables by their paths", () =>
    expect(
      errors(
        {
          "migrations/1_flows.sql": "SELECT 1 AS a",
          "migrations/2_sums.sql": "SELECT a, b FROM d.`1_flows`",
        },
        "dialect: bigquery\nstrict: true\ntables: [{ path: 'migrations/{table}.sql', dataset: d }]",
      ),
    ).to.eql(["migrations/2_sums.sql: Unknown name b"]));

  it("follows changes to its files", () => {
    const repository = open({
      ...WRENCH,
      ...QUERY,
      "v.sql": "CREATE VIEW V SQL SECURITY INVOKER AS SELECT b.Id FROM Boat b",
    });
    expect(repository.errors()).to.eql(GONE);
    repository.write("db/migrations/000003.sql", "");
    expect(repository.errors()).to.eql([]);
    repository.write("db/migrations/000004.sql", DROP);
    expect(repository.errors()).to.eql(GONE);
  });
});

describe("Liquibase's changelog", () => {
  const SQL = { ...steps(["src/db/sql/c.sql", "src/db/sql/b.sql", "src/db/sql/a.sql"]), ...QUERY };
  const xml = (extra = "") => `<?xml version="1.0"?><databaseChangeLog>
    <!-- <include file="db/sql/a.sql"/> -->
    <include file="db/sql/c.sql"/>
    <changeSet id="1" author="me">
      <sqlFile path="sql/b.sql" relativeToChangelogFile="true"/>
      <rollback><dropTable tableName="Boat"/></rollback>
    </changeSet>
    <include file="classpath:/db/sql/a.sql"/>${extra}
  </databaseChangeLog>`;

  it("orders files in XML", () => expect(errors({ ...SQL, "src/db/changelog.xml": xml() })).to.eql(GONE));

  it("orders files in YAML, at any depth", () =>
    expect(
      errors({
        ...steps(["db/z.sql", "db/more/a.sql", "db/more/b.sql"]),
        ...QUERY,
        "db/changelog.yaml":
          "databaseChangeLog:\n- include: { file: db/z.sql }\n- include: { file: db/changelog-2.yaml }",
        "db/changelog-2.yaml": "databaseChangeLog:\n- includeAll: { path: db/more/ }",
      }),
    ).to.eql(GONE));

  it("is not replayed if it has changes of its own", () =>
    expect(
      errors({
        ...SQL,
        "src/db/changelog.xml": xml('<changeSet id="2"><addColumn tableName="Boat"/></changeSet>'),
      }),
    ).to.eql([]));
});
