// Times the lint hook on one model that has just been edited and staged, with a warm cache. Exits with 1 if the goal is missed.
// It works on a copy of the repository, or else on a generated project of 2,000 models, 30 deep.
// Usage: npm run bench:hook -- [REPOSITORY] [MODELS]

import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { spread } from "../src/base/collections.ts";
import { writeDbtProject } from "./dbt-project.ts";
import { percentile } from "./measure.ts";

const GOAL = 10;
const COMMAND = resolve("bin/zetashift.js");

const [, , repository, count = "20"] = process.argv;
const scratch = mkdtempSync(join(tmpdir(), "zetashift-hook-"));
const root = join(scratch, "repository");
// Reading the certificates would double the time of bare Node.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ZETASHIFT_CACHE: join(scratch, "cache") };

function git(...args: readonly string[]): string {
  const author = [
    "-c",
    "user.name=Bench",
    "-c",
    "user.email=bench@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  return execFileSync("git", [...author, ...args], { cwd: root, encoding: "utf8", maxBuffer: 1 << 28 });
}

/** The milliseconds that Node takes, and what it prints last. */
function timeNode(...args: readonly string[]): { time: number; summary: string } {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd: root,
    env,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return { time: performance.now() - start, summary: stderr };
}

/** An edit that keeps the columns, but moves them. A user takes longer to commit than a file's time takes to settle. */
async function editAndCheck(path: string): Promise<{ time: number; files: number }> {
  writeFileSync(join(root, path), `-- An edit.\n${readFileSync(join(root, path), "utf8")}`);
  git("add", path);
  await setTimeout(50);
  const { time, summary } = timeNode(COMMAND, "lint", "--staged-dependents", path);
  git("commit", "--quiet", "--no-verify", "--message", "Edit");
  return { time, files: Number(/([\d,]+) files? checked/.exec(summary)?.[1]?.replaceAll(",", "")) };
}

try {
  if (repository) cpSync(repository, root, { recursive: true, filter: (path) => basename(path) !== ".git" });
  else writeDbtProject(root, { models: 2000, depth: 30 });
  git("init", "--quiet");
  git("add", ".");
  git("-c", "gc.auto=0", "commit", "--quiet", "--no-verify", "--message", "Start");
  const models = git("ls-files", "-z")
    .split("\0")
    .filter((path) => /(^|\/)models\/.*\.sql$/.test(path));
  timeNode(COMMAND, "lint");
  await editAndCheck(models[0] ?? "");
  const runs: { path: string; time: number; files: number; bare: number }[] = [];
  for (const path of spread(models, Number(count)))
    runs.push({ path, ...(await editAndCheck(path)), bare: timeNode("-e", "0").time });
  console.table(
    runs.map(({ path, files, time }) => ({ model: basename(path), files, ms: Math.round(time) })),
  );
  const bare = percentile(
    runs.map((run) => run.bare),
    0.5,
  );
  const [median = NaN, slow = NaN] = [0.5, 0.95].map(
    (share) =>
      percentile(
        runs.map(({ time }) => time),
        share,
      ) / bare,
  );
  console.log(
    `Times \`node -e 0\` (${bare.toFixed(0)} ms): median ${median.toFixed(1)}, 95th percentile ${slow.toFixed(1)}, goal ${GOAL}`,
  );
  if (!(slow <= GOAL)) process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
