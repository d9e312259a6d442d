import { literalValue } from "../../analyze/resolved/conditions.ts";
import { defineRule } from "../rule.ts";

export const missingGroupLimit = defineRule({
  name: "missing-group-limit",
  category: "privacy",
  level: "warning",
  why: "Without a limit, upstream GoogleSQL lets one person reach any number of groups, and the result is not private. BigQuery takes 1 and drops the rest of their data.",
  example: {
    bad: "SELECT WITH DIFFERENTIAL_PRIVACY OPTIONS(epsilon = 1, delta = 1e-5) city, COUNT(*) FROM visits GROUP BY city",
    good: "SELECT WITH DIFFERENTIAL_PRIVACY OPTIONS(epsilon = 1, delta = 1e-5, max_groups_contributed = 2) city, COUNT(*) FROM visits GROUP BY city",
  },
  scans: {
    Aggregate({ privacy, keys }, { report }) {
      if (!privacy || keys.length === 0) return;
      const limit = ["max_groups_contributed", "kappa", "max_rows_contributed"]
        .map((name) => privacy.options.get(name))
        .find(Boolean);
      if (!limit)
        report(
          privacy.syntax,
          "max_groups_contributed is not set, so the engine decides how many groups one privacy unit may reach",
        );
      else if (literalValue(limit) === null)
        report(limit.syntax, "With no limit on groups, the result is not private for each privacy unit");
    },
  },
});
