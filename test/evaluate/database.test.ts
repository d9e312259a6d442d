import { expect } from "chai";
import { run } from "../../src/index.ts";
import { gives } from "../support/sql.ts";

const BIGQUERY = { dialect: "bigquery" };

/** One named case for each script and a pattern for the error that stops it. */
function stops(phase, cases, options) {
  for (const [sql, message] of cases)
    it(`${phase}: ${sql}`, () =>
      expect(() => run(sql, options))
        .to.throw(message)
        .with.property("phase", phase));
}

describe("late binding", () => {
  const schema = `
    CREATE TABLE d.known (n INT64);
    CREATE VIEW d.doubled AS SELECT n * 2 AS n FROM d.known;
    CREATE VIEW d.inner AS SELECT * FROM d.bare;
    CREATE VIEW d.outer AS SELECT SUM(n) AS total FROM d.inner;
    CREATE FUNCTION d.total() AS ((SELECT total FROM d.outer));
    CREATE TABLE FUNCTION d.above(m INT64) AS SELECT n FROM d.bare WHERE n > m;
    CREATE PROCEDURE d.fill(m INT64) BEGIN INSERT d.bare (n) VALUES (m); END;`;
  const BARE = "CREATE TABLE d.bare AS SELECT n FROM UNNEST([1, 2]) AS n;";
  const options = { ...BIGQUERY, schema };
  gives(
    [
      ["a view sees a filled table", "INSERT d.known VALUES (2); SELECT * FROM d.doubled", [["4"]]],
      [
        "a view sees a replaced table of another shape",
        "CREATE OR REPLACE TABLE p.d.known AS SELECT 'x' AS s, 1.5 AS n; SELECT * FROM d.doubled",
        [[3]],
      ],
      ["views over a table without a schema", `${BARE} SELECT * FROM d.outer`, [["3"]]],
      ["a function over views", `${BARE} SELECT d.total()`, [["3"]]],
      ["a table function", `${BARE} SELECT * FROM d.above(1)`, [["2"]]],
      ["a procedure", `${BARE} CALL d.fill(4); SELECT d.total()`, [["7"]]],
      [
        "a table in the place of a view",
        "CREATE OR REPLACE TABLE d.inner AS SELECT 9 AS n; SELECT d.total()",
        [["9"]],
      ],
      [
        "a replaced function",
        `CREATE FUNCTION d.f() AS (1); CREATE FUNCTION d.g() AS (d.f()); CREATE VIEW d.v AS SELECT d.g() AS g;
         CREATE OR REPLACE FUNCTION d.f() AS ('two'); SELECT g FROM d.v`,
        [["two"]],
      ],
      [
        "the condition of a loop",
        `DECLARE i INT64 DEFAULT 0; CREATE VIEW d.v AS SELECT TRUE AS go;
         WHILE (SELECT go FROM d.v) DO
           SET i = i + 1;
           IF i = 3 THEN CREATE OR REPLACE VIEW d.v AS SELECT FALSE AS go; END IF;
           IF NOT (SELECT go FROM d.v) THEN SET i = i * 10; END IF;
         END WHILE; SELECT i`,
        [["30"]],
      ],
      [
        "the table of the branch that ran",
        "IF FALSE THEN CREATE TEMP TABLE t AS SELECT 1 AS a; ELSE CREATE TEMP TABLE t AS SELECT 'b' AS b; END IF; SELECT * FROM t",
        [["b"]],
      ],
    ],
    options,
  );
  stops(
    "analysis",
    [
      [
        "CREATE OR REPLACE TABLE d.known AS SELECT 1 AS m; SELECT * FROM d.doubled",
        /view d.doubled is not valid/,
      ],
    ],
    options,
  );
  stops("runtime", [["DROP TABLE d.known; SELECT * FROM d.doubled", /d.known was dropped/]], options);
  it("puts an error within a view at the statement that reads it", () =>
    expect(() => run("INSERT d.known VALUES (0x7fffffffffffffff);\n\nSELECT * FROM d.doubled", options))
      .to.throw(/overflow/i)
      .with.property("line", 3));
});

