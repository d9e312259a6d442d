import { errorCode, UserError } from "../base/user-error.ts";
import type { EngineName } from "../emit/transpile/engine.ts";

/** A database in memory. */
export interface Database {
  /** Runs a script, undoes it, and gives the rows of its last query. */
  readonly query: (sql: string) => Promise<unknown[][]>;
  readonly close: () => Promise<void>;
}

const ENGINE_PACKAGES: Readonly<Record<EngineName, string>> = {
  duckdb: "@duckdb/node-api",
  postgres: "@electric-sql/pglite",
};

const OPENERS: Readonly<Record<EngineName, () => Promise<Database>>> = {
  async duckdb() {
    const { DuckDBInstance, StatementType } = await import("@duckdb/node-api");
    const instance = await DuckDBInstance.create(":memory:", {
      autoinstall_known_extensions: "false",
      enable_external_access: "false",
      memory_limit: "2GB",
      threads: "1",
    });
    const connection = await instance.connect();
    return {
      // Given a whole script, the driver would answer with its first query.
      async query(sql) {
        const statements = await connection.extractStatements(sql);
        let rows: unknown[][] = [];
        for (let index = 0; index < statements.count; index++) {
          const statement = await statements.prepare(index);
          try {
            const result = await statement.runAndReadAll();
            if (statement.statementType === StatementType.SELECT) rows = result.getRowsJson();
          } finally {
            statement.destroySync();
          }
        }
        return rows;
      },
      close: async () => {
        connection.closeSync();
        instance.closeSync();
      },
    };
  },
  async postgres() {
    const { PGlite } = await import("@electric-sql/pglite");
    const database = new PGlite();
    // The driver's own parsers would lose digits and microseconds.
    const parsers = Object.fromEntries(
      Array.from({ length: 4000 }, (_, type) => [type, (text: string): string => text]),
    );
    return {
      query: async (sql) =>
        (await database.exec(sql, { rowMode: "array", parsers }))
          .findLast(({ fields }) => fields.length > 0)
          ?.rows.map((row) => Object.values(row)) ?? [],
      close: () => database.close(),
    };
  },
};

/** Needs the engine's package, which is optional. */
export async function openDatabase(name: EngineName): Promise<Database> {
  const { query, close } = await OPENERS[name]().catch((error: unknown) => {
    if (errorCode(error)?.endsWith("MODULE_NOT_FOUND"))
      throw new UserError(`--verify needs the engine: npm install ${ENGINE_PACKAGES[name]}`);
    throw error;
  });
  await query("SET TimeZone = 'UTC'");
  return {
    close,
    async query(sql) {
      await query("BEGIN");
      try {
        return await query(sql);
      } finally {
        await query("ROLLBACK");
      }
    },
  };
}
