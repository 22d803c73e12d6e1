// The Plan view: the request's forms, checked by the server as they are typed, over a preview.

import { send, text } from "../api.js";
import { Viewer } from "../diagram/viewer.js";
import { ask, labelled } from "../dialog.js";
import { debounced, fill, h, saveFile } from "../dom.js";
import { counted } from "../format.js";
import { countTrains, listed, locationsOf, titleOf } from "../request.js";
import { conflictList } from "../run/marks.js";
import {
  button,
  card,
  empty,
  link,
  menu,
  pageHead,
  primary,
  tabs,
  toast,
  warningsNotice,
} from "../widgets.js";
import { closuresForm, linksForm, optionsForm } from "./conditions.js";
import { describe } from "./describe.js";
import { draft, solve } from "./draft.js";
import { showFaults, slotFor, within } from "./faults.js";
import { locationsForm, sectionsForm, typesForm } from "./line.js";
import { Root } from "./ref.js";
import { sourceForm } from "./source.js";
import { fixedForm, setsForm } from "./trains.js";

// A fault belongs to the first tab that has a pointer above it.
const TABS = {
  trains: ["Train sets", setsForm, "/train_sets"],
  locations: ["Locations", locationsForm, "/line/locations", "/line/name"],
  sections: ["Sections", sectionsForm, "/line/sections"],
  types: ["Train types", typesForm, "/train_types"],
  fixed: ["Fixed trains", fixedForm, "/fixed_trains"],
  closures: ["Closures", closuresForm, "/closures"],
  links: ["Links", linksForm, "/links"],
  options: ["Rules and options", optionsForm, "/rules", "/options", "/name"],
  json: ["JSON", sourceForm, ""],
};
const MOST_FAULTS = 8;

const tabFor = (pointer) =>
  Object.keys(TABS).find((name) => TABS[name].slice(2).some((outer) => within(pointer, outer))) ?? "json";

export function planView({ parts, query, signal }) {
  if (!draft.get()) {
    return empty(
      "No plan is open",
      "Start from an example, a file, a stored line or a run.",
      link("Start", "#/"),
    );
  }
  const editor = new Editor(parts[0], signal);
  if (query.has("field")) setTimeout(() => editor.goTo(query.get("field")));
  return editor.nodes;
}

class Editor {
  #faults = [];
  #summary = h("div.fault-summary");
  #conflicts = h("div");
  #title = h("span");
  #details = h("span");
  #flags = Object.fromEntries(Object.keys(TABS).map((name) => [name, h("span.flag", { hidden: true })]));

  constructor(tab, signal) {
    const check = debounced(() => this.viewer.redraw(), 350, signal);
    this.root = new Root(draft.get().request, () => {
      draft.set({ ...draft.get(), request: this.root.request, edited: true });
      this.#name();
      check();
    });
    this.viewer = new Viewer({
      signal,
      trains: countTrains(this.root.request),
      load: (query, signal) => this.#checked(text("diagrams", { body: this.root.request, query, signal })),
      onDrawn: ({ marks }) => fill(this.#conflicts, conflictList(marks, this.viewer)),
    });
    const panes = Object.entries(TABS).map(([name, [label, form]]) => [
      name,
      { label: [label, this.#flags[name]], render: () => this.#render(form) },
    ]);
    this.tabs = tabs(Object.fromEntries(panes), "#/plan", tab);
    this.#name();
    const { warnings } = draft.get();
    const note = h(
      "p.muted",
      "Each train at its earliest and with no waiting. Solving makes a timetable of this.",
    );
    this.nodes = [
      pageHead(this.#title, this.#details, this.#actions()),
      warningsNotice(`${counted(warnings.length, "note")} from reading the file`, warnings),
      h("section.card", this.tabs.element),
      this.#summary,
      card("Wished-for paths", note, this.viewer.element, this.#conflicts),
    ];
  }

  /** Opens the form that holds a field, and puts the cursor in it. */
  goTo(pointer) {
    this.root.wanted = pointer;
    this.tabs.show(tabFor(pointer), true);
    this.root.wanted = "";
    const place = slotFor(this.tabs.panel, pointer) ?? this.tabs.panel;
    const around = place.matches(".row-end") ? place.parentNode : place;
    around.querySelector("input, select, textarea")?.focus();
  }

  #actions() {
    const saveJson = () =>
      saveFile(new Blob([JSON.stringify(this.root.request, null, 2)]), `${titleOf(this.root.request)}.json`);
    return [
      menu(
        "Save",
        button("Download as JSON", saveJson),
        button("Store the line…", () => storeLine(this.root.request)),
      ),
      link("Sweep…", "#/batches/new"),
      primary("Solve", () => this.#solve()),
    ];
  }

  async #solve() {
    if (this.tabs.panel.querySelector("textarea")?.reportValidity() === false) return;
    try {
      await this.#checked(solve(this.root.request));
    } catch (error) {
      if (!error.errors?.length) throw error;
      this.goTo(error.errors[0].path);
    }
  }

  /** Waits for a call that sends the request, and shows the faults that the server finds in it. */
  async #checked(sending) {
    try {
      const answer = await sending;
      this.#report([]);
      return answer;
    } catch (error) {
      if (error.errors?.length) this.#report(error.errors);
      throw error;
    }
  }

  #report(faults) {
    this.#faults = faults;
    showFaults(this.tabs.panel, faults);
    for (const [name, flag] of Object.entries(this.#flags)) {
      const count = faults.filter(({ path }) => tabFor(path) === name).length;
      Object.assign(flag, { hidden: !count, textContent: count || "", title: counted(count, "error") });
    }
    const items = faults.slice(0, MOST_FAULTS).map(({ path, message }) =>
      h(
        "li",
        button(describe(this.root.request, path), () => this.goTo(path), { class: "link" }),
        ": ",
        message,
      ),
    );
    const title = h("strong", `${counted(faults.length, "error")} to mend before solving`);
    fill(this.#summary, faults.length > 0 && h("div.notice.bad", { role: "alert" }, title, h("ul", items)));
  }

  #render(form) {
    const panel = h("div.stack", form(this.root));
    showFaults(panel, this.#faults);
    return panel;
  }

  #name() {
    const { request } = this.root;
    this.#title.textContent = titleOf(request);
    this.#details.textContent = [
      counted(locationsOf(request).length, "location"),
      counted(listed(request.train_sets).length, "train set"),
      counted(countTrains(request), "train"),
    ].join(" · ");
  }
}

/** Stores the line for other plans to start from. */
async function storeLine(request) {
  const name = labelled("Name", {
    name: "name",
    required: true,
    value: request.line?.name ?? titleOf(request),
  });
  const action = (form) => send("lines", { body: { ...request.line, name: form.get("name") } });
  const body = [h("p.muted", "Its locations and sections will be offered on the start page."), name];
  if (await ask({ title: "Store the line", body, confirm: "Store", action })) toast("The line is stored.");
}
