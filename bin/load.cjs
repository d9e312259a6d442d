// Compiling the bundle takes longer than linting a file, so it starts from V8's code cache. The build makes one, which serves
// only the same version of V8 with the same flags. Under any other, each command's first run leaves a cache of its own.

const { existsSync, readFileSync, renameSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { cachedDataVersionTag } = require("node:v8");
const { Script } = require("node:vm");
const { isMainThread } = require("node:worker_threads");

const DIST = join(__dirname, "../dist");
const BUNDLE = join(DIST, "cli.cjs");
const BUILT_CACHE = join(DIST, "cli.cache");

/** `args` are those of the command line. */
function load(args) {
  const path = ownCacheFor(args);
  const cache = [path, BUILT_CACHE].find((own) => own && existsSync(own));
  const script = new Script(readFileSync(BUNDLE, "latin1"), {
    filename: BUNDLE,
    cachedData: cache && readFileSync(cache),
  });
  if (path && script.cachedDataRejected && isMainThread)
    // The path differs if the run has set flags. Status 2 means that the command did not get to its work.
    process.once("exit", (status) => status < 2 && path === ownCacheFor(args) && save(script, path));
  const bundle = {};
  script.runInThisContext()(bundle, require, BUNDLE);
  return { script, cli: bundle.exports };
}

/** It lies beside the bundle, since it is code and must be as hard to change as that. */
function ownCacheFor(args) {
  const [command = ""] = args;
  const doesWork = /^[a-z]+$/.test(command) && !args.includes("--help") && !args.includes("-h");
  return doesWork ? join(DIST, `cli-${command}-${cachedDataVersionTag()}.cache`) : undefined;
}

function save(script, path) {
  const temporary = `${path}.${process.pid}-${Date.now()}`;
  try {
    // A folder that cannot be written to fails here, before the work of making the cache.
    writeFileSync(temporary, "", { flag: "wx" });
  } catch {
    return;
  }
  try {
    // V8 trusts the content, so a loss of power must not leave only part of it under the final name.
    writeFileSync(temporary, script.createCachedData(), { flush: true });
    renameSync(temporary, path);
  } catch {
    // A cache that is missing only costs time.
    rmSync(temporary, { force: true });
  }
}

module.exports = { BUILT_CACHE, load };
