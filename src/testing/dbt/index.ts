// dbt's unit tests. Each runs a model on the rows that it is `given` in place of the model's inputs, and compares the result with
// the rows that it `expect`s. What dbt refuses fails here too.

import {
  allRenderings,
  conditionsOf,
  findSilentFailure,
  undecidedCondition,
} from "../../analyze/execution.ts";
import type { Environment } from "../../analyze/index.ts";
import { lazy } from "../../base/collections.ts";
import { asText, type Data, isData, listOf, textAt } from "../../base/documents/data.ts";
import { spanFinder } from "../../base/documents/yaml-text.ts";
import { readDbtYaml } from "../../base/documents/yaml.ts";
import type { Source } from "../../base/source.ts";
import { didYouMean } from "../../base/spelling.ts";
import { renderingError } from "../../evaluate/run.ts";
import { SqlError } from "../../syntax/sql-error.ts";
import { parseDbtFile } from "../../templates/dbt/blocks.ts";
import type { Overrides } from "../../templates/dbt/context.ts";
import { isIncrementalTest } from "../../templates/dbt/index.ts";
import type { DbtNode } from "../../templates/dbt/project.ts";
import { propertiesSchema } from "../../templates/dbt/serialization.ts";
import { JinjaSyntaxError } from "../../templates/jinja/lexer.ts";
import { INVALID_TEMPLATE, type RenderedFile } from "../../templates/rendering.ts";
import type { Test, Trial } from "../test.ts";
import { FixtureReader } from "./fixtures.ts";
import { findInput, InputTables } from "./inputs.ts";
import { catchMiss, inModel, throwIfError } from "./misses.ts";
import type { UnitTestProject } from "./project.ts";
import { Property } from "./property.ts";
import { prepareTrial, type UnitTestCase } from "./trials.ts";

export interface UnitTest extends Test {
  /** The files of its model, its fixtures and its inputs, or `undefined` if one is missing. */
  readonly reads: () => readonly string[] | undefined;
}

/** A test of a model with versions is one test for each. */
export function unitTestsIn(
  source: Source,
  project: UnitTestProject,
  environmentOf: (model: DbtNode) => Environment,
  now: bigint,
): UnitTest[] {
  const document = readDbtYaml(source, propertiesSchema());
  const root = new Property(document.data, spanFinder(source.text, document));
  return root
    .at("unit_tests")
    .items()
    .flatMap((definition, index) => {
      const [name, { span }] = [
        textAt(definition.data, "name") ?? `unit test ${index + 1}`,
        definition.at("name"),
      ];
      const models = catchMiss(() => modelsOf(definition, project));
      if (models instanceof SqlError)
        return { name, span, reads: () => undefined, prepare: (): Trial => () => throwIfError(models) };
      return models.map((model): UnitTest => ({
        name: model.version === undefined ? name : `${name}_v${model.version}`,
        span,
        reads: () => filesOf(definition, model, project),
        prepare: () => prepareTest({ definition, model, project, environment: environmentOf(model), now }),
      }));
    });
}

function modelsOf(definition: Property, project: UnitTestProject): DbtNode[] {
  definition.at("name").text();
  const [place, versions] = [definition.at("model"), definition.at("versions")];
  const [name = ""] = place.text().split(" ");
  const all = project.findModels(name);
  if (all.length === 0)
    throw place.error(`The project has no model ${name}${didYouMean(name, project.project.refNames())}`);
  const enabled = all.filter((model) => project.renderer.parse(model).status === "enabled");
  const listed = (key: string): string[] =>
    versions
      .at(key)
      .items()
      .map(({ data }) => asText(data));
  const [included, excluded] = [listed("include"), listed("exclude")];
  const models = (enabled.length > 0 ? enabled : all).filter(({ version }) =>
    version === undefined
      ? included.length + excluded.length === 0
      : !excluded.includes(version) && (included.length === 0 || included.includes(version)),
  );
  if (models.length === 0) throw versions.error(`${name} has no such version`);
  return models;
}

function filesOf(definition: Property, model: DbtNode, project: UnitTestProject): string[] | undefined {
  const given = listOf(definition.at("given").data);
  const fixtures = [...given, definition.at("expect").data]
    .flatMap((fixture) => textAt(fixture, "fixture") ?? [])
    .map((name) => project.readFixture(name));
  const inputs = given.map((input) =>
    catchMiss(() => findInput(textAt(input, "input") ?? "", definition, model, project.project)),
  );
  const paths = [model, ...fixtures, ...inputs].map((file) =>
    file instanceof SqlError ? undefined : file?.path,
  );
  // Such a test may call a macro that the model's own renderings never reach.
  const rendersOtherwise =
    isData(definition.at("overrides").data) ||
    [...given, definition.at("expect").data].some((fixture) => textAt(fixture, "format") === "sql");
  return paths.every((path) => path !== undefined)
    ? [...paths, ...(rendersOtherwise ? project.inputs() : [])]
    : undefined;
}

