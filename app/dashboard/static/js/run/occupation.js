// Station track occupation: a chart of one station's tracks, over a table of all stations.

import { fill, h, styled } from "../dom.js";
import { clock, number, parseClock, spoken } from "../format.js";
import { listed, placeName } from "../request.js";
import { button, empty, select, table } from "../widgets.js";
import { mostAtOnce, staysByStation } from "./stays.js";

const ZOOMS = [
  [1, "Whole day"],
  [3, "× 3"],
  [10, "× 10"],
];
const DAY_WIDTH = 960; // The fewest pixels that the whole day takes, on a screen and on paper.
const NAME_GAP = 12; // Names stand upright, and need this many pixels between them.

export function occupationView(run, request) {
  const stays = staysByStation(run, request);
  const stations = [...stays.keys()];
  const all = [...stays.values()].flat();
  if (!all.length) return empty("No trains", "No station track is ever held.");
  const day = {
    start: Math.floor(all.reduce((first, stay) => Math.min(first, stay.start), Infinity) / 3600) * 3600,
    end: Math.ceil(all.reduce((last, stay) => Math.max(last, stay.end), 0) / 3600) * 3600,
  };
  const busiest = stations.reduce((a, b) => (heldFor(stays.get(b)) > heldFor(stays.get(a)) ? b : a));
  const names = stations.map((place, index) => [index, placeName(place)]);
  const station = select(names, stations.indexOf(busiest), { "aria-label": "Station", onchange: draw });
  const zoom = select(ZOOMS, 1, { "aria-label": "Zoom", onchange: draw });
  const chart = h("div.occupation", { tabindex: 0, role: "group", "aria-label": "Tracks against time" });

  function draw() {
    const place = stations[station.value];
    const closures = listed(request.closures).filter((closure) => closure.at === place.id);
    styled(chart, { "--zoom": zoom.value, "--least": `${DAY_WIDTH}px` });
    fill(
      chart,
      lanes(place, stays.get(place), closures, day, (zoom.value * DAY_WIDTH) / (day.end - day.start)),
    );
  }

  function choose(index) {
    station.value = index;
    draw();
    chart.focus();
  }

  draw();
  const key = h(
    "p.muted",
    "A bar runs from arrival until the track is clear. ",
    h("mark", "Marked"),
    ": with a technical wait.",
  );
  const rows = stations.map((place, index) => summaryRow(place, stays.get(place), day, () => choose(index)));
  const figures = ["Tracks", "Most held at once", "Trains", "Technical waiting", "Track time used"];
  const headings = ["Station", ...figures.map((words) => [words, "figure"])];
  return h("div.stack", h("div.toolbar", station, zoom, key), chart, table(headings, rows));
}

const heldFor = (stays) => stays.reduce((sum, stay) => sum + stay.end - stay.start, 0);

function summaryRow(place, stays, day, choose) {
  const tracks = place.tracks ?? 2;
  const waiting = stays.reduce((sum, stay) => sum + stay.wait, 0);
  const used = (100 * heldFor(stays)) / (tracks * (day.end - day.start));
  const trains = stays.flatMap((stay) => stay.trains).length;
  const figures = [
    tracks,
    mostAtOnce(stays),
    number(trains),
    waiting ? spoken(waiting) : "–",
    `${used.toFixed(1)} %`,
  ];
  const name = h("th", { scope: "row" }, button(placeName(place), choose, { class: "link" }));
  return h(
    "tr",
    name,
    figures.map((value) => h("td.figure", value)),
  );
}

/** `scale` is the least number of pixels to a second. */
function lanes(place, stays, closures, day, scale) {
  const within = (time) => Math.min(Math.max(time, day.start), day.end);
  const share = (start, end) => `${(100 * (within(end) - within(start))) / (day.end - day.start)}%`;
  const span = (element, start, end) =>
    styled(element, { left: share(day.start, start), width: share(start, end) });
  const step = 3600 * Math.ceil(48 / (3600 * scale));
  const lane = (name, items) =>
    h(
      "div.lane",
      h("span", name),
      styled(h("div.strip", items), { "--step": share(day.start, day.start + step) }),
    );
  const hours = [];
  for (let time = day.start; time + step <= day.end; time += step) {
    hours.push(span(h("time", clock(time).slice(0, -3)), time, time + step));
  }
  const tracks = Array.from({ length: place.tracks ?? 2 }, (_, index) => index + 1);
  if (stays.some((stay) => stay.track === null)) tracks.push(null);
  const closed = closures.map(({ start, end, tracks: open }) =>
    span(h("div.closed", `${open ?? 0} open`), parseClock(start), parseClock(end)),
  );
  return [
    lane("", hours),
    closed.length > 0 && lane("Closures", closed),
    tracks.map((track) => {
      const own = stays.filter((stay) => stay.track === track);
      return lane(track ? `Track ${track}` : "None free", bars(own, scale, span));
    }),
  ];
}

function bars(stays, scale, span) {
  let free = -Infinity;
  return stays.map(({ trains, fixed, start, end, wait }) => {
    const named = start >= free;
    if (named) free = start + NAME_GAP / scale;
    const title = `${trains.join(" → ")}: ${clock(start)} to ${clock(end)}${wait ? `, waits ${spoken(wait)}` : ""}`;
    const kind = wait ? "waits" : fixed ? "fixed" : null;
    return span(h("div.stay", { title, "data-kind": kind }, named && h("span", trains[0])), start, end);
  });
}
