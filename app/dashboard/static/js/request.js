// Reading and patching a request's JSON.

export const isObject = (value) => typeof value === "object" && value !== null;

/** The objects in what should be a list. A draft from a file may hold anything. */
export const listed = (value) => (Array.isArray(value) ? value.filter(isObject) : []);

export const locationsOf = (request) => listed(request.line?.locations);

export const placeName = (place) => String(place.name || place.id || "");

export const isStation = (place) => (place.kind ?? "station") === "station";

export const titleOf = (request) => String(request.name || request.line?.name || "Untitled");

export function countTrains(request) {
  const planned = listed(request.train_sets).reduce((sum, set) => sum + (Number(set.count) || 1), 0);
  return planned + listed(request.fixed_trains).length;
}

export const keysOf = (pointer) =>
  pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));

export const escapeKey = (key) => String(key).replaceAll("~", "~0").replaceAll("/", "~1");

/** Only own properties count, as an id may be `constructor`. */
export const child = (owner, key) => (isObject(owner) && Object.hasOwn(owner, key) ? owner[key] : undefined);

/** Plain assignment would lose an id named `__proto__`. */
export function put(owner, key, value) {
  Object.defineProperty(owner, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A copy with a repair's JSON Patch applied. */
export function patched(request, patch) {
  const copy = structuredClone(request);
  for (const { op, path, value } of patch) {
    if (!["add", "replace", "remove"].includes(op)) throw new Error(`A patch cannot ${op} here.`);
    const keys = keysOf(path);
    const key = keys.pop();
    const owner = keys.reduce(child, copy);
    if (Array.isArray(owner)) {
      const added = op === "remove" ? [] : [value];
      owner.splice(key === "-" ? owner.length : Number(key), op === "add" ? 0 : 1, ...added);
    } else if (op === "remove") delete owner[key];
    else put(owner, key, value);
  }
  return copy;
}
