import { literalText } from "../../analyze/resolved/conditions.ts";
import { jsonPathFor } from "../../functions/families/json/path-syntax.ts";
import { BUILT_INS } from "../../functions/index.ts";
import { onCalls } from "../facts.ts";
import { defineRule } from "../rule.ts";

const TAKES_PATH_VALUE_PAIRS = ["JSON_SET", "JSON_ARRAY_INSERT", "JSON_ARRAY_APPEND"];

export const invalidJsonPath = defineRule({
  name: "invalid-json-path",
  category: "bugs",
  level: "warning",
  why: "A JSON path starts with `$` and has no wildcards. JSON_QUERY and the other standard functions quote a key as `.\"key\"`, and the JSON_EXTRACT family as `['key']`.",
  example: {
    bad: "SELECT JSON_VALUE(payload, 'user.id') FROM events",
    good: "SELECT JSON_VALUE(payload, '$.user.id') FROM events",
  },
  calls: onCalls(
    BUILT_INS.filter(({ jsonPath }) => jsonPath).map(({ name }) => name),
    ({ fn, args }, { report }) => {
      for (const [index, arg] of args.entries()) {
        const text =
          index > 0 && (index % 2 === 1 || !TAKES_PATH_VALUE_PAIRS.includes(fn.name))
            ? literalText(arg)
            : undefined;
        const path = text === undefined ? undefined : jsonPathFor(fn, text);
        if (arg && typeof path === "string") report(arg.syntax, path);
      }
    },
  ),
});
