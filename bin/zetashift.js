#!/usr/bin/env node
require("./load.cjs").load(process.argv.slice(2)).cli.start(__filename);
