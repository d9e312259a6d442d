import { execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect } from "chai";
import { load } from "js-yaml";
import lockfile from "../package-lock.json" with { type: "json" };
import { copyFixture, git, writeFiles } from "./support/cli.ts";
import { followPage } from "./support/walkthrough.ts";

const ROOT = process.cwd();
const UNPACKED = ["node_modules", ".git", "dist", "build"];

/** The environment of a user whose global packages are in this folder. */
const shellWith = (prefix) => ({
  ...process.env,
  PATH: `${resolve(prefix, "bin")}:${process.env.PATH}`,
  FORCE_COLOR: undefined,
  NO_COLOR: "1",
  npm_config_prefix: resolve(prefix),
  npm_config_offline: "true",
  npm_config_audit: "false",
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_AUTHOR_NAME: "Test",
  GIT_AUTHOR_EMAIL: "test@example.com",
  GIT_COMMITTER_NAME: "Test",
  GIT_COMMITTER_EMAIL: "test@example.com",
});

describe("the packed package", function () {
  this.timeout(300_000);
  let scratch;

  before(() => {
    scratch = realpathSync(mkdtempSync(join(tmpdir(), "zetashift-")));
    process.chdir(scratch);
    const npm = (args, cwd) => execFileSync("npm", args, { cwd, encoding: "utf8", stdio: "pipe" });
    for (const entry of readdirSync(ROOT).filter((name) => !UNPACKED.includes(name)))
      cpSync(join(ROOT, entry), join("checkout", entry), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), "checkout/node_modules");
    const tarball = resolve("checkout", npm(["pack"], "checkout").trim());

    mkdirSync("user");
    writeFiles({
      "user/package.json": '{ "type": "module" }',
      "user/use.ts":
        'import { lint } from "zetashift";\nexport const line: number | undefined = lint("x")[0]?.line;',
    });
    // The checkout's own copies stand in for the registry, so that the test needs no network.
    for (const [path, { dev }] of Object.entries(lockfile.packages))
      if (path && !dev) cpSync(join(ROOT, path), join("user", path), { recursive: true });
    // npm would fetch again each package whose commands are not linked.
    const offline = ["--offline", "--cache", resolve("empty-cache")];
    npm(["rebuild", "--ignore-scripts", ...offline], "user");
    npm(["install", "--no-audit", ...offline, tarball], "user");
  });

  after(() => {
    process.chdir(ROOT);
    rmSync(scratch, { recursive: true });
  });

  it("runs the tutorial", () => {
    // This makes the installed package the global one.
    mkdirSync("prefix");
    symlinkSync(resolve("user"), "prefix/lib");
    symlinkSync(resolve("user/node_modules/.bin"), "prefix/bin");
    mkdirSync("home");
    const ran = followPage(join(ROOT, "docs/tutorial.md"), { cwd: "home", env: shellWith("prefix") });
    expect(ran).to.include.members(["zetashift init", "zetashift test"]);
  });

  it("runs the README's commands in a clone", () => {
    mkdirSync("linked/lib", { recursive: true });
    // Packing has built the clone already.
    const env = { ...shellWith("linked"), npm_config_ignore_scripts: "true" };
    const ran = followPage(join(ROOT, "README.md"), { cwd: "checkout", env, skip: ["npm test"] });
    expect(ran).to.include("npm install --global .");
  });

  it("runs as the action, migrates the demo and has types", () => {
    copyFixture("demo", "user/demo");

    copyFixture("tests", "tests");
    const step = load(readFileSync(join(ROOT, "action.yml"), "utf8")).runs.steps.find(
      ({ id }) => id === "test",
    );
    const env = {
      ...process.env,
      GITHUB_ACTION_PATH: resolve("user/node_modules/zetashift"),
      GITHUB_OUTPUT: resolve("outputs"),
      RUNNER_TEMP: resolve("."),
      ZETASHIFT_ARGS: "tests --fail-on-skipped",
    };
    execFileSync("bash", ["-e", "-c", step.run], { env, stdio: "pipe" });
    const [, report] = /^junit=(.*)/.exec(readFileSync("outputs", "utf8"));
    expect(readFileSync(report, "utf8")).to.contain('tests="1" failures="0"');

    const command = resolve("user/node_modules/.bin/zetashift");
    const { status, stdout, stderr } = spawnSync(command, ["migrate", "demo", "--schema", "demo/schema"], {
      cwd: "user",
      encoding: "utf8",
    });
    expect(status, stderr).to.equal(0);
    expect(stdout).to.include("WITH DIFFERENTIAL_PRIVACY");
    expect(stderr).to.match(/array-zip +2 +2 +0/);

    // Worker threads start from the built command.
    const many = Array.from({ length: 400 }, (_, index) => [
      `user/many/q${index}.sql`,
      index % 9 ? `CREATE VIEW d.v${index} AS SELECT a + 1 AS a FROM d.t` : "\0",
    ]);
    writeFiles({ ...Object.fromEntries(many), "user/many/t.sql": "CREATE TABLE d.t (a BOOL)" });
    writeFiles({
      "user/many/workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d",
      ...Object.fromEntries(
        Array.from({ length: 100 }, (_, index) => [
          `user/many/definitions/m${index}.sqlx`,
          "SELECT ${'a' + 'b'} FROM d.t",
        ]),
      ),
    });
    const lintWith = (jobs) =>
      spawnSync(command, ["lint", "many", "--no-cache", "--jobs", jobs], { cwd: "user", encoding: "utf8" })
        .output;
    expect(lintWith("3")).to.eql(lintWith("1"));
    expect(lintWith("3")[2]).to.include("455 errors");

    const queries = (sign) =>
      Array.from({ length: 40 }, (_, index) => [`user/changed/q${index}.sql`, `SELECT ${sign}${index} AS x`]);
    writeFiles(Object.fromEntries(queries("")));
    const identity = [
      "-c",
      "user.name=Test",
      "-c",
      "user.email=test@example.com",
      "-c",
      "commit.gpgsign=false",
    ];
    for (const args of [["init"], ["add", "."], [...identity, "commit", "--message=x"]])
      git("-C", "user/changed", ...args);
    writeFiles(Object.fromEntries(queries("-")));
    const verifyWith = (jobs) =>
      spawnSync(command, ["verify", "--changed-since", "HEAD", "--jobs", jobs], {
        cwd: "user/changed",
        encoding: "utf8",
      }).output;
    expect(verifyWith("3")).to.eql(verifyWith("1"));
    expect(verifyWith("3")[2]).to.match(/^40 changes: 39 different, 1 with same results/);

    const tsc = join(ROOT, "node_modules/.bin/tsc");
    expect(
      spawnSync(tsc, ["--strict", "--noEmit", "--module", "nodenext", "use.ts"], {
        cwd: "user",
        encoding: "utf8",
      }).stdout,
    ).to.equal("");
  });
});
