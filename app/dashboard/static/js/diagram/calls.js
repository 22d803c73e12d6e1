// A train's times, in the tooltip and in the panel beside the diagram.

import { h } from "../dom.js";
import { clock, spoken } from "../format.js";
import { signButton, table } from "../widgets.js";

export function callsTable(drawing, train, calls) {
  const rows = calls.flatMap((call) => {
    const stands = call.arrival !== call.departure;
    const ends = call === train.calls.at(-1);
    const times = h(
      "tr",
      h("th", { scope: "row" }, drawing.places[call.position].name),
      h("td.figure", (stands || ends) && clock(call.arrival)),
      h("td.figure", (stands || !ends) && clock(call.departure)),
    );
    const wait =
      call.wait > 0 && h("tr", h("td.figure", { colspan: 3 }, h("mark", `waits ${spoken(call.wait)}`)));
    return [times, wait];
  });
  return table(["", ["arr", "figure"], ["dep", "figure"]], rows, "calls");
}

export function journey(drawing, train, close) {
  const { calls } = train;
  const waiting = calls.reduce((sum, call) => sum + call.wait, 0);
  const summary = `${spoken(calls.at(-1).arrival - calls[0].departure)}, ${waiting ? spoken(waiting) : "no"} waiting`;
  return [
    h("header", h("h3", train.title), signButton("✕", "Stop following", close)),
    h("p.muted", summary),
    callsTable(drawing, train, calls),
  ];
}
