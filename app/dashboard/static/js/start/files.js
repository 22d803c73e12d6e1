// Opens a plan from files, dropped or chosen: JSON, a workbook, CSV tables or a GTFS feed.

import { call, send } from "../api.js";
import { ask, labelled } from "../dialog.js";
import { fill, h, saveFile } from "../dom.js";
import { openPlan } from "../plan/draft.js";
import { parseRequest } from "../plan/source.js";
import { button, loading, problemNotice } from "../widgets.js";

export function dropZone(signal) {
  const state = h("div");
  const input = h("input", {
    type: "file",
    multiple: true,
    hidden: true,
    onchange: () => open([...input.files]),
  });
  const element = h(
    "div.drop",
    h("p", "Drop a workbook, CSV tables, a JSON request or a zipped GTFS feed on this page."),
    h(
      "div.actions",
      button("Choose files…", () => input.click()),
      button("Get a template workbook", saveTemplate),
    ),
    input,
    state,
  );

  async function open(files) {
    if (!files.length) return;
    try {
      const feed = await isFeed(files[0]);
      fill(state, !feed && loading("Reading…"));
      const imported = await (feed ? readFeed(files[0]) : readFiles(files));
      fill(state);
      if (imported && !signal.aborted) await openPlan(imported.request, { warnings: imported.warnings });
    } catch (error) {
      fill(state, problemNotice(error));
    }
    input.value = "";
  }

  function ondrag(event) {
    event.preventDefault();
    element.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") open([...event.dataTransfer.files]);
  }

  for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, ondrag, { signal });
  return element;
}

/** A zip lists its files at its end. One without stop times may hold CSV tables. */
async function isFeed(file) {
  const [start, end] = await Promise.all([file.slice(0, 2).text(), file.slice(-65_536).text()]);
  return start === "PK" && /stop_times\.txt/i.test(end);
}

async function saveTemplate() {
  const response = await send("imports/template", { query: { format: "xlsx" } });
  saveFile(await response.blob(), "Surco template.xlsx");
}

async function readFiles(files) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  try {
    return await call("imports/table", { body });
  } catch (error) {
    if (error.status !== 422 || files.length > 1) throw error;
    // JSON with faults in its fields opens all the same, as the forms are the place to mend them.
    const request = await files[0]
      .text()
      .then(parseRequest)
      .catch(() => Promise.reject(error));
    return { request, warnings: error.errors.map(({ path, message }) => `${path}: ${message}`) };
  }
}

async function readFeed(file) {
  const choice = (name, words) =>
    h("label", h("input", { type: "checkbox", name, value: "true" }), " ", words);
  let imported = null;
  await ask({
    title: `Take a line from ${file.name}`,
    confirm: "Import",
    body: [
      h("p.muted", "The line between two stops, with one day's trains on it."),
      labelled("From stop, by name or id", { name: "from", required: true }),
      labelled("To stop", { name: "to", required: true }),
      labelled("Via stop, if there is more than one way", { name: "via" }),
      labelled("Date", { name: "date", type: "date", required: true }),
      choice("double_track", "The whole line is double track"),
      choice("replan", "Plan these trains afresh, rather than fix them"),
      labelled("If so, how much earlier or later each may leave", {
        name: "window",
        value: "10m",
        required: true,
      }),
    ],
    async action(body) {
      body.append("file", file);
      imported = await call("imports/gtfs", { body });
    },
  });
  return imported;
}
