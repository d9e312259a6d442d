import { expect } from "chai";
import { DISK } from "../../src/host/file-system.ts";
import { commitAll, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

describe("a path outside the current folder", () => {
  inScratchFolder();
  beforeEach(() =>
    writeFiles({
      "q/a.sql": "select JSON_EXTRACT('{}', '$.a')",
      "q/b.sql": "SELECT b",
      "far/away/.keep": "",
    }),
  );

  /** What a command prints when it runs two folders down. */
  async function printed(...args) {
    const top = process.cwd();
    process.chdir("far/away");
    const { out, err } = await zetashift(...args);
    process.chdir(top);
    return out + err;
  }

  for (const command of [["lint"], ["format", "--check"], ["transpile", "--to", "duckdb"], ["migrate"]])
    it(`is absolute in ${command[0]}`, async () =>
      expect(await printed(...command, DISK.resolve("q")))
        .to.include(DISK.resolve("q"))
        .and.not.include("../"));

  it("has no doubled slash in a patch", async () =>
    expect(await printed("migrate", "../../q/a.sql")).to.match(/^--- a\/[^/].*\/q\/a\.sql$/m));

  it("keeps its path in the repository and its fingerprint for GitLab", async () => {
    commitAll();
    const { out } = await zetashift("lint", "--format", "gitlab", "q/b.sql");
    expect(out).to.include('"path": "q/b.sql"');
    expect(await printed("lint", "--format", "gitlab", "../../q/b.sql")).to.include(out);
  });
});
