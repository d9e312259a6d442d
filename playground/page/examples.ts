import type { State } from "./state.ts";

export interface Example {
  readonly title: string;
  readonly caption: string;
  readonly state: State;
}

const BLANK: State = { dialect: "bigquery", output: "findings", schema: "", query: "", revision: "" };

const SHOP = `CREATE TABLE customers (id INT64 NOT NULL, name STRING);
CREATE TABLE orders (id INT64 NOT NULL, customer_id INT64);`;

/** The page opens with the first. */
export const EXAMPLES: readonly [Example, ...Example[]] = [
  {
    title: "Find a counterexample",
    caption:
      "Two ways to list the customers without an order. zetashift finds the rows on which they disagree.",
    state: {
      ...BLANK,
      output: "compare",
      schema: SHOP,
      query: `SELECT c.name
FROM customers AS c
LEFT JOIN orders AS o ON o.customer_id = c.id
WHERE o.id IS NULL`,
      revision: `SELECT name
FROM customers
WHERE id NOT IN (SELECT customer_id FROM orders)`,
    },
  },
  {
    title: "Prove a refactoring",
    caption: "A CTE is inlined and the conditions move. The versions are proved equal, for any data.",
    state: {
      ...BLANK,
      output: "compare",
      schema: SHOP,
      query: `WITH recent AS (SELECT * FROM orders WHERE id > 1000)
SELECT c.name, r.id
FROM recent AS r
JOIN customers AS c ON c.id = r.customer_id
WHERE c.name != 'test'`,
      revision: `SELECT c.name, o.id
FROM customers AS c
JOIN orders AS o ON o.customer_id = c.id AND o.id > 1000
WHERE NOT c.name = 'test'`,
    },
  },
  {
    title: "Catch mistakes",
    caption: "Names and types are checked through structs and arrays, with no warehouse to ask.",
    state: {
      ...BLANK,
      schema: `CREATE TABLE customers (
  id INT64,
  address STRUCT<city STRING, country STRING>
);
CREATE TABLE orders (
  customer_id INT64,
  placed_at TIMESTAMP OPTIONS (description = 'When the payment cleared'),
  items ARRAY<STRUCT<sku STRING, price NUMERIC>>
);`,
      query: `SELECT
  c.address.contry,
  FORMAT_TIMESTAMP('%F', o.placed_at, 'Europe/Berln') AS day,
  (SELECT SUM(sku) FROM o.items) AS total
FROM customers AS c
JOIN orders AS o ON o.customer_id = c.id;

SELECT c.id, COUNT(o.customer_id) AS orders
FROM customers AS c
LEFT JOIN orders AS o ON o.customer_id = c.id
WHERE o.placed_at >= '2031-01-01' AND c.address.city != NULL
GROUP BY c.id;`,
    },
  },
  {
    title: "Leave legacy SQL",
    caption:
      "In legacy SQL a comma means UNION ALL. The conversion is tested by running both queries on generated rows.",
    state: {
      ...BLANK,
      output: "migrate",
      schema: `CREATE TABLE shop.parcels (carrier STRING, customer INT64, days INT64);
CREATE TABLE shop.archive (carrier STRING, customer INT64, days INT64);`,
      query: `-- The share of late parcels for each express carrier.
SELECT
  carrier,
  EXACT_COUNT_DISTINCT(customer) AS customers,
  SUM(days > 3) / COUNT(*) AS late_share
FROM [shop.parcels], [shop.archive]
WHERE carrier CONTAINS 'Express'
GROUP EACH BY carrier`,
    },
  },
  {
    title: "Move to Spanner",
    caption:
      "What Spanner lacks is rewritten. With no schema given, the verdict says which types it assumed.",
    state: {
      ...BLANK,
      dialect: "spanner",
      output: "migrate",
      query: `SELECT
  category,
  STDDEV_POP(price) AS spread
FROM products
WHERE sku LIKE ANY ('A-%', 'B-%')
GROUP BY ALL`,
    },
  },
  {
    title: "Run without a warehouse",
    caption: "Pipe syntax, exact decimals and a function in JavaScript, all evaluated in this page.",
    state: {
      ...BLANK,
      output: "rows",
      schema: `CREATE TABLE orders (city STRING, prices ARRAY<NUMERIC>);
INSERT INTO orders VALUES
  ('São Paulo', [0.1, 0.2]),
  ('Zürich', [19.99, 5.01, 120]),
  ('São Paulo', [42.5]),
  ('Kraków', [7.25]),
  (NULL, [3]);

CREATE FUNCTION util.slug(name STRING) RETURNS STRING LANGUAGE js AS r"""
  return name?.normalize("NFD").replace(/[^\\w]/g, "").toLowerCase();
""";`,
      query: `FROM orders, UNNEST(prices) AS price
|> AGGREGATE
     SUM(price) AS revenue,
     COUNT(*) AS items
   GROUP BY city
|> EXTEND util.slug(city) AS slug
|> ORDER BY revenue DESC`,
    },
  },
  {
    title: "Translate exactly",
    caption: "Weeks start on Sunday, arrays at 0, and NULL sorts first. The translation keeps all three.",
    state: {
      ...BLANK,
      output: "postgres",
      schema: `CREATE TABLE visits (day DATE, pages ARRAY<STRING>, seconds INT64);`,
      query: `SELECT
  DATE_TRUNC(day, WEEK) AS week,
  pages[SAFE_OFFSET(0)] AS landing_page,
  COUNTIF(seconds < 10) / COUNT(*) AS bounce_rate
FROM visits
GROUP BY ALL
ORDER BY week, landing_page`,
    },
  },
];
