// Inputs for a request's values. What cannot be read is kept as typed, and the server names the fault.

import { h } from "../dom.js";
import { typed } from "../format.js";
import { child, isObject } from "../request.js";
import { select } from "../widgets.js";
import { slot } from "./faults.js";

const shown = (value) => (isObject(value) ? JSON.stringify(value) : String(value ?? ""));

export const KINDS = {
  text: { read: (text) => text, write: shown },
  time: { read: (text) => text.replace(/^(\d{1,2})[.h]?(\d\d)$/, "$1:$2"), write: shown },
  number: {
    read: (text) =>
      /^-?\d+([.,]\d+)?$/.test(text) && !/,\d{3}$/.test(text) ? Number(text.replace(",", ".")) : text,
    write: shown,
  },
  duration: {
    read: (text) => (/^\d+$/.test(text) ? Number(text) : text),
    write: (value) => (Number.isInteger(value) && value >= 0 ? typed(value) : shown(value)),
  },
};

/**
 * The control for `spec.key` of `owner`. A spec has a `label`, and may have a `kind` of KINDS, a `hint`
 * that stands for the default, a `size`, `choices`, a `pair` of keys, a `check` box, or `renamed(from, to)`.
 */
export function control(owner, spec) {
  const ref = owner.at(...[spec.key].flat());
  if (spec.pair) return slot(h("div.control.two", pair(ref, spec)), ref);
  const make = spec.choices ? chooser : spec.check ? checkbox : textbox;
  return slot(h("div.control", make(ref, spec)), ref);
}

/** Controls under their labels, for what is not a table. */
export function fieldGrid(owner, specs) {
  const field = (spec) =>
    h("label.field", h("span", spec.label), control(owner, spec), spec.help && h("small", spec.help));
  return slot(h("div.fields", specs.map(field)), owner);
}

function input(value, { label, kind = "text", hint, size = kind === "text" ? 16 : 7 }, write) {
  const element = h("input", {
    class: kind,
    "aria-label": label,
    placeholder: hint,
    size,
    spellcheck: "false",
  });
  element.value = KINDS[kind].write(value);
  element.addEventListener("input", () => {
    const text = element.value.trim();
    write(text ? KINDS[kind].read(text) : undefined);
  });
  return element;
}

function textbox(ref, spec) {
  if (!spec.renamed) return input(ref.value, spec, (value) => ref.set(value));
  // An id takes its references along as it is typed, but never to an id that another item has.
  let referred = ref.value;
  const others = () => ref.parent.parent.items().filter((item) => item.key !== ref.parent.key);
  const free = (id) => id !== undefined && others().every((item) => item.at(ref.key).value !== id);
  return input(ref.value, spec, (id) => {
    if (free(id)) {
      if (free(referred)) spec.renamed(referred, id);
      referred = id;
    }
    ref.set(id);
  });
}

/** One value, or an object with both keys of `spec.pair` once the second is filled in. */
function pair(ref, spec) {
  const values = isObject(ref.value) ? spec.pair.map((key) => child(ref.value, key)) : [ref.value, undefined];
  return spec.pair.map((key, index) =>
    input(values[index], { ...spec, label: `${spec.label}, ${key}`, hint: spec.hints[index] }, (value) => {
      values[index] = value;
      ref.set(values[1] === undefined ? values[0] : { [spec.pair[0]]: values[0], [spec.pair[1]]: values[1] });
    }),
  );
}

function chooser(ref, { label, choices, fallback }) {
  const current = ref.value ?? fallback;
  // A value that is not among the choices is shown as it is, not replaced.
  const known = choices.some(([value]) => value === current);
  const all = known ? choices : [[current, shown(current) || "Choose…"], ...choices];
  const element = select(
    all.map(([, words], index) => [index, words]),
    all.findIndex(([value]) => value === current),
    { "aria-label": label, onchange: () => ref.set(all[element.value][0]) },
  );
  return element;
}

function checkbox(ref, { label, fallback = false }) {
  const checked = Boolean(ref.value ?? fallback);
  return h("input", {
    type: "checkbox",
    "aria-label": label,
    checked,
    onchange: (e) => ref.set(e.target.checked),
  });
}
