// The diagram in the page. The server draws it; this adds zoom, pan, hover and following a train.

import { debounced, fill, h, latestOnly, styled } from "../dom.js";
import { clock } from "../format.js";
import { button, loading, problemNotice, signButton } from "../widgets.js";
import { callsTable, journey } from "./calls.js";
import { Drawing } from "./drawing.js";
import { listen, STEP } from "./gestures.js";
import { Viewport } from "./viewport.js";

const REACH = 8; // How near the pointer must come to a train, in pixels.
const TRAIN_WIDTH = 18; // A day with much less than this for each train opens zoomed in.

export class Viewer {
  #viewport = new Viewport();
  #state = h("div", loading("Drawing…"));
  #legend = h("ul.legend");
  #tooltip = h("div.tooltip", { hidden: true });
  #journey = h("aside.journey", { hidden: true, tabindex: 0, "aria-label": "The train's times" });
  #picker = h("select", { "aria-label": "Follow a train", onchange: () => this.follow(this.#picker.value) });
  #readout = h("span.readout", "Drag to pan · Ctrl + wheel to zoom · click to follow");
  #paper = h("div.paper");
  #followed = "";

  /** `load(size, signal)` gives the SVG. `onDrawn(drawing)` follows each one. */
  constructor({ load, signal, trains = 0, onDrawn = () => {} }) {
    Object.assign(this, { load, trains, onDrawn, nextSignal: latestOnly(signal) });
    this.redrawSoon = debounced(() => this.redraw(), 120, signal);
    const stage = h("div.stage", this.#viewport.element, this.#journey);
    // The paper's copy comes first, because the page's first hatch pattern serves both.
    const parts = [this.#toolbar(), this.#state, this.#paper, stage, this.#legend, this.#tooltip];
    this.element = h("figure.diagram", parts);
    listen(this.#viewport.element, {
      zoom: (...how) => this.#zoom(...how),
      fit: () => this.#fit(),
      hover: (event) => this.#hover(event),
      click: (event) => this.follow(this.#hit(event)?.train.id ?? ""),
      step: (by) => this.#step(by),
      leave: () => this.#hover(null),
      release: () => this.follow(""),
    });
    const observer = new ResizeObserver(() => this.#resized());
    observer.observe(this.element);
    signal.addEventListener("abort", () => observer.disconnect());
    addEventListener("beforeprint", () => fill(this.#paper, this.#drawing && this.#viewport.snapshot()), {
      signal,
    });
    addEventListener("afterprint", () => fill(this.#paper), { signal });
  }

  get #drawing() {
    return this.#viewport.drawing;
  }

  async redraw() {
    if (!this.#viewport.size) return;
    const signal = this.nextSignal();
    this.element.ariaBusy = "true";
    try {
      const text = await this.load(this.#viewport.size, signal);
      signal.throwIfAborted();
      this.#show(new Drawing(text));
    } catch (error) {
      if (signal.aborted) return;
      const invalid =
        error.status === 422 && h("p.notice", "The diagram is drawn once the errors are mended.");
      fill(this.#state, invalid || problemNotice(error, () => this.redraw()));
    }
    this.element.ariaBusy = null;
  }

  /** Picks out a train, or none for "". */
  follow(id) {
    const train = this.#drawing?.trains.get(id);
    this.#pickOut(train?.id ?? "");
    if (train) this.#viewport.reveal(this.#drawing.partsOf(id)[0]);
  }

  showMark(number) {
    for (const mark of this.#drawing?.marks ?? []) {
      mark.element.classList.toggle("chosen", mark.number === number);
      if (mark.number !== number) continue;
      this.element.scrollIntoView({ block: "nearest" });
      this.#viewport.reveal(mark.element);
    }
  }

  #toolbar() {
    const pair = (name, less, more, zoom) =>
      h(
        "span.pair",
        name,
        signButton("−", less, () => zoom(1 / STEP)),
        signButton("+", more, () => zoom(STEP)),
      );
    return h(
      "div.toolbar",
      pair("Time", "Zoom out", "Zoom in", (factor) => this.#zoom(factor, 1)),
      pair("Line", "Shorten the line", "Stretch the line", (factor) => this.#zoom(1, factor)),
      button("Fit", () => this.#fit()),
      this.#picker,
      this.#readout,
    );
  }

  #show(drawing) {
    const first = !this.#drawing;
    this.#viewport.show(drawing);
    const keys = drawing.keys.map((key) => h("li", key.querySelector(".swatch"), key.textContent));
    const ids = [...drawing.trains.keys()].map((id) => h("option", { value: id }, id));
    fill(this.#state);
    fill(this.#legend, keys);
    fill(this.#picker, h("option", { value: "" }, "Follow a train…"), ids);
    this.#pickOut(drawing.trains.has(this.#followed) ? this.#followed : "");
    if (first && drawing.marks.length) this.#viewport.reveal(drawing.marks[0].element);
    this.onDrawn(drawing);
  }

  #resized() {
    const width = this.element.clientWidth;
    if (!width || width === this.lastWidth || matchMedia("print").matches) return;
    const first = !this.lastWidth;
    this.lastWidth = width;
    const crowded = first && this.trains * TRAIN_WIDTH > 1.5 * width;
    if (this.#viewport.fitted) this.#fit(crowded ? this.trains * TRAIN_WIDTH : 0);
  }

  #fit(width = 0) {
    const viewport = this.#viewport;
    const scrollbar = viewport.element.offsetWidth - viewport.element.clientWidth;
    viewport.fit(
      { width: this.element.clientWidth - scrollbar, height: Math.max(420, innerHeight - 380) },
      width,
    );
    if (this.#drawing) this.#redrawStretched();
    else this.redraw();
  }

  #zoom(across, down, anchor) {
    this.#viewport.zoom(across, down, anchor);
    if (this.#drawing) this.#redrawStretched();
  }

  #redrawStretched() {
    this.nextSignal(); // A drawing on its way has the old size.
    this.element.ariaBusy = "true";
    this.redrawSoon();
  }

  #hit(event) {
    if (!event?.target.closest(".plot-panel")) return null;
    const { x, y } = this.#viewport.locate(event);
    return this.#drawing.nearest(x, y, REACH);
  }

  #hover(event) {
    const hit = this.#hit(event);
    this.#flag("hovered", hit?.train.id);
    this.#viewport.element.classList.toggle("on-train", Boolean(hit));
    this.#tooltip.hidden = !hit;
    if (event?.target.closest(".plot-panel")) {
      this.#readout.textContent = clock(
        Math.max(0, this.#drawing.time(this.#viewport.locate(event).x)),
      ).slice(0, -3);
    }
    if (!hit) return;
    fill(this.#tooltip, h("strong", hit.train.title), callsTable(this.#drawing, hit.train, hit.calls));
    const { offsetWidth, offsetHeight } = this.#tooltip;
    const beside = (at, size, limit) => `${at + size + 30 > limit ? at - size - 14 : at + 14}px`;
    styled(this.#tooltip, {
      left: beside(event.clientX, offsetWidth, innerWidth),
      top: beside(event.clientY, offsetHeight, innerHeight),
    });
  }

  /** To the next or the previous train by departure. */
  #step(by) {
    const trains = [...(this.#drawing?.trains.values() ?? [])];
    trains.sort((a, b) => a.calls[0].departure - b.calls[0].departure);
    const index = trains.findIndex((train) => train.id === this.#followed);
    this.follow(trains.at(index < 0 ? Math.min(by, 0) : (index + by) % trains.length)?.id);
  }

  #pickOut(id) {
    this.#followed = id;
    this.#picker.value = id;
    this.#journey.hidden = !id;
    this.#flag("followed", id);
    this.#drawing?.panels.plot.classList.toggle("following", Boolean(id));
    fill(this.#journey, id && journey(this.#drawing, this.#drawing.trains.get(id), () => this.follow("")));
  }

  #flag(name, id) {
    for (const part of this.#viewport.element.querySelectorAll(`.${name}`)) part.classList.remove(name);
    for (const part of id ? this.#drawing.partsOf(id) : []) part.classList.add(name);
  }
}
