import { expect } from "chai";
import { transpile } from "../../../src/index.ts";
import { agreesOnEngines, database } from "../../support/engines.ts";
import { forEachWord, queryOver } from "./samples.ts";

const DATES = "DATE '2020-02-29', '2021-01-03', '2018-12-31', '1969-12-28', '0987-01-31'";
const DATETIMES =
  "DATETIME '2021-11-07 01:30:00', '2021-03-14 02:30:00.5', '2021-11-07 12:00:00', '1969-12-31 23:59:59.999999', '1800-01-31 04:05:06.007'";
const TIMESTAMPS =
  "TIMESTAMP '2021-11-07 08:30:00+00', '2021-11-07 09:30:00.25+00', '2021-03-14 10:00:00+00', '1969-12-31 23:59:59.9995+00', '1800-01-01 00:00:00+00'";
const TIMES = "TIME '00:00:00', '23:59:59.999999', '12:30:01.5'";
const PERIODS = "DAY WEEK WEEK(MONDAY) WEEK(FRIDAY) ISOWEEK MONTH QUARTER YEAR ISOYEAR";
const CLOCK = "HOUR MINUTE SECOND MILLISECOND MICROSECOND";

describe("transpile: dates and times", () => {
  agreesOnEngines({
    "adds months and keeps a month's end": queryOver(
      "DATETIME '2020-02-29 01:00:00', '2021-01-30', '2021-04-30'",
      forEachWord("1 -2 n 13", "ADD_MONTHS(x, #), ADD_MONTHS(DATE(x), #)"),
    ),
    "counts months with a fraction": queryOver(
      "DATETIME '2020-02-29 01:00:00', '1960-01-30 18:00:00', '2021-04-15'",
      "MONTHS_BETWEEN(x, DATETIME '2020-04-30 12:00:00'), MONTHS_BETWEEN(DATE '2020-03-15', DATE(x))",
    ),
    "reads names of months and weekdays": queryOver(
      "'Mon, 2 Jan 2006', 'friday, 29 FEBRUARY 2020', 'Sun, 31 may 987', 'Mon, 30 Feb 2020', 'Mon, 2 Sept 2006', 'Mo, 2 Jan 2006'",
      "SAFE.PARSE_DATE('%a, %e %b %Y', x)",
    ),
    "reads a short year": queryOver(
      "'1Dec68', '01dec69', '15Oct00', '15Oct7', '15Oct99', '15Oct100', '1Mar'",
      "SAFE.PARSE_DATE('%d%b%y', x)",
    ),
    "reads shorthands with names": queryOver(
      "'Thu Dec 25 07:30:00 2008', '12/25/08'",
      "SAFE.PARSE_TIMESTAMP('%c', x), SAFE.PARSE_DATE('%D', x)",
    ),
    "reads a clock of twelve hours": queryOver(
      "'12:05 AM', '12:05 pm', '1:05 PM', '02:30AM', '11:59 PM', '0:05 AM', '13:05 PM', '1:05'",
      "SAFE.PARSE_TIME('%I:%M %p', x), SAFE.PARSE_TIMESTAMP('%F %I:%M %p', '2021-03-14 ' || x, 'America/Los_Angeles'), SAFE.PARSE_TIMESTAMP('%b %Y %I:%M %p %Ez', 'May 2020 ' || x || ' +05:30')",
    ),
    "puts dates into buckets of months": queryOver(
      DATETIMES,
      "DATE_BUCKET(DATE(x), INTERVAL 5 MONTH), DATETIME_BUCKET(x, INTERVAL 3 YEAR)",
    ),
    "finds the next weekday": queryOver(
      "'wed', 'Thursday', 'SUN', 'x'",
      "SAFE.NEXT_DAY(DATE '2025-10-09', x), NEXT_DAY(DATETIME '2025-10-09 01:00:00', 'Fri')",
    ),
  });

  agreesOnEngines({
    "moves dates": queryOver(
      DATES,
      `${forEachWord("DAY WEEK MONTH QUARTER YEAR", "DATE_ADD(x, INTERVAL 1 #), DATE_SUB(x, INTERVAL n - 2 #)")}, x + n, 1 + x, x - 3`,
    ),
    "moves datetimes": queryOver(
      DATETIMES,
      forEachWord(`DAY MONTH ${CLOCK}`, "DATETIME_ADD(x, INTERVAL '-7' #), DATETIME_SUB(x, INTERVAL n #)"),
    ),
    "moves times around midnight": queryOver(
      TIMES,
      forEachWord(CLOCK, "TIME_ADD(x, INTERVAL 49 #), TIME_SUB(x, INTERVAL n + 1 #)"),
    ),
    "adds intervals": queryOver(
      DATES,
      "x + INTERVAL 1 MONTH, INTERVAL n HOUR + x, x - INTERVAL '1-1 2 3:4:5.5' YEAR TO SECOND, TIMESTAMP(x) - INTERVAL 2 DAY",
    ),
    "gives NULL beyond the calendar under SAFE": queryOver(DATES, "SAFE.DATE_ADD(x, INTERVAL 8000 YEAR)"),
    "counts boundaries between dates": queryOver(
      DATES,
      forEachWord(PERIODS, "DATE_DIFF(x, DATE '2021-01-01', #)"),
    ),
    "counts boundaries between datetimes": queryOver(
      DATETIMES,
      forEachWord(`${PERIODS} ${CLOCK}`, "DATETIME_DIFF(x, DATETIME '1970-01-01', #)"),
    ),
    "counts boundaries between times": queryOver(
      TIMES,
      forEachWord(CLOCK, "TIME_DIFF(x, TIME '11:59:59.9999', #), TIME_TRUNC(x, #), EXTRACT(# FROM x)"),
    ),
    "truncates dates": queryOver(
      DATES,
      `${forEachWord(PERIODS, "DATE_TRUNC(x, #), EXTRACT(# FROM x)")}, ${forEachWord(PERIODS.slice(4), "LAST_DAY(x, #)")}`,
    ),
    "truncates datetimes": queryOver(
      DATETIMES,
      `${forEachWord(`${PERIODS} ${CLOCK}`, "DATETIME_TRUNC(x, #)")}, LAST_DAY(x), ${forEachWord("DAYOFWEEK DAYOFYEAR DATE TIME", "EXTRACT(# FROM x)")}`,
    ),
    "builds from parts": queryOver(
      "1, 12",
      "DATE(2000 + x, x, 28), DATETIME(x, 1, 1, x, 0, 60), TIME(23, 59, 48 + x), DATETIME(DATE(x, 1, 1), TIME(x, 0, 0))",
    ),
    "gives NULL for bad parts under SAFE": queryOver(
      "0, 2, 3, 24",
      "SAFE.DATE(2021, x, 30), SAFE.TIME(x, 0, 0), SAFE.DATETIME(x, 2, 29, 0, 0, 0)",
    ),
    "fails for the hour 24": queryOver("24", "TIME(x, 0, 0)"),
    "counts from 1970": queryOver(
      "-1, 0, 253402300799, 253402300799999999",
      `${forEachWord("SECONDS MILLIS MICROS", "SAFE.TIMESTAMP_#(x)")}, SAFE.DATE_FROM_UNIX_DATE(x)`,
    ),
    "generates dates": queryOver(
      DATES,
      "GENERATE_DATE_ARRAY(x, x + 2), GENERATE_DATE_ARRAY(x, x + 99, INTERVAL 1 MONTH), GENERATE_DATE_ARRAY(x, x - 9, INTERVAL -1 - n WEEK), GENERATE_DATE_ARRAY(x, x - 1)",
    ),
    "finds buckets": queryOver(
      DATETIMES,
      "DATETIME_BUCKET(x, INTERVAL 7 HOUR), DATE_BUCKET(DATE(x), INTERVAL 5 DAY, DATE '2000-01-01'), TIMESTAMP_BUCKET(TIMESTAMP(x), INTERVAL 15 MINUTE)",
    ),
    formats: queryOver(
      DATETIMES,
      `${forEachWord("Y E4Y y G Q m -m B b U W V j d e A a u w H k I l p P M S E3S E*S F T c D", "FORMAT_DATETIME('%#', x)")}, FORMAT_DATE('%d%d "Day" \\\\ it\\'s 5%%', DATE(x)), FORMAT_TIME('%R', TIME(x))`,
    ),
    "parses dates": queryOver(
      "'20200229', '2020111', '202011', '20210229', ' 20200101 ', '00000101', '2020-1-2', '33-12-01', '1/2/2020', 'x', ''",
      forEachWord("%Y%m%d %F %d/%m/%Y", "SAFE.PARSE_DATE('#', x)"),
    ),
    "parses times": queryOver(
      "'2020-01-02 03:04:05', '2020-01-0203:04:05.1234567', '2020-01-02 24:00:00', '2020-01-02T03:04:05+05:30', '3:4'",
      "SAFE.PARSE_DATETIME('%Y-%m-%d %H:%M:%E*S', x), SAFE.PARSE_TIMESTAMP('%FT%T%Ez', x), SAFE.PARSE_TIMESTAMP('%F %T', x, '-3'), SAFE.PARSE_TIME('%R', x)",
    ),
    "fails for a text that does not fit": queryOver("'2020-01-02'", "PARSE_DATE('%Y/%m/%d', x)"),
    "reads the clock":
      "SELECT CURRENT_DATE() > '2020-01-01', CURRENT_DATETIME('+14') > CURRENT_DATETIME('-10'), CURRENT_TIMESTAMP() > '2020-01-01'",
  });

  for (const timeZone of ["America/Los_Angeles", "+05:30"])
    describe(`in ${timeZone}`, () =>
      agreesOnEngines(
        {
          "finds instants": queryOver(
            DATETIMES,
            "TIMESTAMP(x), TIMESTAMP(DATE(x)), TIMESTAMP(x, 'UTC-3'), TIMESTAMP(x, 'Etc/GMT+7')",
          ),
          "reads clocks": queryOver(
            TIMESTAMPS,
            "DATE(x), TIME(x), DATETIME(x, 'Asia/Kathmandu'), EXTRACT(HOUR FROM x), STRING(x), FORMAT_TIMESTAMP('%F %T %z', x)",
          ),
          "truncates timestamps": queryOver(
            TIMESTAMPS,
            forEachWord("MINUTE HOUR DAY WEEK MONTH", "TIMESTAMP_TRUNC(x, #)"),
          ),
          "counts whole parts": queryOver(
            TIMESTAMPS,
            `${forEachWord(`DAY ${CLOCK}`, "TIMESTAMP_DIFF(x, TIMESTAMP '1970-01-01 00:00:00+00', #), TIMESTAMP_ADD(x, INTERVAL n #)")}, ${forEachWord("SECONDS MILLIS MICROS", "UNIX_#(x)")}`,
          ),
        },
        { timeZone },
      ));

  for (const to of ["duckdb", "postgres"]) {
    it(`ignores the session's time zone, on ${to}`, async () => {
      const instants = [
        "TIMESTAMP_SUB(x, INTERVAL 1 DAY)",
        "TIMESTAMP_TRUNC(x, DAY, 'Europe/Paris')",
        "TIMESTAMP_TRUNC(x, HOUR, 'Asia/Kolkata')",
        "GENERATE_TIMESTAMP_ARRAY(x, x + INTERVAL 2 DAY, INTERVAL 1 DAY)[1]",
      ].map((instant) => `STRING(${instant})`);
      const { text } = transpile(
        queryOver(TIMESTAMPS, `${instants}, UNIX_SECONDS(x), DATE_TRUNC(DATE(x), MONTH)`),
        { to },
      );
      const { query } = await database(to);
      const elsewhere = await query(`SET TimeZone = 'America/Los_Angeles'; ${text}`).finally(() =>
        query("SET TimeZone = 'UTC'"),
      );
      expect(elsewhere).to.eql(await query(text));
    });

    it(`declines what it cannot know, on ${to}`, () => {
      for (const call of [
        "FORMAT_DATE(x, CURRENT_DATE())",
        "SAFE.DATE(CURRENT_TIMESTAMP(), x)",
        "PARSE_DATE('%U', x)",
        "INTERVAL 1 DAY / 3",
      ])
        expect(transpile(queryOver("'a'", call), { to }).diagnostics[0].message).to.match(
          /The translation to \w+ does not support/,
        );
    });
  }
});
