import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect } from "chai";
import { DISK } from "../../src/host/file-system.ts";
import { readSource, writeSource } from "../../src/host/files.ts";
import { findFiles } from "../../src/workspace/find.ts";
import { FolderCache } from "../../src/workspace/folders.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const failure = (promise) => promise.then(() => "", String);

describe("files", () => {
  inScratchFolder();

  for (const [name, bytesOf] of Object.entries({
    "UTF-8": (text) => Buffer.from(text),
    "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
    "UTF-16LE with a mark": (text) => utf16(`\uFEFF${text}`),
    "UTF-16LE without a mark": utf16,
    "UTF-16BE": (text) => utf16(`\uFEFF${text}`).swap16(),
    "Windows-1252": (text) => Buffer.from(text.replace("€", "\x80"), "latin1"),
  })) {
    it(`are read and written back in ${name}`, async () => {
      writeFiles({ "a.sql": bytesOf("select 'é€'") });
      const source = readSource("a.sql");
      expect(source.text.replace("\uFEFF", "")).to.equal("select 'é€'");
      await writeSource(source, source.text.replace("select", "SELECT"));
      expect(readFileSync("a.sql")).to.eql(bytesOf("SELECT 'é€'"));
    });
  }

  for (const length of [0, 2 ** 18 - 1, 2 ** 18, 2 ** 18 + 1, 2 ** 20])
    it(`are read whole at ${length} bytes, and stay so when the next is read`, () => {
      const text = "0123456789".repeat(length / 10 + 1).slice(0, length);
      writeFiles({ "a.sql": text, "b.sql": "SELECT 1" });
      const [first, second] = [readSource("a.sql"), readSource("b.sql")];
      expect([first.text === text, second.text]).to.eql([true, "SELECT 1"]);
    });

  for (const path of ["a", "a/b.sql", "./a", "a/", "a/.", "a/../b", "..", "a//b", "/a/b", "/", "", ".a/..b"])
    it(`have the absolute path that Node gives for "${path}"`, () =>
      expect(DISK.resolve(path)).to.equal(resolve(path)));

  it("are not written in an encoding that would lose text", async () => {
    writeFiles({ "a.sql": Buffer.from("é", "latin1") });
    expect(await failure(writeSource(readSource("a.sql"), "世"))).to.include("Windows-1252 lacks");
  });

  it("are not taken for Windows-1252 over one stray byte", async () => {
    writeFiles({ "a.sql": Buffer.concat([Buffer.from("SELECT 'Zürich, Köln'\n-- "), Buffer.from([0xe9])]) });
    expect((await zetashift("lint")).err).to.include("a.sql: it has an invalid UTF-8 byte on line 2");
  });

  it("keep their mode and links", async () => {
    writeFiles({ "real.sql": "old" });
    chmodSync("real.sql", 0o640);
    symlinkSync("real.sql", "link.sql");
    await writeSource(readSource("link.sql"), "new");
    expect([
      readSource("real.sql").text,
      statSync("real.sql").mode & 0o777,
      lstatSync("link.sql").isSymbolicLink(),
    ]).to.eql(["new", 0o640, true]);
  });

  it("are not written if they changed meanwhile", async () => {
    writeFiles({ "a.sql": "old" });
    const source = readSource("a.sql");
    writeFiles({ "a.sql": "edited" });
    expect(await failure(writeSource(source, "new"))).to.include("changed after it was read");
    expect(readSource("a.sql").text).to.equal("edited");
  });

  describe("are found", () => {
    beforeEach(() =>
      writeFiles({
        ".gitignore": "out/\n*.gen.sql",
        "a.sql": "",
        "notes.txt": "",
        "out/b.sql": "",
        "x/.gitignore": "!kept.gen.sql",
        "x/C.SQL": "",
        "x/kept.gen.sql": "",
        "x/lost.gen.sql": "",
        "node_modules/d.sql": "",
      }),
    );
    const found = (...paths) => findFiles(new FolderCache(DISK), paths, [".sql"]);

    it("in folders, as git sees them", async () =>
      expect(await found(".")).to.eql(["a.sql", "x/C.SQL", "x/kept.gen.sql"]));
    it("by globs", async () => expect(await found("**/*.sql")).to.eql(["a.sql", "x/kept.gen.sql"]));
    it("by name, whatever they are, and once", async () =>
      expect(await found("notes.txt", "./notes.txt", "out")).to.eql(["notes.txt", "out/b.sql"]));
  });
});
