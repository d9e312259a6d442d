// Runs the usual commands once, and saves what V8 compiled for them.
const { writeFileSync } = require("node:fs");
const { CODE_CACHE, load } = require("../bin/load.cjs");

const { script, cli } = load();
const quiet = { write() {}, colors: require("picocolors").createColors(false) };
const run = (...args) => cli.main([...args, "--no-cache"], { out: quiet, err: quiet });

run("lint", "fixtures")
  .then(() => run("format", "fixtures/format"))
  .then(() => writeFileSync(CODE_CACHE, script.createCachedData()));
