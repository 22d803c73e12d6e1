// The sweep form: which fields of the plan to vary, and over which values.

import { call } from "../api.js";
import { fill, h } from "../dom.js";
import { counted, elapsed, parseDuration } from "../format.js";
import { describe } from "../plan/describe.js";
import { draft } from "../plan/draft.js";
import { listed, titleOf } from "../request.js";
import { button, card, empty, link, pageHead, primary, problemNotice, signButton } from "../widgets.js";
import { parameterGroups, readValues, valueAt, writeValue } from "./parameters.js";

export function sweepView() {
  const request = draft.get()?.request;
  if (!request)
    return empty("No plan is open", "A sweep varies a plan, so open one first.", link("Start", "#/"));
  const axes = suggestions(request);
  const rows = h("div.stack");
  const size = h("span.muted");
  const problem = h("div");
  const name = h("input", { value: `${titleOf(request)}: sweep` });
  const limit = h("input", {
    type: "number",
    min: 0.1,
    step: "any",
    required: true,
    value: 2,
    oninput: count,
  });
  const sweep = () =>
    Object.fromEntries(axes.map(({ pointer, text }) => [pointer, readValues(pointer, text)]));

  function count() {
    const runs = Object.values(sweep()).reduce((product, values) => product * values.length, 1);
    size.textContent = `${counted(runs, "run")}, at most ${elapsed(runs * limit.value)} on one worker`;
  }

  function render() {
    const remove = (axis) => () => {
      axes.splice(axes.indexOf(axis), 1);
      render();
    };
    fill(
      rows,
      axes.map((axis) => axisRow(request, axis, count, axes.length > 1 && remove(axis))),
    );
    count();
  }

  function add() {
    const unused = parameterGroups(request)
      .flatMap(([, pointers]) => pointers)
      .find((p) => !(p in sweep()));
    if (unused) axes.push(startingFrom(request, unused));
    render();
  }

  async function start() {
    if (![...rows.querySelectorAll("input"), limit].every((input) => input.reportValidity())) return;
    const base = { ...request, options: { ...request.options, time_limit: Number(limit.value) } };
    try {
      if (Object.keys(sweep()).length < axes.length) throw new Error("Each field can be varied only once.");
      const batch = await call("batches", { body: { name: name.value, base, sweep: sweep() } });
      location.hash = `#/batches/${batch.id}`;
    } catch (error) {
      fill(problem, problemNotice(error));
    }
  }

  render();
  const field = (words, input) => h("label.field", h("span", words), input);
  return [
    pageHead(
      "New sweep",
      `Solves “${titleOf(request)}” for every combination of the values below.`,
      link("Edit the plan", "#/plan"),
    ),
    card(
      null,
      rows,
      h("div.actions", button("Vary another field", add)),
      h("div.fields", field("Name", name), field("Time limit for each run, seconds", limit)),
      problem,
      h("div.actions", primary("Start the sweep", start), size),
    ),
  ];
}

function axisRow(request, axis, changed, remove) {
  const option = (pointer) =>
    h("option", { value: pointer, selected: pointer === axis.pointer }, describe(request, pointer));
  const groups = parameterGroups(request).map(([label, pointers]) =>
    h("optgroup", { label }, pointers.map(option)),
  );
  const values = h("input", {
    value: axis.text,
    required: true,
    oninput: () => update({ text: values.value }),
  });
  const field = h("select", { onchange: () => update(startingFrom(request, field.value)) }, groups);

  function update(change) {
    Object.assign(axis, change);
    if (values.value !== axis.text) values.value = axis.text;
    changed();
  }

  return h(
    "div.axis",
    h("label.field", h("span", "Vary"), field),
    h("label.field", h("span", "Values, separated by commas"), values),
    remove && signButton("✕", "Do not vary this field", remove),
  );
}

function startingFrom(request, pointer) {
  const value = valueAt(request, pointer);
  return { pointer, text: writeValue(pointer, value?.earliest ?? value) };
}

/** The usual question: how often can the first regular service run, and how regularly? */
function suggestions(request) {
  const sets = listed(request.train_sets);
  const index = sets.findIndex((set) => set.count > 1 && ["number", "string"].includes(typeof set.frequency));
  if (index < 0) return [{ pointer: "/rules/headway", text: "2m, 3m, 4m, 5m" }];
  const pointer = `/train_sets/${index}/frequency`;
  const minutes = [1 / 2, 3 / 4, 1, 3 / 2].map((part) =>
    Math.ceil((part * parseDuration(sets[index].frequency)) / 60),
  );
  return [
    { pointer, text: [...new Set(minutes)].map((count) => writeValue(pointer, 60 * count)).join(", ") },
    { pointer: `/train_sets/${index}/allowed_delay`, text: "0s, 2m, 5m, 10m" },
  ];
}
