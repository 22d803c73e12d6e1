// When each station's tracks are held.

import { parseClock, parseDuration } from "../format.js";
import { isStation, listed, locationsOf } from "../request.js";

/** A map from each station to its stays `{ trains, track, start, end, wait }`, in order of time. */
export function staysByStation(run, request) {
  const resolution = parseDuration(request.rules?.resolution ?? 1);
  const clearance = Math.ceil(parseDuration(request.rules?.clearance ?? 30) / resolution) * resolution;
  const stations = locationsOf(request).filter(isStation);
  const stays = new Map(stations.map((place) => [place.id, new Map()]));
  for (const train of run.trains) {
    for (const { location, arrival, departure, track, wait } of train.times) {
      const [start, end] = [parseClock(arrival ?? departure), parseClock(departure ?? arrival) + clearance];
      stays.get(location)?.set(train.id, { trains: [train.id], fixed: train.fixed, track, start, end, wait });
    }
  }
  for (const link of listed(request.links))
    if (link.kind === "turnaround") joinTurnarounds(link, request, stays);
  const inOrder = (place) => [...stays.get(place.id).values()].sort((a, b) => a.start - b.start);
  return new Map(stations.map((place) => [place, inOrder(place)]));
}

/** A turnaround holds one track from the arrival until the departure. */
function joinTurnarounds(link, request, stays) {
  const set = request.train_sets.find(({ id }) => id === link.arriving);
  const here = stays.get(set.to);
  for (let number = 1; number <= (set.count ?? 1); number += 1) {
    const leaving = `${link.departing}.${number + (link.offset ?? 0)}`;
    const [first, second] = [here.get(`${link.arriving}.${number}`), here.get(leaving)];
    if (!first || !second || second.fixed) continue;
    first.trains.push(leaving);
    first.end = second.end;
    here.delete(leaving);
  }
}

export function mostAtOnce(stays) {
  const changes = stays.flatMap(({ start, end }) => [
    [start, 1],
    [end, -1],
  ]);
  let [held, most] = [0, 0];
  for (const [, change] of changes.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    held += change;
    most = Math.max(most, held);
  }
  return most;
}
