export const kll = (type, last, more = "") =>
  `(SELECT KLL_QUANTILES.INIT_${type}(CAST(x AS ${type}), 1000${more}) FROM UNNEST(GENERATE_ARRAY(1, ${last})) AS x)`;
export const hll = (list) => `(SELECT HLL_COUNT.INIT(x) FROM UNNEST([${list}]) AS x)`;

export const KLL_TYPES = Object.entries({ INT64: String, UINT64: String, FLOAT64: Number, DOUBLE: Number });

export const cases = {
  "HLL_COUNT.EXTRACT": [
    [`HLL_COUNT.EXTRACT(${hll("'a', 'a\\nb', 'a', NULL")})`, "2"],
    [`HLL_COUNT.EXTRACT(IF(TRUE, ([STRUCT(${hll("1")} AS s)] || [])[0].s, NULL))`, "1"],
    ["HLL_COUNT.EXTRACT(NULL)", "0"],
    ["HLL_COUNT.EXTRACT(b'')", /not a valid sketch/],
    [`HLL_COUNT.EXTRACT(${kll("INT64", 2)})`, /must be HLL/],
  ],
  ...Object.fromEntries(
    KLL_TYPES.flatMap(([type, encode]) => [
      [
        `KLL_QUANTILES.EXTRACT_${type}`,
        [[`KLL_QUANTILES.EXTRACT_${type}(${kll(type, 100)}, 6)`, [1, 17, 34, 50, 67, 84, 100].map(encode)]],
      ],
      [
        `KLL_QUANTILES.EXTRACT_POINT_${type}`,
        [[`KLL_QUANTILES.EXTRACT_POINT_${type}(${kll(type, 5)}, 0.8)`, encode(4)]],
      ],
    ]),
  ),
};
