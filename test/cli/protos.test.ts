import { readFileSync, rmSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { MemoryFileSystem } from "../../src/workspace/memory-file-system.ts";
import { Workspaces } from "../../src/workspace/workspaces.ts";
import { commitAll, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

const SET = readFileSync("fixtures/protos/mill.binpb");
const sack = (fields) =>
  `syntax = "proto3"; package mill; message Sack { ${fields} } message Bin { int64 id = 1; }`;
const REPOSITORY = {
  "zetashift.yaml": "dialect: spanner",
  "protos/sack.proto": sack("int64 lot = 1;"),
  "schema.sql": "CREATE TABLE Loads (Id INT64, Info mill.Sack) PRIMARY KEY (Id)",
  "lot.sql": "SELECT l.Info.lot FROM Loads AS l",
  "other.sql": "SELECT CAST(NULL AS mill.Bin).id",
};
const RENAMED = { "protos/sack.proto": sack("int64 batch = 1;") };

async function findings(...args) {
  const { out } = await zetashift("lint", "--format", "json", ...args);
  return JSON.parse(out).map(
    ({ file, severity, message }) => `${file} ${severity} ${message.split("\n")[0]}`,
  );
}

const NO_LOT = "lot.sql error mill.Sack has no field lot";

describe("protocol buffers in a repository", () => {
  inScratchFolder();
  beforeEach(() => writeFiles(REPOSITORY));

  it("are found, and the cache follows them", async () => {
    const cached = async () => {
      await setTimeout(60);
      return findings();
    };
    writeFiles({ "second.sql": REPOSITORY["lot.sql"] });
    expect(await cached()).to.eql([]);
    writeFiles(RENAMED);
    expect(await cached()).to.eql([NO_LOT, NO_LOT.replace("lot.sql", "second.sql")]);
    rmSync("protos/sack.proto");
    expect(await cached()).to.eql([]);
    writeFiles(RENAMED);
    expect(await cached()).to.have.length(2);
  });

  it("stay unknown where two files disagree, until one is named", async () => {
    writeFiles({ "old/sack.proto": sack("int64 batch = 1;") });
    expect(await findings()).to.eql([]);
    const { out } = await zetashift("lint", "--coverage");
    expect(out).to.contain("the type mill.Sack has no descriptor, or several that differ");
    expect(await findings("--schema", "old/sack.proto")).to.eql([NO_LOT]);
  });

  for (const name of ["mill.pb", "descriptors"])
    it(`come from the descriptor set ${name} before any other file`, async () => {
      writeFiles({ ...RENAMED, [name]: SET });
      expect(await findings("--schema", name)).to.eql([]);
    });

  it("type the columns of an export of INFORMATION_SCHEMA", async () => {
    writeFiles({
      ...RENAMED,
      "columns.csv": "table_name,column_name,spanner_type\nLoads,Info,PROTO<mill.Sack>",
    });
    expect(await findings("--schema", "columns.csv")).to.eql([NO_LOT]);
  });

  it("may be named with their schema bundle in Bigtable", async () => {
    writeFiles({ "cell.sql": "SELECT CAST(b'' AS bundle.mill.Sack).lots" });
    expect(await findings("cell.sql", "--dialect", "bigtable")).to.eql([
      "cell.sql error mill.Sack has no field lots; did you mean lot?",
    ]);
  });

  it("give one error where SQL names a type of a malformed file", async () => {
    writeFiles({
      "protos/sack.proto": "package mill;\nmessage Sack { optional int64 lot 1; }",
      "unused.proto": "{",
    });
    expect(await findings()).to.eql([
      "schema.sql error mill.Sack cannot be read: protos/sack.proto:2:35: Unexpected 1",
    ]);
  });

  it("stop the run if a named descriptor set is cut short", async () => {
    writeFiles({ "mill.pb": SET.subarray(0, 100) });
    const { status, err } = await zetashift("lint", "--schema", "mill.pb");
    expect(status).to.equal(2);
    expect(err).to.contain("mill.pb, byte 0: The file is truncated");
  });

  it("are held against a bundle, and only loosely against a migration's", async () => {
    const bundle = "CREATE PROTO BUNDLE (mill.Sack, mill.Sacks)";
    writeFiles({
      "bundle.sql": bundle,
      "migrations/001_a.sql": bundle,
      "migrations/002_b.sql": "DROP PROTO BUNDLE",
    });
    const message = "No known descriptor defines mill.Sacks; did you mean Sack?";
    expect(await findings()).to.eql([
      `bundle.sql error ${message}`,
      `migrations/001_a.sql warning ${message}`,
    ]);
  });

  it("give way to those that a script sets", async () => {
    const script = (bytes, types) =>
      `SET PROTO_DESCRIPTORS = '${bytes.toString("base64")}'; CREATE PROTO BUNDLE (${types})`;
    writeFiles({
      "a.sql": script(SET, "mill.Sack"),
      "b.sql": script(SET, "mill.Bin"),
      "c.sql": script(SET, "mill.ledger.Entry.Side"),
      "e.sql": script(SET, "mill.ledger.Entry").replace("CREATE PROTO BUNDLE", "ALTER PROTO BUNDLE INSERT"),
      "d.sql": script(SET.subarray(0, 9), "mill.Sack"),
    });
    expect(await findings()).to.eql([
      "a.sql error The proto bundle also needs mill.Grade, which a field of mill.Sack has",
      "b.sql error PROTO_DESCRIPTORS does not define mill.Bin",
      "c.sql error The proto bundle also needs mill.ledger.Entry, in which mill.ledger.Entry.Side is nested",
      "d.sql warning PROTO_DESCRIPTORS, byte 0: The file is truncated, or is not a descriptor set",
      "e.sql error The proto bundle also needs mill.ledger.Entry.Side, which a field of mill.ledger.Entry has",
    ]);
  });

  it("follow the changes of a bundle", async () => {
    const bundle = "CREATE PROTO BUNDLE (mill.Sack); ALTER PROTO BUNDLE INSERT (mill.Bin);";
    const table = "CREATE TABLE Bins (Id INT64, Bin mill.Bin) PRIMARY KEY (Id);";
    writeFiles({
      "a.sql": `${bundle} ${table} ALTER PROTO BUNDLE UPDATE (mill.Bin) DELETE (mill.Sack)`,
      "b.sql": `${bundle} ALTER PROTO BUNDLE INSERT (mill.Bin)`,
      "c.sql": `${bundle} ${table} ALTER PROTO BUNDLE DELETE (mill.Bin)`,
      "d.sql": `${bundle} ${table} ALTER TABLE Bins ALTER COLUMN Bin INT64`,
    });
    expect(await findings()).to.eql([
      "b.sql error The proto bundle already has the type mill.Bin",
      "c.sql error mill.Bin cannot be deleted while the column Bin of Bins uses it",
      "d.sql error A column cannot change from mill.Bin to INT64",
    ]);
  });

  it("lead to their dependents", async () => {
    commitAll();
    writeFiles(RENAMED);
    expect(await findings("--changed-since", "HEAD", "--dependents")).to.eql([NO_LOT]);
    expect(await findings("--dependents", "protos/sack.proto")).to.eql([NO_LOT]);
  });

  for (const [change, before, after] of [
    ["file", {}, { "protos/sack.proto": sack("int64 lot = 2;") }],
    [
      "descriptor set",
      { "zetashift.yaml": "dialect: spanner\nschemas: [mill.pb]", "mill.pb": SET },
      { "mill.pb": Buffer.from(SET.toString("latin1").replace("FINE", "SOFT"), "latin1") },
    ],
  ])
    it(`leave a query unverified whose ${change} has changed`, async () => {
      writeFiles(before);
      commitAll();
      writeFiles(after);
      const { out } = await zetashift("verify", "--changed-since", "HEAD", "--format", "json");
      expect(JSON.parse(out).map(({ file, verdict }) => `${file} ${verdict}`)).to.eql(["lot.sql unverified"]);
      expect(out).to.contain("it uses mill.Sack, whose descriptor has changed");
    });

  it("are read anew after a change", () => {
    const files = new MemoryFileSystem(REPOSITORY);
    const workspaces = new Workspaces({ files }, {});
    const fieldName = () =>
      workspaces
        .of("lot.sql")
        .environmentFor("lot.sql")
        .catalog.tables.find(["Loads"])
        .columns[1].type.descriptor().fields[0].name;
    expect(fieldName()).to.equal("lot");
    files.write("protos/sack.proto", RENAMED["protos/sack.proto"]);
    workspaces.invalidate("protos/sack.proto");
    expect(fieldName()).to.equal("batch");
  });
});