/** A test's definition, for one version of its model. */
interface Subject {
  readonly definition: Property;
  readonly model: DbtNode;
  readonly project: UnitTestProject;
  readonly environment: Environment;
  readonly now: bigint;
}

function prepareTest(subject: Subject): Trial {
  const { definition, model, project } = subject;
  const { renderer } = project;
  const { defaults, overrides } = project.settingsOf(model.name, definition.at("name").text());
  const settings = renderer.parse({
    ...model,
    code: () => undefined,
    defaults: [...defaults, mappingOf(definition.at("config"))],
    overrides,
  });
  if (settings.status !== "enabled")
    throw new SqlError(
      "unsupported",
      `The test is disabled${settings.status === "dormant" ? " by a variable" : ""}`,
    );
  const header = settings.setting("sql_header");
  const prepare = (): Trial => prepareRun(subject, typeof header === "string" ? header : undefined);
  return renderer.isEnabledForTest(model, subject.environment.catalog, overridesOf(subject))
    ? prepare()
    : unlessFailing(model, lazy(prepare));
}

function prepareRun(subject: Subject, header: string | undefined): Trial {
  const { definition, model, project, environment } = subject;
  const source = project.readNode(model);
  if (!source?.path.endsWith(".sql"))
    throw new SqlError("unsupported", `${model.name} is not written in SQL`);
  const reader = new FixtureReader(project, model);
  const given = definition
    .at("given")
    .items()
    .map((fixture) => {
      const place = fixture.at("input");
      const node = findInput(reader.text(place), place, model, project.project);
      return { node, fixture: reader.read(fixture, node) };
    });
  const inputs = new InputTables(given, environment);
  const test = { model, source, environment, inputs, expected: reader.read(definition.at("expect")) };
  const overrides = overridesOf(subject);
  requireMode(overrides, test);
  const schema = inputs.schemaForMacros();
  const rendered = inModel(source, () => {
    const body = parseDbtFile("model", source.text);
    if (body instanceof JinjaSyntaxError)
      throw renderingError(source.text, {
        rule: INVALID_TEMPLATE,
        severity: "error",
        message: body.message,
        span: body.span,
      });
    const file = project.renderer.renderForTest(
      model,
      { source: source.text, body },
      schema,
      overrides,
      header,
    );
    const error = file.findings.find(({ severity }) => severity === "error") ?? findSilentFailure(file);
    if (error) throw renderingError(source.text, error);
    return file;
  });
  return inEveryRendering(test, rendered);
}

function mappingOf(property: Property): Data {
  return Object.fromEntries(property.entries().map(([key, { data }]) => [key, data]));
}

function overridesOf({ definition, now }: Subject): Overrides {
  const place = definition.at("overrides");
  const section = (key: string): Data => mappingOf(place.at(key));
  return { macros: section("macros"), vars: section("vars"), env: section("env_vars"), now };
}

const CALLS_IS_INCREMENTAL = /\{#[^]*?#\}|\{[{%][^}]*?\b(is_incremental)\s*\(/g;

function requireMode(overrides: Overrides, { model, source, inputs }: UnitTestCase): void {
  if (![...source.text.matchAll(CALLS_IS_INCREMENTAL)].some(([, call]) => call)) return;
  if (typeof overrides.macros.is_incremental !== "boolean")
    throw new SqlError(
      "analysis",
      `${model.name} calls is_incremental(), so \`overrides.macros\` must set is_incremental to true or false`,
    );
  if (isIncrementalTest(overrides) && !inputs.find(model.table))
    throw new SqlError("analysis", "An incremental run needs the input `this`");
}

/** A condition that is not known, such as one on the target, does no harm if the test ends alike whichever way it goes. */
function inEveryRendering(test: UnitTestCase, rendered: RenderedFile): Trial {
  const trials = rendered.renderings.map((rendering) => prepareTrial(test, rendering));
  const [condition] = allRenderings(rendered).flatMap(conditionsOf);
  return (limits) => {
    const misses = trials.map((trial) => catchMiss(() => trial(limits)));
    const statuses = new Set(
      misses.map((miss) => (miss instanceof SqlError && miss.phase === "unsupported" ? miss.phase : !miss)),
    );
    if (condition && (statuses.size > 1 || rendered.isPartial))
      inModel(test.source, () =>
        throwIfError(renderingError(test.source.text, undecidedCondition(condition))),
      );
    return throwIfError(misses[0]);
  };
}

/** dbt does not run the tests of a disabled model, so they cannot fail. A package's users may enable it, so they are still tried. */
function unlessFailing(model: DbtNode, prepare: () => Trial): Trial {
  return (limits) => {
    const miss = catchMiss(() => prepare()(limits));
    if (!miss) return undefined;
    const reason = miss instanceof SqlError ? miss.message : miss.reason;
    throw new SqlError(
      "unsupported",
      `${model.name} is disabled. If it were not, the test would not pass: ${reason}`,
    );
  };
}
