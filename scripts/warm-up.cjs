// Runs the usual commands once, and saves what V8 compiled for them. Every start reads all of that, so what is rare stays out.
// Usage: node scripts/warm-up.cjs DBT_PROJECT
const { writeFileSync } = require("node:fs");
const { BUILT_CACHE, load } = require("../bin/load.cjs");

const { script, cli } = load([]);
const quiet = { write() {}, colors: require("picocolors").createColors(false) };
const run = (...args) => cli.main(args, { out: quiet, err: quiet });

run("lint", "fixtures/demo", "fixtures/lint")
  .then(() => run("lint", process.argv[2]))
  .then(() => run("format", "fixtures/format"))
  .then(() => writeFileSync(BUILT_CACHE, script.createCachedData()));
