// The fuzz targets. Each pairs a property from `properties.ts` with generators of input: mutated fixtures,
// calls of built-in functions with extreme arguments, or well-typed queries. Generators draw only on
// fast-check's randomness, so that a seed replays a failure.

import { readFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { KEYWORD_CASES } from "../../src/emit/googlesql/style.ts";
import { TARGETS } from "../../src/transform/target.ts";
import { disagreement } from "../support/parsers.ts";
import { statementsOf, textsOf } from "../support/statements.ts";
import { calls } from "./calls.ts";
import { convertsFaithfully, legacyQueries } from "./legacy.ts";
import { expandsFaithfully, macroSoup, withMacro } from "./macros.ts";
import { mutants, TEMPLATE_MUTATIONS, TEXT_MUTATIONS, TREE_MUTATIONS, VALUE_MUTATIONS } from "./mutants.ts";
import * as properties from "./properties.ts";
import { protoFiles } from "./protos.ts";
import { queries, SCHEMA } from "./queries.ts";
import { recoversSafely } from "./recovery.ts";

const read = (path) => readFileSync(path, "utf8");

const texts = textsOf(process.env.FUZZ_CORPUS ?? "fixtures/**/*.sql");
const statements = statementsOf(texts);
const sql = fc.oneof(
  mutants(statements, TEXT_MUTATIONS),
  mutants(statements, TREE_MUTATIONS),
  mutants(texts, TREE_MUTATIONS),
  mutants(texts, [...TEMPLATE_MUTATIONS, ...TEMPLATE_MUTATIONS, ...TEXT_MUTATIONS.slice(2, 3)]),
  mutants(texts, [...TEXT_MUTATIONS, ...TREE_MUTATIONS, ...TEMPLATE_MUTATIONS]),
);

const files = (...patterns) =>
  fc.oneof(
    ...globSync(patterns)
      .sort()
      .map((path) =>
        fc.record({
          path: fc.constant(path),
          text: mutants(
            [read(path)],
            [...TEXT_MUTATIONS, ...VALUE_MUTATIONS, ...VALUE_MUTATIONS, ...VALUE_MUTATIONS],
          ),
        }),
      ),
  );

const descriptorSet = readFileSync("fixtures/protos/mill.binpb");
const descriptorSets = fc
  .array(fc.tuple(fc.nat(descriptorSet.length - 1), fc.constantFrom(1, 1, 1, 0, 9, Infinity), fc.nat(255)), {
    maxLength: 4,
  })
  .map((changes) =>
    Uint8Array.from(changes.reduce((bytes, change) => bytes.toSpliced(...change), [...descriptorSet])),
  );

const style = fc.record({
  lineWidth: fc.constantFrom(80, 20, 45),
  keywordCase: fc.constantFrom(...KEYWORD_CASES),
});
const target = fc.oneof(fc.constant("portable"), fc.constantFrom(...TARGETS));

const schema = read("fixtures/schema.sql");
const survives = (text, to) => properties.survivesEveryCommand(text, { schema, target: to });

/** `runs` is the number of inputs that a target gets in `npm test`. */
export const FUZZ_TARGETS = {
  "the lexer loses no text": { runs: 150, inputs: [sql], check: properties.lexesLosslessly },
  "the index has the nodes of the tree": { runs: 150, inputs: [sql], check: properties.indexesItsTree },
  "the tables agree with nearley's parser": {
    runs: 200,
    inputs: [mutants(statements, [...TEXT_MUTATIONS, ...TREE_MUTATIONS])],
    check: (text) => void expect(disagreement(text)).to.equal(undefined),
  },
  "formatting keeps tokens and is stable": {
    runs: 150,
    inputs: [sql, style],
    check: properties.formatsFaithfully,
  },
  "recovery adds no syntax error and no fix": {
    runs: 150,
    inputs: [sql],
    check: (text) => recoversSafely(text, schema),
  },
  "every command survives mutated SQL": { runs: 60, inputs: [sql, target], check: survives },
  "every command survives macros": { runs: 100, inputs: [macroSoup, target], check: survives },
  "macros expand the same after formatting and inlining": {
    runs: 100,
    inputs: [withMacro(statements), style],
    check: expandsFaithfully,
  },
  "every command survives extreme arguments": { runs: 80, inputs: [calls, target], check: survives },
  "every command survives well-typed queries": {
    runs: 5,
    inputs: [queries, target],
    check: (text, to) => properties.survivesEveryCommand(text, { schema: SCHEMA, target: to }),
  },
  "a migrated query evaluates the same": {
    runs: 10,
    inputs: [queries, fc.record({ target, hasSchema: fc.boolean() })],
    check: properties.migratesFaithfully,
  },
  "the legacy reader survives mutated text": {
    runs: 150,
    inputs: [mutants(textsOf("fixtures/legacy/*.bq"), [...TEXT_MUTATIONS, ...TEMPLATE_MUTATIONS])],
    check: properties.readsLegacy,
  },
  "a converted legacy query evaluates the same": {
    runs: 20,
    inputs: [legacyQueries, fc.boolean()],
    check: convertsFaithfully,
  },
  "a safely fixed query evaluates the same": {
    runs: 20,
    inputs: [queries],
    check: properties.fixesFaithfully,
  },
  "schema readers survive mutated files": {
    runs: 100,
    inputs: [files("fixtures/fuzz/schemas/*", "fixtures/routines/schema/*")],
    check: properties.readsSchema,
  },
  "descriptor readers survive mutated files": {
    runs: 150,
    inputs: [
      fc.oneof(
        files("fixtures/protos/*.proto").map(({ text }) => text),
        protoFiles,
        descriptorSets,
      ),
    ],
    check: properties.readsProtos,
  },
  "data readers survive mutated files": {
    runs: 50,
    inputs: [files("fixtures/fuzz/data/*")],
    check: properties.readsData,
  },
};