describe("BigQuery's statements", () => {
  const A = "CREATE TABLE d.a (id INT64, s STRING DEFAULT 'z'); INSERT d.a VALUES (1, 'x'), (2, 'y');";
  const caught = (sql) => `BEGIN ${sql}; SELECT 'ran'; EXCEPTION WHEN ERROR THEN SELECT 'caught'; END`;
  gives(
    [
      [
        "COPY, CLONE and snapshots take the rows, and LIKE does not",
        `${A} CREATE TABLE d.b LIKE d.a; CREATE TABLE d.c COPY d.a; CREATE TABLE d.e CLONE d.a; CREATE SNAPSHOT TABLE d.f CLONE d.a;
         DELETE d.a WHERE TRUE;
         SELECT (SELECT COUNT(*) FROM d.b), (SELECT COUNT(*) FROM d.c), (SELECT COUNT(*) FROM d.e), (SELECT COUNT(*) FROM d.f)`,
        [["0", "2", "2", "2"]],
      ],
      [
        "a NULL array is stored as an empty one",
        "CREATE TABLE d.t (a ARRAY<INT64>, s STRUCT<b ARRAY<INT64>>); INSERT d.t (s) VALUES (STRUCT(NULL)); SELECT * FROM d.t",
        [[[], [[]]]],
      ],
      [
        "IF NOT EXISTS keeps a table",
        `${A} CREATE TABLE IF NOT EXISTS d.a (x INT64); SELECT COUNT(s) FROM d.a`,
        [["2"]],
      ],
      [
        "a dropped table is made anew",
        `${A} DROP TABLE d.a; CREATE TABLE d.a (x INT64); SELECT * FROM d.a`,
        [],
      ],
      [
        "a failed CREATE keeps the old table",
        `${A} ${caught("CREATE OR REPLACE TABLE d.a AS SELECT 1 / 0 AS x")}; SELECT MAX(s) FROM d.a`,
        [["y"]],
      ],
      [
        "DEFAULT in UPDATE",
        `${A} UPDATE d.a SET s = DEFAULT, id = DEFAULT WHERE id = 1; SELECT * FROM d.a WHERE id IS NULL`,
        [[null, "z"]],
      ],
      [
        "@@row_count",
        `${A} MERGE d.a USING UNNEST([2, 3]) AS n ON id = n WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT (id) VALUES (n); SELECT @@row_count`,
        [["2"]],
      ],
      [
        "@@time_zone",
        "SET @@time_zone = 'Asia/Tokyo'; SELECT @@time_zone, TIMESTAMP '2031-01-01 09:00:00', DATE(TIMESTAMP '2031-01-01 20:00:00Z')",
        [["Asia/Tokyo", "2031-01-01T00:00:00Z", "2031-01-02"]],
      ],
      [
        "@@dataset_id",
        `${A} SET @@dataset_id = 'd'; CREATE TABLE b AS SELECT * FROM a; SELECT COUNT(*) FROM d.b`,
        [["2"]],
      ],
      [
        "@@error",
        "BEGIN RAISE USING MESSAGE = 'no'; EXCEPTION WHEN ERROR THEN BEGIN SELECT 1 / 0; EXCEPTION WHEN ERROR THEN END; SELECT @@error.message, @@error.statement_text; END",
        [["no", "RAISE USING MESSAGE = 'no'"]],
      ],
      ["a handler catches an invalid statement", caught("SELECT 1 + 'a'"), [["caught"]]],
      ["a variable's type parameters", "DECLARE n NUMERIC(3, 1); SET n = 1.26; SELECT n", [["1.3"]]],
      [
        "OUT and INOUT arguments, RETURN and recursion",
        `DECLARE total INT64 DEFAULT 1; DECLARE o STRING DEFAULT 'old';
         CREATE PROCEDURE d.p(n INT64, INOUT t INT64, OUT s STRING) BEGIN
           IF n = 0 THEN SET s = IFNULL(s, 'new'); RETURN; END IF;
           CALL d.p(n - 1, t, s); SET t = t * n;
         END;
         CALL d.p(4, total, o); SELECT total, o`,
        [["24", "new"]],
      ],
      [
        "EXECUTE IMMEDIATE with INTO and USING",
        `DECLARE x, y INT64; EXECUTE IMMEDIATE 'SELECT ? * (? + 2)' INTO x USING 2, 3;
         EXECUTE IMMEDIATE 'SELECT @a FROM UNNEST([1]) WHERE FALSE' INTO y USING x AS a; SELECT x, y`,
        [["10", null]],
      ],
      [
        "a block in EXECUTE IMMEDIATE",
        "EXECUTE IMMEDIATE 'BEGIN DECLARE n INT64 DEFAULT @a; SELECT n + 1; END' USING 1 AS a",
        [["2"]],
      ],
      [
        "dynamic DDL",
        "EXECUTE IMMEDIATE FORMAT('CREATE TEMP TABLE %s (n INT64)', 't'); EXECUTE IMMEDIATE 'INSERT t VALUES (?)' USING 5; SELECT * FROM t",
        [["5"]],
      ],
      [
        "ALTER",
        `${A} ALTER TABLE d.a ADD COLUMN n INT64, ADD COLUMN l ARRAY<INT64>; ALTER TABLE d.a DROP COLUMN s; ALTER TABLE d.a RENAME COLUMN id TO k;
         ALTER TABLE d.a ALTER COLUMN k SET DATA TYPE FLOAT64; ALTER TABLE d.a ALTER COLUMN n SET DEFAULT 7; ALTER TABLE d.a RENAME TO b;
         INSERT d.b (k) VALUES (2.5); SELECT * FROM d.b WHERE k > 1 ORDER BY k`,
        [
          [2, null, []],
          [2.5, "7", []],
        ],
      ],
      [
        "ROLLBACK and COMMIT",
        `${A} BEGIN TRANSACTION; DELETE d.a WHERE id = 1; COMMIT;
         BEGIN BEGIN TRANSACTION; TRUNCATE TABLE d.a; CREATE TEMP TABLE t (n INT64); SELECT 1 / 0; EXCEPTION WHEN ERROR THEN ROLLBACK TRANSACTION; END;
         CREATE TEMP TABLE t AS SELECT id FROM d.a; SELECT * FROM t`,
        [["2"]],
      ],
      [
        "INFORMATION_SCHEMA.TABLES and VIEWS",
        `${A} CREATE TABLE d.gone (n INT64); DROP TABLE d.gone; CREATE TABLE e.x (n INT64); CREATE VIEW d.v AS SELECT 1 AS n;
         SELECT table_name, table_type, view_definition FROM d.INFORMATION_SCHEMA.TABLES LEFT JOIN d.INFORMATION_SCHEMA.VIEWS USING (table_name) ORDER BY 1`,
        [
          ["a", "BASE TABLE", null],
          ["v", "VIEW", "SELECT 1 AS n"],
        ],
      ],
      [
        "INFORMATION_SCHEMA.COLUMNS",
        "CREATE TABLE d.t (a STRING(5) NOT NULL, b DATE) CLUSTER BY b; SELECT column_name, ordinal_position, is_nullable, data_type, clustering_ordinal_position FROM d.INFORMATION_SCHEMA.COLUMNS ORDER BY 2",
        [
          ["a", "1", "NO", "STRING(5)", null],
          ["b", "2", "YES", "DATE", "1"],
        ],
      ],
      [
        "INFORMATION_SCHEMA.COLUMN_FIELD_PATHS",
        "CREATE TABLE d.t (a ARRAY<STRUCT<b INT64>>); SELECT field_path, data_type FROM d.INFORMATION_SCHEMA.COLUMN_FIELD_PATHS ORDER BY 1",
        [
          ["a", "ARRAY<STRUCT<b INT64>>"],
          ["a.b", "INT64"],
        ],
      ],
      [
        "INFORMATION_SCHEMA.ROUTINES and SCHEMATA",
        `CREATE SCHEMA e; CREATE FUNCTION d.f(x INT64) RETURNS INT64 AS (x + 1);
         SELECT routine_name, routine_type, routine_definition, ARRAY(SELECT schema_name FROM INFORMATION_SCHEMA.SCHEMATA ORDER BY 1) FROM d.INFORMATION_SCHEMA.ROUTINES`,
        [["f", "FUNCTION", "x + 1", ["d", "e"]]],
      ],
    ],
    BIGQUERY,
  );
  stops(
    "runtime",
    [
      ["CREATE TABLE d.t AS SELECT [1, NULL] AS a", /NULL element/],
      [
        "CREATE TABLE d.t (s STRUCT<a INT64 NOT NULL>); INSERT d.t VALUES (STRUCT(NULL))",
        /field of the column s/,
      ],
      [`${A} CREATE TABLE d.a (x INT64)`, /already exists/],
      [`${A} DROP TABLE d.a; DROP TABLE d.a`, /no table d.a/],
      [`${A} DROP SCHEMA d`, /not empty/],
      [`${A} DROP SCHEMA d CASCADE; SELECT * FROM d.a`, /was dropped/],
      [`${A} ALTER TABLE d.a RENAME TO b; INSERT d.a VALUES (1)`, /was dropped/],
      [`${A} ALTER TABLE d.a DROP COLUMN x`, /has no column x/],
      [`${A} CREATE VIEW d.v AS SELECT * FROM d.a; DELETE d.v WHERE TRUE`, /cannot change the view/],
      [`${A} CREATE SNAPSHOT TABLE d.s CLONE d.a; DELETE d.s WHERE TRUE`, /snapshot table/],
      ["BEGIN TRANSACTION; CREATE TABLE d.t (n INT64)", /Within a transaction/],
      ["COMMIT", /open transaction/],
      ["DECLARE x INT64; EXECUTE IMMEDIATE 'SELECT * FROM UNNEST([1, 2])' INTO x", /more than one row/],
      ["CREATE PROCEDURE d.p() BEGIN CALL d.p(); END; CALL d.p()", /50 deep/],
    ],
    BIGQUERY,
  );
  stops(
    "unsupported",
    [
      [`${A} SELECT ddl FROM d.INFORMATION_SCHEMA.TABLES`, /column ddl/],
      [`${A} SELECT * FROM d.INFORMATION_SCHEMA.TABLES`, /not known/],
      [`${A} SELECT table_name FROM d.INFORMATION_SCHEMA.PARTITIONS`, /PARTITIONS/],
      ["SELECT table_name FROM other.INFORMATION_SCHEMA.TABLES", /dataset other/],
      [`${A} SELECT * FROM d.a FOR SYSTEM_TIME AS OF CURRENT_TIMESTAMP()`, /FOR SYSTEM_TIME on a table/],
      ["CREATE EXTERNAL TABLE d.t (n INT64) OPTIONS (uris = ['gs://b/*']); SELECT n FROM d.t", /not known/],
      ["BEGIN SELECT 1 / 0; EXCEPTION WHEN ERROR THEN SELECT @@error.message; END", /@@error.message/],
      [
        "CREATE TABLE d.t (s STRUCT<a INT64>); INSERT d.t VALUES (NULL); UPDATE d.t SET s.a = 1 WHERE TRUE",
        /NULL struct/,
      ],
      [caught("SELECT @@script.slot_ms"), /slot_ms/],
      ["CREATE TABLE d.t (n NUMERIC(3, 1) OPTIONS (rounding_mode = 'ROUND_HALF_EVEN'))", /rounding mode/],
    ],
    BIGQUERY,
  );
});

