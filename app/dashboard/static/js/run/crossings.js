import { parseClock } from "../format.js";
import { isStation, listed, locationsOf } from "../request.js";

/** A map from a call to the opposing trains that it meets, at a station beside single track. */
export function crossings(run, request, goesDown) {
  const places = locationsOf(request);
  const doubled = listed(request.line.sections).filter((section) => section.tracks === 2);
  const doubleSides = ({ id }) => doubled.filter(({ from, to }) => from === id || to === id).length;
  const loops = places.slice(1, -1).filter((place) => isStation(place) && doubleSides(place) < 2);
  const visits = new Map(loops.map(({ id }) => [id, []]));
  for (const train of run.trains) {
    for (const call of train.times) {
      const [from, until] = [call.arrival ?? call.departure, call.departure ?? call.arrival].map(parseClock);
      visits.get(call.location)?.push({ id: train.id, down: goesDown(train), call, from, until });
    }
  }
  const met = new Map();
  const meet = (visit, other) => met.set(visit.call, [...(met.get(visit.call) ?? []), other.id]);
  for (const here of visits.values()) {
    let standing = [];
    for (const visit of here.sort((a, b) => a.from - b.from)) {
      standing = standing.filter((other) => other.until >= visit.from);
      for (const other of standing.filter(({ down }) => down !== visit.down)) {
        meet(visit, other);
        meet(other, visit);
      }
      standing.push(visit);
    }
  }
  return met;
}
