/** The windows of TUMBLE and HOP. */

import { CLOCK_PARTS } from "../../../../types/time/parts.ts";
import { elementOf, TIMESTAMP } from "../../../../types/type.ts";
import { decline } from "../../engine.ts";
import { inlineOrCallHelper } from "../../helpers.ts";
import { caseWhen, infix, not } from "../../sql.ts";
import { type Sql, SQL } from "../../tree.ts";
import { createCallSite, writeArguments } from "../index.ts";
import type { CallSite, Translations } from "../translation.ts";
import { floorRemainder } from "./calendar.ts";
import { constantLength } from "./intervals.ts";
import { addStep, intervalSql, type IntervalStep, microsIn } from "./steps.ts";

function stepOf(micros: bigint): IntervalStep {
  const part = CLOCK_PARTS.find((own) => micros % microsIn(own) === 0n) ?? "MICROSECOND";
  return { count: micros / microsIn(part), part };
}

/** The bounds of each window that holds the time. A NULL time lies in one window, whose bounds are NULL. */
function windowsAround(site: CallSite, size: bigint, step: bigint): Sql {
  const {
    args: [time = "", origin = ""],
    call: { type },
    nullTests,
    fail,
    writer,
  } = site;
  const { engine } = writer;
  const window = elementOf(type);
  const [startName = "", endName = ""] = window.kind === "STRUCT" ? writer.fieldNames(window) : [];
  const boundsFrom = (start: Sql): Sql =>
    engine.struct(
      [
        [startName, start],
        [endName, addStep(start, "TIMESTAMP", "+", stepOf(size), writer)],
      ],
      () => writer.type(window),
    );
  const lastStartUpTo = (limit: Sql): Sql => {
    const count = floorRemainder(
      infix("-", engine.time.epochMicros(limit), engine.time.epochMicros(origin)),
      step,
    );
    return addStep(limit, "TIMESTAMP", "-", { count, part: "MICROSECOND" }, writer);
  };
  const only = engine.array([boundsFrom(lastStartUpTo(time))], writer.type(type));
  const several = (): Sql => {
    const first = lastStartUpTo(addStep(time, "TIMESTAMP", "-", stepOf(size - step), writer));
    const starts = SQL`generate_series(${first}, ${time}, ${intervalSql(stepOf(step), "TIMESTAMP", writer)})`;
    return writer.withAlias("item", (item) =>
      engine.mapArray(engine.arrays.fromSeries(starts), item, boundsFrom),
    );
  };
  return caseWhen(
    [
      ...nullTests(1).map((test): [Sql, Sql] => [test, fail("The origin of a window cannot be NULL")]),
      size > step && [not(writer.isNull(time, TIMESTAMP)), several()],
    ],
    only,
  );
}

export const WINDOW_TRANSLATIONS: Translations = {
  $windows: {
    writesOwnArgs: true,
    limits: "a size or step that is not a literal",
    write: ({ call, writer }) => {
      const [size = 0n, step = 0n] = call.args.slice(1, 3).map((arg) => arg && constantLength(arg, writer));
      if (step <= 0n || step > size) decline("windows of this size and step");
      const ofTimes = { ...call, args: [call.args[0], call.args[3]] };
      return inlineOrCallHelper(ofTimes, writeArguments(ofTimes, {}, writer), writer, (args) =>
        windowsAround(createCallSite(ofTimes, args, writer), size, step),
      );
    },
  },
};
