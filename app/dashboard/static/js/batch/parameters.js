// The fields of a request that a sweep can vary.

import { KINDS } from "../plan/fields.js";
import { child, isStation, keysOf, listed, locationsOf } from "../request.js";

const KIND_OF_KEY = {
  duration: [
    "frequency",
    "allowed_delay",
    "max_wait",
    "max_total_wait",
    "min",
    "max",
    "headway",
    "reception",
    "expedition",
    "clearance",
    "resolution",
  ],
  number: ["count", "weight", "tracks", "speed_kmh", "time_limit", "seed"],
  time: ["departure", "start", "end"],
};

/** Which of KINDS a pointer's values are, or undefined for a field that the form does not offer. */
export const kindOf = (pointer) =>
  Object.keys(KIND_OF_KEY).find((kind) => KIND_OF_KEY[kind].includes(keysOf(pointer).at(-1)));

/** `[heading, pointers]` */
export function parameterGroups(request) {
  const each = (path, items, keys, wanted = () => true) =>
    listed(items).flatMap((item, index) =>
      wanted(item) ? keys.map((key) => `${path}/${index}/${key}`) : [],
    );
  const setKeys = [
    "frequency",
    "allowed_delay",
    "count",
    "departure",
    "max_wait",
    "max_total_wait",
    "weight",
  ];
  return [
    ["Train sets", each("/train_sets", request.train_sets, setKeys)],
    [
      "Rules",
      ["headway", "reception", "expedition", "clearance", "resolution"].map((key) => `/rules/${key}`),
    ],
    ["Stations", each("/line/locations", locationsOf(request), ["tracks"], isStation)],
    ["Sections", each("/line/sections", request.line?.sections, ["tracks", "headway"])],
    ["Train types", each("/train_types", request.train_types, ["speed_kmh"])],
    ["Closures", each("/closures", request.closures, ["start", "end"])],
    ["Links", each("/links", request.links, ["min", "max"])],
    ["Solver", ["/options/time_limit", "/options/seed"]],
  ].filter(([, pointers]) => pointers.length);
}

export const valueAt = (request, pointer) => keysOf(pointer).reduce(child, request);

export function readValues(pointer, text) {
  const words = text
    .split(/[,;]/)
    .map((word) => word.trim())
    .filter(Boolean);
  return [...new Set(words.map(KINDS[kindOf(pointer)].read))];
}

export const writeValue = (pointer, value) => KINDS[kindOf(pointer) ?? "text"].write(value);
