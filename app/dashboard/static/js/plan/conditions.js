// The forms for closures, links, rules and options.

import { h } from "../dom.js";
import { fieldGrid } from "./fields.js";
import { listEditor } from "./list.js";
import { locationChoices, setChoices, stationChoices } from "./references.js";

const NONE = [undefined, "—"];
const same = (...values) => values.map((value) => [value, value]);

export function closuresForm(root) {
  const places = [NONE, ...locationChoices(root.request)];
  const stations = stationChoices(root.request);
  return [
    h("p.muted", "Close the line between two locations, or else close tracks at one station."),
    listEditor(root.at("closures"), {
      noun: "closure",
      none: "The whole line is open all day.",
      create: () => ({ start: "01:00", end: "04:00", from: stations[0]?.[0], to: stations[1]?.[0] }),
      columns: [
        { key: "start", label: "Start", kind: "time" },
        { key: "end", label: "End", kind: "time" },
        { key: "from", label: "From", choices: places },
        { key: "to", label: "To", choices: places },
        { key: "at", label: "Or at station", choices: [NONE, ...stations] },
        { key: "tracks", label: "Tracks left open", kind: "number", hint: "0" },
      ],
    }),
  ];
}

export function linksForm(root) {
  const sets = setChoices(root.request);
  const stations = [[undefined, "its destination"], ...stationChoices(root.request)];
  return [
    h("p.muted", "A link joins train k of the arriving set to train k + offset of the departing set."),
    listEditor(root.at("links"), {
      noun: "link",
      none: "There are no turnarounds or connections.",
      create: () => ({ kind: "turnaround", arriving: sets[0]?.[0], departing: sets[1]?.[0], min: 300 }),
      columns: [
        { key: "kind", label: "Kind", choices: same("turnaround", "connection") },
        { key: "arriving", label: "Arriving", choices: sets },
        { key: "departing", label: "Departing", choices: sets },
        { key: "at", label: "At", choices: stations },
        { key: "min", label: "At least", kind: "duration", hint: "0s" },
        { key: "max", label: "At most", kind: "duration", hint: "no limit" },
        { key: "offset", label: "Offset", kind: "number", hint: "0" },
      ],
    }),
  ];
}

const RULES = [
  ["headway", "Headway", "2m", "Between trains in one direction."],
  ["reception", "Reception", "1m", "Between opposing trains arriving at a station."],
  ["expedition", "Expedition", "30s", "From one train clearing single track to the next entering."],
  ["clearance", "Clearance", "30s", "Until a track that a train has left is free."],
  ["resolution", "Resolution", "1s", "Planned times are multiples of this."],
].map(([key, label, hint, help]) => ({ key, label, hint, help, kind: "duration" }));

const OBJECTIVES = [
  ["journey_time", "journey time"],
  ["delay", "delay"],
];
const SEARCHES = [
  ["schtrains", "SchTrains"],
  ["bls", "BLS"],
];

const OPTIONS = [
  { key: "objective", label: "Minimise", choices: OBJECTIVES, fallback: "journey_time" },
  { key: "time_limit", label: "Time limit, seconds", kind: "number", hint: "10" },
  { key: "improve", label: "Improve on the first timetable", check: true, fallback: true },
  { key: "search", label: "Search", choices: SEARCHES, fallback: "schtrains" },
  { key: "filter", label: "Filter", hint: "2-c3opl" },
  { key: "seed", label: "Seed", kind: "number", hint: "0" },
  { key: "threads", label: "Threads", kind: "number", hint: "1" },
];

export function optionsForm(root) {
  return [
    fieldGrid(root, [{ key: "name", label: "Name of the plan" }]),
    h("h3", "Rules"),
    fieldGrid(root.at("rules"), RULES),
    h("h3", "Solver"),
    fieldGrid(root.at("options"), OPTIONS),
  ];
}