describe("Spanner's statements", () => {
  const SPANNER = { dialect: "spanner" };
  const A = `CREATE TABLE A (Id INT64, N INT64, M INT64 DEFAULT (7), G INT64 AS (N * 2) STORED, CONSTRAINT Small CHECK (N < 100)) PRIMARY KEY (Id);
    INSERT A (Id, N, M) VALUES (1, 2, 3);`;
  const CHILD = (action) =>
    `${A} CREATE TABLE B (Id INT64, K INT64) PRIMARY KEY (Id, K), INTERLEAVE IN PARENT A ON DELETE ${action}; INSERT B (Id, K) VALUES (1, 1);`;
  const FOREIGN = (action) =>
    `${A} CREATE TABLE F (K INT64, R INT64, FOREIGN KEY (R) REFERENCES A (Id) ON DELETE ${action}) PRIMARY KEY (K); INSERT F (K, R) VALUES (1, 1), (2, NULL);`;
  const ALL = "SELECT * FROM A ORDER BY Id";
  gives(
    [
      [
        "INSERT OR UPDATE",
        `${A} INSERT OR UPDATE A (Id, N) VALUES (1, 9), (2, 1); ${ALL}`,
        [
          ["1", "9", "3", "18"],
          ["2", "1", "7", "2"],
        ],
      ],
      [
        "INSERT OR IGNORE",
        `${A} INSERT OR IGNORE A (Id, N) VALUES (1, 9), (2, 1), (2, 5) THEN RETURN Id, G`,
        [["2", "2"]],
      ],
      [
        "ON CONFLICT on a unique index",
        `${A} CREATE UNIQUE INDEX ByN ON A (N); INSERT A (Id, N) VALUES (5, 2) ON CONFLICT (N) DO UPDATE SET M = A.M + EXCLUDED.G WHERE A.M > 0; ${ALL}`,
        [["1", "2", "7", "4"]],
      ],
      [
        "THEN RETURN WITH ACTION",
        `${A} UPDATE A SET N = 5 WHERE TRUE THEN RETURN WITH ACTION * EXCEPT (M)`,
        [["1", "5", "10", "UPDATE"]],
      ],
      ["DELETE returns the old row", `${A} DELETE A WHERE TRUE THEN RETURN N`, [["2"]]],
      [
        "a delete cascades to an interleaved table",
        `${CHILD("CASCADE")} DELETE A WHERE TRUE; SELECT * FROM B`,
        [],
      ],
      [
        "a delete cascades along a foreign key",
        `${FOREIGN("CASCADE")} DELETE A WHERE TRUE; SELECT K FROM F`,
        [["2"]],
      ],
      [
        "a dropped constraint",
        `${A} ALTER TABLE A DROP CONSTRAINT Small; UPDATE A SET N = 100 WHERE TRUE THEN RETURN G`,
        [["200"]],
      ],
      [
        "an added column is filled",
        `${A} ALTER TABLE A ADD COLUMN H INT64 AS (G + 1) STORED; SELECT H FROM A`,
        [["5"]],
      ],
      [
        "sequences and identity columns",
        `CREATE SEQUENCE S OPTIONS (sequence_kind = 'bit_reversed_positive');
         CREATE TABLE T (Id INT64 GENERATED BY DEFAULT AS IDENTITY (BIT_REVERSED_POSITIVE START COUNTER WITH 2), N INT64 DEFAULT (GET_NEXT_SEQUENCE_VALUE(SEQUENCE S)), X INT64) PRIMARY KEY (Id);
         INSERT T (X) VALUES (1) THEN RETURN Id, N`,
        [[String(2n ** 61n), String(2n ** 62n)]],
      ],
      [
        "commit timestamps rise",
        `CREATE TABLE T (Id INT64, X INT64, At_ TIMESTAMP DEFAULT (PENDING_COMMIT_TIMESTAMP()) ON UPDATE (PENDING_COMMIT_TIMESTAMP()) OPTIONS (allow_commit_timestamp = true)) PRIMARY KEY (Id);
         INSERT T (Id) VALUES (1); INSERT T (Id, At_) VALUES (2, PENDING_COMMIT_TIMESTAMP()); UPDATE T SET X = 1 WHERE Id = 1;
         SELECT Id FROM T WHERE At_ <= CURRENT_TIMESTAMP() ORDER BY At_`,
        [["2"], ["1"]],
      ],
    ],
    SPANNER,
  );
  stops(
    "runtime",
    [
      [`${A} INSERT A (Id) VALUES (1)`, /same primary key/],
      [`${A} CREATE UNIQUE INDEX ByN ON A (N); INSERT A (Id, N) VALUES (2, 2)`, /unique index ByN/],
      [`${A} UPDATE A SET N = 100 WHERE TRUE`, /constraint Small/],
      [`${A} DELETE A WHERE TRUE ASSERT_ROWS_MODIFIED 2`, /changed 1 row$/],
      [`${CHILD("NO ACTION")} DELETE A WHERE TRUE`, /still refers/],
      [`${CHILD("CASCADE")} INSERT B (Id, K) VALUES (2, 1)`, /refers to no row of A/],
      [`${FOREIGN("NO ACTION")} UPDATE F SET R = 5 WHERE K = 2`, /refers to no row of A/],
      [`${FOREIGN("NO ACTION")} DROP TABLE A`, /refers to A/],
    ],
    SPANNER,
  );
  stops(
    "analysis",
    [
      [`${A} UPDATE A SET Id = 2 WHERE TRUE`, /key column/],
      [`${A} INSERT A (Id, G) VALUES (2, 2)`, /generated column/],
    ],
    SPANNER,
  );
  stops("runtime", [["INSERT A (Id, N) VALUES (1, 2), (2, 2)", /unique index ByN/]], {
    ...SPANNER,
    schema: "CREATE TABLE A (Id INT64, N INT64) PRIMARY KEY (Id); CREATE UNIQUE INDEX ByN ON A (N)",
  });
  stops("unsupported", [["SELECT PENDING_COMMIT_TIMESTAMP()", /PENDING_COMMIT_TIMESTAMP/]], SPANNER);
});

describe("a jump that leads nowhere", () =>
  stops("analysis", [
    ["BREAK; SELECT 1", /BREAK is not within a loop/],
    ["a: BEGIN CONTINUE a; END", /not within a loop named a/],
  ]));
