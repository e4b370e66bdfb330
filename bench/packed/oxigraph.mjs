// @ts-check
// Usage: node oxigraph.mjs N-TRIPLES BASE RUNS QUERY...
// Loads the file, and prints for each query the least seconds that it took, and its rows.
import { readFileSync } from "node:fs";
import oxigraph from "oxigraph";

/** @type {string[]} */
const [path, base, runs, ...queries] = process.argv.slice(2);
const store = new oxigraph.Store();
store.load(readFileSync(path, "utf8"), { format: "application/n-triples" });

for (const query of queries) {
  let best = Infinity;
  let table = "";
  for (let run = 0; run < Number(runs); run++) {
    const start = performance.now();
    // One string is far cheaper to take out of WebAssembly than an object for each term.
    table = String(store.query(query, { base_iri: base, results_format: "tsv" }));
    best = Math.min(best, performance.now() - start);
  }
  console.log(best / 1000, table.split("\n").length - 2);
}
