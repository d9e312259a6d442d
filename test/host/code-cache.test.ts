import { spawnSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";

const BUNDLE = `(module) => module.exports = {
  start() {
    console.log("ran");
    if (process.argv.includes("--misuse")) process.exitCode = 2;
  },
};`;

/** Root can write to any folder, so the command then runs as a user without rights. */
const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

describe("the code cache", () => {
  let root, dist;

  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), "zetashift-code-cache-"));
    dist = join(root, "dist");
    cpSync(new URL("../../bin", import.meta.url), join(root, "bin"), { recursive: true });
    mkdirSync(dist);
    writeFileSync(join(dist, "cli.cjs"), BUNDLE);
    writeFileSync(join(dist, "cli.cache"), "what another version of V8 made");
  });

  afterEach(() => {
    chmodSync(dist, 0o755);
    rmSync(root, { recursive: true });
  });

  function run(args = ["lint"], options = {}) {
    const command = [join(root, "bin/zetashift.js"), ...args];
    const { status, stdout, stderr, error } = spawnSync(process.execPath, command, {
      cwd: root,
      encoding: "utf8",
      ...options,
    });
    return { status, stdout, stderr, error };
  }

  const RAN = { status: 0, stdout: "ran\n", stderr: "", error: undefined };

  const addedFiles = () =>
    readdirSync(dist)
      .filter((name) => name !== "cli.cjs" && name !== "cli.cache")
      .map((name) => join(dist, name));

  /** It changes whenever a file is added or replaced. */
  const state = () =>
    addedFiles().map((path) => {
      const { ino, mtimeMs } = statSync(path);
      return { path, ino, mtimeMs };
    });

  it("replaces a rejected cache once", () => {
    expect(run()).to.eql(RAN);
    const saved = state();
    expect(saved).to.have.length(1);
    expect(run()).to.eql(RAN);
    expect(state()).to.eql(saved);
  });

  it("keeps nothing from a run that did no work", () => {
    expect(run(["lint", "--help"])).to.eql(RAN);
    expect(run(["lint", "--misuse"])).to.eql({ ...RAN, status: 2 });
    expect(addedFiles()).to.eql([]);
  });

  it("is not needed", () => {
    rmSync(join(dist, "cli.cache"));
    expect(run()).to.eql(RAN);
  });

  it("runs from a folder that cannot be written to", function () {
    if (process.platform === "win32") this.skip();
    chmodSync(root, 0o755);
    chmodSync(dist, 0o555);
    const result = run(["lint"], UNPRIVILEGED);
    // Node itself may lie where only root can read.
    if (result.error) this.skip();
    expect(result).to.eql(RAN);
    expect(addedFiles()).to.eql([]);
  });

  const damages = {
    "is empty": () => Buffer.alloc(0),
    "is cut short": (bytes) => bytes.subarray(0, bytes.length >> 1),
    "is all zeros": (bytes) => Buffer.alloc(bytes.length),
  };
  for (const [fault, damage] of Object.entries(damages))
    it(`replaces a cache that ${fault}`, () => {
      run();
      const [path] = addedFiles();
      const damaged = damage(readFileSync(path));
      writeFileSync(path, damaged);
      expect(run()).to.eql(RAN);
      expect(addedFiles()).to.eql([path]);
      expect(readFileSync(path).equals(damaged)).to.equal(false);
    });
});
