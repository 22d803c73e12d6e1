// The ids that one part of a request gives and another uses.

import { child, isStation, listed, locationsOf, placeName, put } from "../request.js";

export const locationChoices = (request) => locationsOf(request).map((place) => [place.id, placeName(place)]);

export const stationChoices = (request) =>
  locationsOf(request)
    .filter(isStation)
    .map((place) => [place.id, placeName(place)]);

export const setChoices = (request) => listed(request.train_sets).map((set) => [set.id, set.id]);

/** Listed types, and those that only running times or trains name. */
export function typeIds(request) {
  const ids = [
    ...listed(request.train_types).map((type) => type.id),
    ...listed(request.line?.sections).flatMap((section) => Object.keys(section.running_times ?? {})),
    ...listed(request.train_sets).map((set) => set.type),
  ];
  return [...new Set(ids)].filter((id) => typeof id === "string");
}

export function freeId(stem, items) {
  const taken = new Set(listed(items).map((item) => item.id));
  let number = taken.size + 1;
  while (taken.has(`${stem}${number}`)) number += 1;
  return `${stem}${number}`;
}

export function renameLocation(request, from, to) {
  const sets = listed(request.train_sets);
  const calls = listed(request.fixed_trains).flatMap((train) => listed(train.times));
  const users = [
    sets,
    calls,
    listed(request.line?.sections),
    listed(request.closures),
    listed(request.links),
  ];
  renameValues(users.flat(), ["from", "to", "at", "location"], from, to);
  renameKeys(
    sets.flatMap((set) => [set.stops, set.not_before]),
    from,
    to,
  );
}

export function renameType(request, from, to) {
  renameValues([...listed(request.train_sets), ...listed(request.fixed_trains)], ["type"], from, to);
  renameKeys(
    listed(request.line?.sections).map((section) => section.running_times),
    from,
    to,
  );
}

export function renameSet(request, from, to) {
  renameValues(listed(request.links), ["arriving", "departing"], from, to);
}

/** Stops at a location go with it. Whatever else used it is left for the planner to decide. */
export function forgetLocation(request, id) {
  if (locationsOf(request).some((place) => place.id === id)) return;
  for (const set of listed(request.train_sets)) {
    delete set.stops?.[id];
    delete set.not_before?.[id];
  }
}

function renameValues(items, keys, from, to) {
  for (const item of items) for (const key of keys) if (item[key] === from) item[key] = to;
}

function renameKeys(maps, from, to) {
  for (const map of maps) {
    const value = child(map, from);
    if (value === undefined) continue;
    delete map[from];
    put(map, to, value);
  }
}
