// The forms for the line: its locations, its sections and the train types that run on it.

import { h } from "../dom.js";
import { locationsOf, placeName } from "../request.js";
import { signButton } from "../widgets.js";
import { slot } from "./faults.js";
import { fieldGrid } from "./fields.js";
import { fieldRow, fieldTable, listEditor } from "./list.js";
import { forgetLocation, freeId, renameLocation, renameType, typeIds } from "./references.js";

const KINDS = ["station", "halt", "junction"].map((kind) => [kind, kind]);

export function locationsForm(root) {
  const { request } = root;
  const locations = listEditor(root.at("line", "locations"), {
    noun: "location",
    none: "A line needs at least two stations.",
    ordered: true,
    create: () => ({ id: freeId("L", request.line?.locations) }),
    removed: (place) => forgetLocation(request, place?.id),
    columns: [
      { key: "id", label: "Id", renamed: (from, to) => renameLocation(request, from, to) },
      { key: "name", label: "Name", size: 30 },
      { key: "kind", label: "Kind", choices: KINDS, fallback: "station" },
      { key: "km", label: "Km", kind: "number" },
      { key: "tracks", label: "Station tracks", kind: "number", hint: "2" },
      { key: "lat", label: "Latitude", kind: "number", size: 11 },
      { key: "lon", label: "Longitude", kind: "number", size: 11 },
    ],
  });
  return [
    h(
      "p.muted",
      "In line order, which is the down direction. Trains wait, cross and overtake only at stations.",
    ),
    fieldGrid(root.at("line"), [{ key: "name", label: "Name of the line" }]),
    locations,
  ];
}

/** A row for each pair of neighbours. One that the request does not list is added when it is edited. */
export function sectionsForm(root) {
  const list = root.at("line", "sections");
  const columns = sectionColumns(root.request);
  const places = locationsOf(root.request);
  const strays = new Set(list.items());
  const rows = places.slice(1).map((to, index) => {
    const ids = [places[index].id, to.id];
    const joins = ({ value }) =>
      ids.includes(value?.from) && ids.includes(value?.to) && value.from !== value.to;
    const item = [...strays].find(joins) ?? list.pending({ from: ids[0], to: ids[1] });
    strays.delete(item);
    return fieldRow(
      item,
      columns,
      null,
      h("th", { scope: "row" }, `${placeName(places[index])} – ${placeName(to)}`),
    );
  });
  const strayRows = [...strays].map((item) => {
    const name = `${item.value?.from} – ${item.value?.to}`;
    const remove = signButton("✕", `Remove ${name}`, () => {
      list.splice(item.key, 1);
      element.replaceWith(sectionsForm(root));
    });
    return fieldRow(item, columns, remove, h("th", { scope: "row" }, name));
  });
  const element = h(
    "div.stack",
    h(
      "p.muted",
      "A running time left empty comes from the distance and the type's speed. Fill in up where it differs.",
    ),
    slot(fieldTable(columns, [strayRows, rows], ["Section"]), list),
  );
  return element;
}

function sectionColumns(request) {
  const tracks = [
    [1, "single"],
    [2, "double"],
  ];
  return [
    { key: "tracks", label: "Track", choices: tracks, fallback: 1 },
    { key: "headway", label: "Headway", kind: "duration", hint: "rule" },
    { key: "absolute_block", label: "Absolute block", check: true },
    ...typeIds(request).map((id) => ({
      key: ["running_times", id],
      label: `Running time: ${id}`,
      kind: "duration",
      pair: ["down", "up"],
      hints: ["down", "up"],
    })),
  ];
}

export function typesForm(root) {
  const { request } = root;
  return [
    h("p.muted", "A type needs a speed only for sections that give it no running time."),
    listEditor(root.at("train_types"), {
      noun: "train type",
      none: "No train types are listed.",
      create: () => ({ id: freeId("type", request.train_types), speed_kmh: 80 }),
      columns: [
        { key: "id", label: "Id", renamed: (from, to) => renameType(request, from, to) },
        { key: "speed_kmh", label: "Speed, km/h", kind: "number" },
        { key: "reception", label: "Reception", kind: "duration", hint: "rule" },
        { key: "expedition", label: "Expedition", kind: "duration", hint: "rule" },
      ],
    }),
  ];
}
