import { expect } from "chai";
import { run } from "../../src/index.ts";

describe("an error in an ordered row that LIMIT drops", () => {
  const sql = "FROM UNNEST([0, 3]) AS n |> ORDER BY n DESC |> SELECT DIV(6, n) AS q |> LIMIT 1";

  it("is skipped under the seed 0", () => expect(run(sql).rows).to.eql([["2"]]));

  it("is raised under another seed, as it may be by an engine", () =>
    expect(() => run(sql, { seed: 1 })).to.throw(/by zero/));
});
