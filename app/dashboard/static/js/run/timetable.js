// The working timetable: locations down and trains across, in sheets that fit a screen and a page.

import { fill, h } from "../dom.js";
import { parseClock, spoken } from "../format.js";
import { isStation, locationsOf, placeName } from "../request.js";
import { button, empty, select } from "../widgets.js";
import { crossings } from "./crossings.js";

const TRAINS_TO_A_SHEET = 12;
const SHEETS_AT_ONCE = 10;

export function timetableView(run, request) {
  const down = locationsOf(request);
  const position = new Map(down.map((place, index) => [place.id, index]));
  const goesDown = ({ times }) => position.get(times[0].location) < position.get(times[1].location);
  const directions = [
    ["Down", down, run.trains.filter(goesDown)],
    ["Up", down.toReversed(), run.trains.filter((train) => !goesDown(train))],
  ].filter(([, , trains]) => trains.length);
  if (!directions.length) return empty("No trains", "This plan has neither train sets nor fixed trains.");

  const titles = directions.map(
    ([name, places]) => `${name}: ${placeName(places[0])} to ${placeName(places.at(-1))}`,
  );
  const chooser = select([...titles.entries()], 0, { "aria-label": "Direction", onchange: () => show() });
  const crossed = crossings(run, request, goesDown);
  const body = h("div.stack");
  function show(limit = SHEETS_AT_ONCE * TRAINS_TO_A_SHEET) {
    const [, places, trains] = directions[chooser.value];
    const ordered = trains.toSorted((a, b) => leaves(a) - leaves(b));
    const sheets = [];
    for (let first = 0; first < Math.min(limit, trains.length); first += TRAINS_TO_A_SHEET) {
      const some = ordered.slice(first, first + TRAINS_TO_A_SHEET);
      sheets.push(
        sheet(
          `${titles[chooser.value]}, trains ${first + 1} to ${first + some.length} of ${trains.length}`,
          places,
          some,
          crossed,
        ),
      );
    }
    fill(
      body,
      sheets,
      trains.length > limit &&
        h(
          "div.actions",
          button("Show more trains", () => show(2 * limit)),
        ),
    );
  }
  show();
  const key = h(
    "p.muted",
    h("mark", "Marked"),
    ": leaves after a technical wait. ",
    h("i", "Italics"),
    ": passes. ×: crosses a train. Small figure: station track.",
  );
  return h("div.stack", h("div.toolbar", chooser, key), body);
}

const leaves = ({ times }) => parseClock(times[0].departure ?? times[0].arrival);

function sheet(title, places, trains, crossed) {
  const calls = trains.map((train) => new Map(train.times.map((call) => [call.location, call])));
  const heads = trains.map(({ id, type, fixed }) =>
    h("th", { scope: "col" }, id, h("small", [type, fixed && "fixed"].filter(Boolean).join(", "))),
  );
  const padding = Array.from({ length: TRAINS_TO_A_SHEET - trains.length });
  const rows = places.flatMap((place) => {
    const here = calls.map((train) => train.get(place.id));
    return rowsAt(place, here, crossed).map((row) =>
      fill(
        row,
        [...row.children],
        padding.map(() => h("td")),
      ),
    );
  });
  const head = h(
    "thead",
    h(
      "tr",
      h("td.place"),
      h("td.event"),
      heads,
      padding.map(() => h("td")),
    ),
  );
  return h("div.scrolls", h("table.working", h("caption", title), head, h("tbody", rows)));
}

/** A row of departures, after a row of arrivals if any train stops or ends here. */
function rowsAt(place, calls, crossed) {
  const arrives = (call) => call?.arrival && call.arrival !== call.departure;
  const events = [calls.some(arrives) && "arr", calls.some((call) => call?.departure) && "dep"].filter(
    Boolean,
  );
  const cell = {
    arr: (call) => h("td", arrives(call) && [call.arrival, !call.departure && track(call)]),
    dep: (call) => departure(call, crossed.get(call)),
  };
  return events.map((event, index) => {
    const name = h(
      "th",
      { scope: "row", rowspan: events.length, class: isStation(place) ? "station" : null },
      placeName(place),
    );
    return h(index ? "tr" : "tr.first", !index && name, h("td.event", event), calls.map(cell[event]));
  });
}

function departure(call, others) {
  if (!call?.departure) return h("td");
  const time = call.wait
    ? h("mark", { title: `After waiting ${spoken(call.wait)}` }, call.departure)
    : call.departure;
  return h(
    call.arrival === call.departure ? "td.passes" : "td",
    time,
    track(call),
    others && h("b", { title: `Crosses ${others.join(", ")}` }, " ×"),
  );
}

const track = (call) => call.track !== null && h("sup", { title: `Track ${call.track}` }, call.track);
