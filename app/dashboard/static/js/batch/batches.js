// The list of batches.

import { h } from "../dom.js";
import { number, when } from "../format.js";
import { pagedTable } from "../paged.js";
import { badge, card, empty, link, pageHead } from "../widgets.js";
import { tally } from "./batch.js";

export function batchesView({ signal }) {
  const list = pagedTable({
    path: "batches",
    signal,
    headings: ["Name", "Status", ["Runs", "figure"], "Outcomes", "Started"],
    none: () =>
      empty("No batches yet", "A sweep solves a plan for every combination of the values that you give."),
    row: (batch) =>
      h(
        "tr",
        h("th", { scope: "row" }, h("a", { href: `#/batches/${batch.id}` }, batch.name || "Untitled")),
        h("td", badge(batch.status)),
        h("td.figure", number(batch.total)),
        h("td", tally(batch)),
        h("td", when(batch.created_at)),
      ),
  });
  list.load();
  return [
    pageHead("Batches", "Many variants of a plan, solved side by side.", link("New sweep", "#/batches/new")),
    card(null, list.element),
  ];
}
