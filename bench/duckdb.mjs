// @ts-check
// Usage: node duckdb.mjs THREADS MILLISECONDS SETUP SQL
// Runs the setup and then the SQL, and prints the seconds and the one value of that.
// Past the time limit, it prints nothing.
import { DuckDBInstance } from "@duckdb/node-api";

/** @type {string[]} */
const [threads, limit, setup, sql] = process.argv.slice(2);
const instance = await DuckDBInstance.create(":memory:", { threads, autoinstall_known_extensions: "false" });
const db = await instance.connect();
if (setup) await db.run(setup);

const start = performance.now();
const late = () => performance.now() - start > Number(limit);
const watch = setInterval(() => late() && db.interrupt(), 20);
try {
  const rows = (await db.runAndReadAll(sql)).getRows();
  if (!late()) console.log((performance.now() - start) / 1000, String(rows[0][0]));
} catch (error) {
  if (!late()) throw error;
} finally {
  clearInterval(watch);
}
