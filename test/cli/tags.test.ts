import { readFileSync } from "node:fs";
import { expect } from "chai";
import { copyFixture, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { config, plan, URI } from "../support/tags.ts";

const read = (path) => readFileSync(path, "utf8");
const edit = (path, old, fresh) => writeFiles({ [path]: read(path).replace(old, fresh) });
const more = (sections) => writeFiles({ "tags/more.yaml": JSON.stringify({ version: 1, ...sections }) });
const lint = async (...args) => JSON.parse((await zetashift("lint", "--format", "json", ...args)).out);

describe("tags", () => {
  inScratchFolder();

  it("the demo shows a cascade and an exposure", async () => {
    copyFixture("demo");
    expect((await zetashift("tags", "plan")).out).to.match(
      /open_data\/buyers.buyer\n {2}governance.confidentiality = SENSITIVE {2}from .*orders.customer_id/,
    );
    expect((await zetashift("lint")).out).to.include(
      "shop.orders.customer_id -> analytics.orders.customer_id (copied) -> open_data.buyers.buyer (hashed)",
    );
  });

  describe("plan", () => {
    beforeEach(() => copyFixture("tags"));

    it("cascades to tables, columns and fields, and sets the flags", async () => {
      const { status, tags, assets } = await plan();
      expect(status).to.equal(0);
      expect(tags["open/people"]).to.eql({
        domain: "HR",
        level: "INTERNAL",
        parents: "work/contacts",
        anonymized_data: false,
      });
      expect(
        Object.keys(tags).filter((uri) => tags[uri].level === "SENSITIVE" && uri.startsWith("open")),
      ).to.eql(["open/people.handle", "open/people.zip"]);
      expect(
        assets
          .filter(({ parents }) => parents)
          .map((own) => [own.uri, own.aggregated, own.pseudoAnonymized, own.anonymized]),
      ).to.eql([
        ["open/pay", true, false, true],
        ["open/people", false, true, false],
        ["work/contacts", false, true, false],
        ["work/totals", true, false, false],
      ]);
    });

    it("reports parents that disagree, unless the enum is ranked or the table has its own value", async () => {
      const sales = config("sales/*", [
        { name: "domain", value: "SALES", cascade: true },
        { name: "level", value: "SENSITIVE", cascade: true },
      ]);
      more({ static_tags: [sales] });
      const { status, err, tags } = await plan();
      expect(status).to.equal(1);
      expect(err).to.include("work/totals disagree on domain").and.include(`"HR" from ${URI}hr/staff`);
      expect(tags["work/totals"]).to.include({ level: "SENSITIVE" }).and.not.have.property("domain");
      more({ static_tags: [sales, config("work/totals", [{ name: "domain", value: "SALES" }])] });
      expect((await plan()).status).to.equal(0);
    });

    it("leaves out what is excluded, and ends on a cycle", async () => {
      writeFiles({ "back.sql": "INSERT INTO hr.staff (id) SELECT id FROM work.contacts" });
      more({
        static_tags: [
          {
            ...config("work/*.id", [{ name: "note", value: "key", cascade: true }]),
            excluded_uri_patterns: [`${URI}work/tot*`],
          },
        ],
      });
      const { assets } = await plan();
      expect(
        assets.flatMap(({ uri, fields }) =>
          fields.filter(({ field }) => field === "note").map(({ source }) => `${uri} ${source}`),
        ),
      ).to.eql(["hr/staff.id inherited", "work/contacts.id static", "work/totals.id inherited"]);
    });

    const mistakes = [
      [
        "warehouse",
        "value: HR",
        "value: HRR",
        1,
        /warehouse.yaml:5:32 error domain takes one of HR, SALES, not "HRR"/,
      ],
      ["warehouse", "name: retention", "name: retension", 1, /dg has no field retension.*retention/],
      ["warehouse", "template_id: dg", "template_id: gd", 1, /:3:18 error There is no template gd/],
      [
        "warehouse",
        "count(*) from",
        "'a' from",
        1,
        /gives STRING, which does not fit the double field nulls/,
      ],
      ["warehouse", "hr/*", "rh/*", 0, /warning Nothing .* matches/],
      ["warehouse", "1-hour", "hourly", 2, /warehouse.yaml:\d+:14: The refresh must be/],
      ["warehouse", "bigquery/project", "bq", 2, /is not a URI pattern/],
      ["warehouse", "version: 1", "version: 2", 2, /cannot read version 2/],
      ["warehouse", "cascade", "cascades", 2, /Unknown key cascades.*cascade/],
      [
        "templates",
        "note, type: string",
        "note, type: string, required: true",
        1,
        /lacks the required field note/,
      ],
      ["templates", "note, type: string", "note, type: enum", 1, /The enum note needs values/],
    ];
    for (const [file, old, fresh, status, message] of mistakes)
      it(`reports ${fresh}`, async () => {
        edit(`tags/${file}.yaml`, old, fresh);
        const result = await zetashift("tags", "plan");
        expect(result.err).to.match(message);
        expect(result.status).to.equal(status);
      });

    it("computes the dynamic values that are due", async () => {
      const at = (now, ...flags) => plan("--state", "state.json", "--now", now, ...flags);
      const due = ({ assets }) =>
        assets.flatMap(({ fields }) => fields.filter((own) => own.due).map(({ field }) => field));
      expect(due(await at("2030-01-01"))).to.eql(["row_count", "since", "nulls", "sample"]);
      const { tags } = await at("2030-01-01", "--data", "data", "--update-state");
      expect(tags["hr/staff"]).to.include({ row_count: 2, since: "2020-02-03T00:00:00Z" });
      expect(tags["hr/staff.email"]).to.include({ nulls: 1, sample: "&#60;b&#62;a&#60;/b&#62;@example.com" });
      expect(due(await at("2030-01-01 00:59:00"))).to.eql([]);
      expect(due(await at("2030-01-01 01:00:00"))).to.eql(["nulls", "sample"]);
      writeFiles({ "data/staff.csv": "id\n1\n2\n3\n" });
      const later = await at("2030-01-01 02:00:00", "--data", "data");
      expect([later.tags["hr/staff"].row_count, later.tags["hr/staff.email"].nulls]).to.eql([2, 3]);
      expect((await at("2030-01-01", "--data", "data", "--refresh-all")).tags["hr/staff"].row_count).to.equal(
        3,
      );
    });

    it("tags the columns that Tag Engine's query names", async () => {
      edit(
        "tags/engine.json",
        '"refresh_mode"',
        `"included_columns_query": "select 'salary', 'home.city'", "refresh_mode"`,
      );
      const { tags } = await plan("--data", "data");
      expect(Object.keys(tags).filter((uri) => tags[uri].row_count === 2)).to.eql([
        "hr/staff.home.city",
        "hr/staff.salary",
      ]);
    });

    it("cascades an update, and checks the current value", async () => {
      more({
        tag_updates: [
          config("hr/*", [
            { name: "domain", current: "HR", new: "SALES" },
            { name: "retention", current: "30_DAYS", new: "60_DAYS" },
          ]),
        ],
      });
      expect((await plan()).tagUpdates.map((own) => `${own.uri} ${own.new} ${own.cascaded}`)).to.eql([
        "hr/staff SALES false",
        "hr/staff 60_DAYS false",
        "open/pay SALES true",
        "open/people SALES true",
        "work/contacts SALES true",
        "work/totals SALES true",
      ]);
      more({ tag_updates: [config("hr/*", [{ name: "level", current: "PUBLIC", new: "SENSITIVE" }])] });
      expect((await plan()).err).to.include('is "INTERNAL", not "PUBLIC"');
    });

    it("says whether a template can change in place", async () => {
      const level = { name: "level", type: "enum", values: ["PUBLIC", "INTERNAL", "SENSITIVE", "SECRET"] };
      const after = (...fields) => (
        more({ template_updates: [{ template_id: "dg", fields: [level, ...fields] }] }),
        plan()
      );
      const added = await after({ name: "owner", type: "string" });
      expect(added.templateUpdates[0].inPlace).to.equal(true);
      expect(added.templateUpdates[0].changes.map(({ change }) => change)).to.include.members([
        "add the value SECRET to level",
        "add the field owner",
        "remove the field domain",
      ]);
      const renamed = await after({
        name: "area",
        renamed_from: "domain",
        type: "enum",
        values: ["HR", "SALES"],
      });
      expect(renamed.templateUpdates[0]).to.include({ inPlace: false, tags: 13 });
      expect(renamed.tags["work/totals"].area).to.equal("HR");
      const retyped = await after({ name: "retention", type: "double" });
      expect(retyped.templateUpdates[0].inPlace).to.equal(false);
      expect(retyped.err).to.include('retention takes a number, not "30_DAYS"');
    });

    it("exports Tag JSON", async () => {
      const tags = JSON.parse((await zetashift("tags", "plan", "--format", "catalog", "--data", "data")).out);
      const of = (template, column, fields) => ({
        linkedResource: "//bigquery.googleapis.com/projects/acme/datasets/hr/tables/staff",
        tag: {
          template: `projects/acme/locations/us-central1/tagTemplates/${template}`,
          ...(column && { column }),
          fields,
        },
      });
      expect(tags).to.deep.include(
        of("dg", "home.zip", { level: { enumValue: { displayName: "SENSITIVE" } } }),
      );
      expect(tags).to.deep.include(
        of("quality", undefined, {
          row_count: { doubleValue: 2 },
          since: { timestampValue: "2020-02-03T00:00:00Z" },
        }),
      );
    });

    it("keeps hostile names and values as text", async () => {
      const [name, value] = ["<i>'\"\x1b[2J\n", '<script>"\x1b[2J\x9b\nfake'];
      writeFiles({ "odd.sql": "CREATE TABLE hr.odd (`<i>'\"\\x1b[2J\\n` INT64)", "data/odd.json": "[]" });
      more({
        static_tags: [config("hr/odd.*", [{ name: "note", value }])],
        dynamic_tags: [
          config(
            "hr/odd.*",
            [
              {
                name: "sample",
                query_expression: `select concat('$column', "$column", cast(count($column) as string)) from $$`,
              },
            ],
            "quality",
          ),
        ],
      });
      const { tags } = await plan("--data", "data");
      expect(tags[`hr/odd.${name}`]).to.eql({
        note: value,
        sample: `${"&#60;i&#62;&#39;&#34;\x1b[2J\n".repeat(2)}0`,
      });
      for (const format of ["pretty", "json", "catalog"]) {
        const { out, err } = await zetashift("tags", "plan", "--data", "data", "--format", format);
        expect(out + err, format).to.not.match(/[^\P{Cc}\n]|^fake/mu);
      }
    });
  });

  describe("query expressions", () => {
    beforeEach(() => copyFixture("tags"));
    const tagFile = (expression, columns = "salary") =>
      `version: 1 # kept\ndynamic_tags:\n  - template_id: quality\n    fields:\n      - name: row_count\n        query_expression: ${expression}\n    included_uri_patterns: ${URI}hr/staff.${columns} # too\n`;
    const styles = {
      plain: (sql) => sql,
      "plain on two lines": (sql) => sql.replace(" from", "\n          from"),
      single: (sql) => `'${sql.replaceAll("'", "''")}'`,
      double: (sql) => `"${sql.replace("select", "\\x73elect")}"`,
      literal: (sql) => `| # note\n          ${sql.replace(" from", "\n\n            from")}`,
      folded: (sql) => `>-\n          ${sql.replace(" from", "\n          from")}`,
    };
    for (const [style, write] of Object.entries(styles)) {
      it(`are linted in the ${style} style`, async () => {
        const text = tagFile(write("select count($column) + length('a') from $$ where emial is null"));
        writeFiles({ "tags/more.yaml": text });
        const found = await lint("tags/more.yaml");
        expect(
          found.map(({ line, column, endColumn }) =>
            text.split("\n")[line - 1].slice(column - 1, endColumn - 1),
          ),
        ).to.eql(["emial"]);
      });

      it(`are migrated in the ${style} style`, async () => {
        writeFiles({
          "tags/more.yaml": tagFile(
            write("select with anonymization options(epsilon = 1, delta = 1e-5) anon_count($column) from $$"),
            "*",
          ),
        });
        await zetashift("migrate", "tags", "--write");
        expect(read("tags/more.yaml").toLowerCase()).to.equal(
          tagFile(
            write(
              "select with differential_privacy options(epsilon = 1, delta = 1e-5) count($column) from $$",
            ),
            "*",
          ),
        );
      });
    }

    it("are migrated in Tag Engine's JSON", async () => {
      const before = read("tags/engine.json");
      edit(
        "tags/engine.json",
        "select count(*)",
        "select with anonymization options(epsilon = 1) anon_count(id)",
      );
      await zetashift("migrate", "--write");
      expect(read("tags/engine.json").toLowerCase()).to.equal(
        before
          .replace("select count(*)", "select with differential_privacy options(epsilon = 1) count(id)")
          .toLowerCase(),
      );
    });

    it("are left alone if an anchor shares them", async () => {
      const text = tagFile("&q select with anonymization options(epsilon = 1) anon_count(id) from $$");
      writeFiles({ "tags/more.yaml": text });
      expect((await zetashift("migrate", "tags", "--write")).status).to.equal(1);
      expect(read("tags/more.yaml")).to.equal(text);
    });

    it("are fixed", async () => {
      writeFiles({ "tags/more.yaml": tagFile("select count(*) from $$ where $column = null") });
      await zetashift("lint", "tags", "--unsafe-fixes");
      expect(read("tags/more.yaml").toLowerCase()).to.equal(
        tagFile("select count(*) from $$ where $column is null"),
      );
    });

    it("must fit the field for each column, and have a column for $column", async () => {
      more({
        dynamic_tags: ["hr/staff.email", "hr/staff.salary", "sales/deals"].map((uri) =>
          config(uri, [{ name: "row_count", query_expression: "select max($column) from $$" }], "quality"),
        ),
      });
      expect((await lint("tags")).map(({ message }) => message)).to.eql([
        "The query gives STRING, which does not fit the double field row_count",
        "$column has no value, since the tag is not on a column",
      ]);
    });
  });

  describe("sensitive-column-exposed", () => {
    beforeEach(() => copyFixture("tags"));
    async function paths(sql) {
      writeFiles({ "a.sql": sql });
      return (await lint("a.sql")).map(({ message }) => message.split("\n").at(-1).replaceAll("acme.", ""));
    }
    const cases = {
      "a path through another file": [
        "CREATE TABLE open.t AS SELECT handle FROM work.contacts",
        "hr.staff.email -> work.contacts.handle (hashed) -> open.t.handle (copied)",
      ],
      "a plain aggregate": [
        "INSERT INTO open.t (top) SELECT MAX(salary) FROM hr.staff",
        "hr.staff.salary -> open.t.top (aggregated)",
      ],
      "a field within a struct": [
        "CREATE VIEW open.t AS SELECT home FROM hr.staff",
        "hr.staff.home.zip -> open.t.home.zip (copied)",
      ],
      "no other column": ["CREATE VIEW open.t AS SELECT id, home.city FROM hr.staff"],
      "no private aggregate": ["CREATE VIEW open.t AS SELECT mean FROM open.pay"],
      "no other dataset": ["CREATE VIEW work.t AS SELECT email FROM hr.staff"],
      "nothing that is ignored": [
        "-- zetashift-ignore sensitive-column-exposed\nCREATE VIEW open.t AS SELECT email FROM hr.staff",
      ],
    };
    for (const [name, [sql, ...expected]] of Object.entries(cases))
      it(`reports ${name}`, async () => expect(await paths(sql)).to.eql(expected));

    it("takes a table's tag for its columns, but for those with their own", async () => {
      more({
        static_tags: [
          config("sales/deals", [{ name: "level", value: "SENSITIVE" }]),
          config("sales/deals.owner", [{ name: "level", value: "INTERNAL" }]),
        ],
      });
      expect(
        await paths(
          "CREATE VIEW open.t AS SELECT owner, SUM(amount) AS total, COUNT(*) AS n FROM sales.deals GROUP BY 1",
        ),
      ).to.eql(["sales.deals.amount -> open.t.total (aggregated)"]);
    });

    it("follows a table without a schema, less what EXCEPT takes out", async () => {
      more({ static_tags: [config("raw/log.ip", [{ name: "level", value: "SENSITIVE" }])] });
      expect(
        await paths(
          "CREATE VIEW open.t AS SELECT * FROM raw.log; CREATE VIEW open.u AS SELECT * EXCEPT (ip) FROM raw.log",
        ),
      ).to.eql(["raw.log.ip -> open.t.ip (copied)"]);
    });

    it("takes the values that a template lists, after updates", async () => {
      edit("tags/templates.yaml", "ranked: true", "sensitive: [INTERNAL]");
      expect(await paths("CREATE VIEW open.t AS SELECT id, email FROM hr.staff")).to.eql([
        "hr.staff.id -> open.t.id (copied)",
      ]);
      more({ tag_updates: [config("open", [{ name: "level", current: "PUBLIC", new: "SENSITIVE" }])] });
      expect(await paths("CREATE VIEW open.t AS SELECT id FROM hr.staff")).to.eql([]);
    });

    it("says so if a tag file is broken", async () => {
      writeFiles({ "tags/more.yaml": "templates: []" });
      expect((await paths("CREATE VIEW open.t AS SELECT id FROM hr.staff")).join()).to.match(
        /^Not checked .*more.yaml:1:1: version/,
      );
    });
  });
});
