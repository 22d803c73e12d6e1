// One batch, kept up to date while it runs.

import { call, patiently, send } from "../api.js";
import { ask } from "../dialog.js";
import { fill, h } from "../dom.js";
import { counted, number, when } from "../format.js";
import { badge, button, card, pageHead, problemNotice, STATUSES } from "../widgets.js";
import { outcomes } from "./grid.js";

export async function batchView({ parts: [id], signal, reload }) {
  let batch = await readBatch(id, 0, signal);
  // Any of its requests will do to put names to the pointers.
  const request =
    batch.sweep && batch.items.length
      ? await call(`timetables/${batch.items[0].id}/request`, { signal })
      : {};
  const status = h("span");
  const progress = h("progress", { "aria-label": "Runs that have ended" });
  const counts = h("p", { role: "status" });
  const stop = button("Stop the batch", () => call(`batches/${id}/cancel`, { method: "POST" }));
  const grid = outcomes(batch, request);

  function paint() {
    const ended = batch.total - unfinished(batch);
    Object.assign(progress, { max: batch.total, value: ended, hidden: !unfinished(batch) });
    stop.hidden = batch.status !== "running";
    fill(status, badge(batch.status));
    fill(counts, `${number(ended)} of ${counted(batch.total, "run")} ended: ${tally(batch)}`);
    grid.update(batch.items);
  }

  async function follow() {
    while (unfinished(batch)) {
      batch = await readBatch(id, batch.total > 1000 ? 3 : 0.5, signal);
      paint();
    }
  }

  paint();
  patiently(follow, signal, () =>
    fill(counts, "The server is not answering. The batch is kept; trying again…"),
  ).catch((error) => signal.aborted || fill(counts, problemNotice(error, reload)));
  const details = [status, h("span", when(batch.created_at))];
  return [
    pageHead(
      batch.name || "Untitled batch",
      details,
      button("Delete…", () => remove(id)),
      stop,
    ),
    card(null, counts, progress, grid.element),
  ];
}

export function tally({ counts }) {
  const present = Object.entries(STATUSES).filter(([status]) => counts[status]);
  return present.map(([status, [, word]]) => `${number(counts[status])} ${word.toLowerCase()}`).join(", ");
}

const unfinished = ({ counts }) => (counts.queued ?? 0) + (counts.running ?? 0);

async function readBatch(id, wait, signal) {
  const batch = await call(`batches/${id}`, { query: { wait }, signal });
  for (let cursor = batch.next; cursor; ) {
    const page = await call(`batches/${id}`, { query: { cursor }, signal });
    batch.items.push(...page.items);
    cursor = page.next;
  }
  return batch;
}

async function remove(id) {
  const action = () => send(`batches/${id}`, { method: "DELETE" });
  const body = h("p", "All its runs are deleted for good.");
  if (await ask({ title: "Delete this batch?", body, confirm: "Delete", action }))
    location.hash = "#/batches";
}
