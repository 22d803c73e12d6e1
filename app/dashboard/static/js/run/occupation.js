// Station track occupation: a chart of one station's tracks, over a table of all stations.

import { fill, h, styled } from "../dom.js";
import { clock, number, parseClock, spoken } from "../format.js";
import { listed, placeName } from "../request.js";
import { button, empty, select, table } from "../widgets.js";
import { mostAtOnce, staysByStation } from "./stays.js";

const SCALES = [
  [120, "Coarse"],
  [300, "Medium"],
  [900, "Fine"],
]; // Pixels an hour.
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
  const scale = select(SCALES, SCALES[0][0], { "aria-label": "Scale", onchange: draw });
  const chart = h("div.occupation", { tabindex: 0, role: "group", "aria-label": "Tracks against time" });

  function draw() {
    const place = stations[station.value];
    const closures = listed(request.closures).filter((closure) => closure.at === place.id);
    fill(chart, lanes(place, stays.get(place), closures, day, scale.value / 3600));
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
  return h("div.stack", h("div.toolbar", station, scale, key), chart, table(headings, rows));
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

function lanes(place, stays, closures, day, scale) {
  const x = (time) => (Math.min(Math.max(time, day.start), day.end) - day.start) * scale;
  const span = (element, start, end) =>
    styled(element, { left: `${x(start)}px`, width: `${x(end) - x(start)}px` });
  const lane = (name, items) => {
    const strip = styled(h("div.strip", items), { width: `${x(day.end)}px`, "--hour": `${3600 * scale}px` });
    return h("div.lane", h("span", name), strip);
  };
  const hours = [];
  for (let time = day.start; time < day.end; time += 3600)
    hours.push(span(h("time", clock(time).slice(0, -3)), time, time + 3600));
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
      return lane(track ? `Track ${track}` : "None free", bars(own, x, span));
    }),
  ];
}

function bars(stays, x, span) {
  let free = -Infinity;
  return stays.map(({ trains, fixed, start, end, wait }) => {
    const named = x(start) >= free;
    if (named) free = x(start) + NAME_GAP;
    const title = `${trains.join(" → ")}: ${clock(start)} to ${clock(end)}${wait ? `, waits ${spoken(wait)}` : ""}`;
    const kind = wait ? "waits" : fixed ? "fixed" : null;
    return span(h("div.stay", { title, "data-kind": kind }, named && h("span", trains[0])), start, end);
  });
}
