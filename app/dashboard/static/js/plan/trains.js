// The forms for train sets and fixed trains.

import { h } from "../dom.js";
import { isObject, listed, locationsOf, placeName } from "../request.js";
import { control, fieldGrid } from "./fields.js";
import { listEditor } from "./list.js";
import { freeId, locationChoices, renameSet, stationChoices, typeIds } from "./references.js";

const FREQUENCY_AT = [
  ["every_location", "every location"],
  ["origin", "the origin only"],
];

const FURTHER_FIELDS = [
  { key: "frequency_at", label: "Frequency holds at", choices: FREQUENCY_AT, fallback: "every_location" },
  { key: "max_wait", label: "Longest wait at a station", kind: "duration", hint: "no limit" },
  { key: "max_total_wait", label: "Longest wait in all", kind: "duration", hint: "1h" },
  { key: "arrive_by", label: "All arrive by", kind: "time", hint: "any time" },
  { key: "weight", label: "Priority, 1 to 1,000", kind: "number", hint: "1" },
];

export function setsForm(root) {
  const { request } = root;
  const stations = stationChoices(request);
  const types = typeIds(request);
  const create = () => ({
    id: freeId("T", request.train_sets),
    type: types[0],
    from: stations[0]?.[0],
    to: stations.at(-1)?.[0],
    departure: { earliest: "06:00", latest: "06:30" },
  });
  return [
    h("p.muted", "Write times as 06:30, or 25:10 after midnight, and durations as 90s, 5m or 1h30m."),
    listEditor(root.at("train_sets"), {
      noun: "train set",
      none: "No trains are planned yet.",
      create,
      more: (set) => [fieldGrid(set, FURTHER_FIELDS), stopsForm(set)],
      columns: [
        { key: "id", label: "Id", renamed: (from, to) => renameSet(request, from, to) },
        { key: "type", label: "Type", choices: types.map((id) => [id, id]) },
        { key: "from", label: "From", choices: stations },
        { key: "to", label: "To", choices: stations },
        { key: "count", label: "Trains", kind: "number", hint: "1" },
        {
          key: "departure",
          label: "First departure",
          kind: "time",
          pair: ["earliest", "latest"],
          hints: ["", "latest"],
        },
        { key: "frequency", label: "Frequency", kind: "duration" },
        { key: "allowed_delay", label: "Allowed delay", kind: "duration", hint: "0s" },
      ],
    }),
  ];
}

function stopsForm(set) {
  const stop = ([id, name]) =>
    h(
      "div.stop",
      h("span", name),
      control(set, { key: ["stops", id], label: `Stop at ${name}`, kind: "duration", hint: "no stop" }),
      control(set, {
        key: ["not_before", id],
        label: `Not before, at ${name}`,
        kind: "time",
        hint: "any time",
      }),
    );
  return [
    h("h3", "Stops, and the first train's earliest departures"),
    h("div.stops", [...placesOf(set)].map(stop)),
  ];
}

/** The set's route, and any other location that it names. */
function placesOf(set) {
  const places = locationsOf(set.root.request);
  const names = new Map(places.map((place) => [place.id, placeName(place)]));
  const [from, to] = ["from", "to"].map((end) => places.findIndex((place) => place.id === set.at(end).value));
  const route = from <= to ? places.slice(from, to) : places.slice(to + 1, from + 1).reverse();
  const named = ["stops", "not_before"]
    .map((key) => set.at(key).value)
    .filter(isObject)
    .flatMap(Object.keys);
  return new Map([...route.map((place) => place.id), ...named].map((id) => [id, names.get(id) ?? id]));
}

export function fixedForm(root) {
  const { request } = root;
  return [
    h(
      "p.muted",
      "Trains that are already timetabled and never moved. Each needs a time at every location that it passes.",
    ),
    listEditor(root.at("fixed_trains"), {
      noun: "fixed train",
      none: "There are no fixed trains. A GTFS feed or a workbook is the quick way to bring in many.",
      create: () => ({ id: freeId("Fixed", request.fixed_trains), times: [] }),
      more: callsForm,
      columns: [
        { key: "id", label: "Id" },
        { key: "type", label: "Type" },
        { label: "Runs", shows: endsOf },
      ],
    }),
  ];
}

function endsOf(train) {
  const times = listed(train.at("times").value);
  const names = new Map(locationChoices(train.root.request));
  const end = (call, time) => `${names.get(call.location) ?? call.location} ${time ?? ""}`;
  return (
    times.length > 1 && `${end(times[0], times[0].departure)} → ${end(times.at(-1), times.at(-1).arrival)}`
  );
}

function callsForm(train) {
  const choices = locationChoices(train.root.request);
  const times = train.at("times");
  const position = (index) => choices.findIndex(([id]) => id === times.at(index, "location").value);
  // A new row carries on in the train's direction.
  const next = (index) => position(index - 1) + (position(1) >= 0 && position(1) < position(0) ? -1 : 1);
  return listEditor(times, {
    noun: "call",
    none: "It has no times yet.",
    ordered: true,
    create: (index) => ({ location: choices[next(index)]?.[0] }),
    columns: [
      { key: "location", label: "Location", choices },
      { key: "arrival", label: "Arrival", kind: "time" },
      { key: "departure", label: "Departure", kind: "time" },
    ],
  });
}
