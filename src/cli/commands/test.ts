import { UserError } from "../../base/user-error.ts";
import { replaceFile } from "../../host/files.ts";
import { catchRuntimeError } from "../../syntax/sql-error.ts";
import { parseTimestamp } from "../../types/time/parse.ts";
import { UTC } from "../../types/time/zone.ts";
import { eachResultOf } from "../each-result.ts";
import { CLEAN, FOUND } from "../exit.ts";
import {
  describeTest,
  type FileTestResult,
  isFailure,
  type Strictness,
  summarizeTests,
  TEST_REPORTERS,
} from "../reporters/tests.ts";
import type { RunFlags } from "../selection.ts";
import type { Terminal } from "../terminal.ts";
import { selectTests } from "../test-selection.ts";

interface TestFlags extends RunFlags, Strictness {
  readonly format: "pretty" | keyof typeof TEST_REPORTERS;
  readonly name?: readonly string[];
  readonly now?: string;
  readonly maxRows?: number;
  readonly timeout?: number;
  readonly junit?: string;
}

export async function testCommand(
  paths: readonly string[],
  flags: TestFlags,
  terminal: Terminal,
): Promise<number> {
  const { out, err } = terminal;
  const { name: names = [], maxRows = 2_000_000, timeout = 10 } = flags;
  const started = Date.now();
  // All tests see one clock, so that a test's runs differ only in their seeds.
  const now = flags.now === undefined ? BigInt(started) * 1000n : timestampOf(flags.now);
  const { reaches, ...selection } = selectTests(paths, flags);
  const results: FileTestResult[] = [];
  const status = await eachResultOf(
    { ...selection, paths },
    { ...flags, testing: { now, reaches, names, maxRows, timeout } },
    terminal,
    "test",
    ({ tests }, source) => {
      for (const test of tests) {
        results.push({ file: source.path, ...test });
        if (flags.format === "pretty") out.write(describeTest(source, test, out.colors));
      }
      return tests.some((test) => isFailure(test, flags)) ? FOUND : CLEAN;
    },
  );
  const isNarrowed = flags.changedSince !== undefined || flags.staged || flags.shard;
  if (results.length === 0 && names.length > 0 && !isNarrowed)
    throw new UserError(`No test has ${names.join(" or ")} in its name`);
  if (flags.format !== "pretty") out.write(TEST_REPORTERS[flags.format](results, flags));
  if (flags.junit !== undefined) await replaceFile(flags.junit, TEST_REPORTERS.junit(results, flags));
  err.write(summarizeTests(results, err.colors));
  return status;
}

function timestampOf(text: string): bigint {
  const timestamp = catchRuntimeError(() => parseTimestamp(text, UTC));
  if (timestamp === undefined)
    throw new UserError(
      `--now must be a date or a timestamp, such as 2031-03-12T09:45:00Z, not ${JSON.stringify(text)}`,
    );
  return timestamp;
}
