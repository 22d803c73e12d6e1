"""A report's first sentence: the sum that does not work out, for the usual shapes of a minimal set."""

from collections.abc import Iterator
from itertools import chain

from railway.explain.cast import Cast, Train
from railway.explain.causes import every, window
from railway.explain.trial import PLACE_RULES, positions
from railway.plan import Service
from railway.requirements import Requirement
from railway.values import listed, short_clock, spoken


def headline(cast: Cast, kept: list[Requirement]) -> str:
    clash = _Clash(cast, kept)
    sentences = chain(
        clash.too_close(),
        clash.line_full(),
        clash.head_on(),
        clash.cut_by_closure(),
        clash.too_late(),
        clash.held_too_long(),
        clash.link_missed(),
        clash.link_drifts(),
    )
    return next(sentences, None) or clash.in_general()


class _Clash:
    """Each shape yields a sentence if the set fits it and the sum does come out short."""

    def __init__(self, cast: Cast, kept: list[Requirement]) -> None:
        self.kept, self.leads, self.plan, self.layout = kept, cast.leads, cast.plan, cast.plan.layout
        self.rules = {requirement.rule for requirement in kept}
        self.names = [train.group for train in cast.leads]

    def _all(self, rule: str) -> list[Requirement]:
        return [requirement for requirement in self.kept if requirement.rule == rule]

    def _sets(self, rule: str) -> list[Service]:
        return [self.plan.services[at] for _, at in self._all(rule)]

    def _earliest_times(self, service: Service) -> list[tuple[int, int]]:
        """Each step along the route that has a `not_before`, and its time."""
        times = service.train_set.not_before.items()
        return [(service.route.index(self.layout.position[place]), time) for place, time in times]

    def in_general(self) -> str:
        covered = [p for r in self.kept if r.rule in PLACE_RULES for p in positions(self.plan, r)]
        who = (
            listed(self.names)
            if len(self.names) > 1
            else f"The trains of {listed(self.names) or 'the request'}"
        )
        if not covered:
            return f"{who} cannot keep to all that is asked of them."
        low, high = min(covered), max(covered)
        where = f"at {self.layout.name(low)}" if low == high else self.layout.between(range(low, high))
        return f"{who} cannot be kept out of each other's way {where}."

    def too_close(self) -> Iterator[str]:
        if len(self.kept) == 2 and self.rules == {"frequency", "headway"}:
            [service], leg = self._sets("frequency"), positions(self.plan, self._all("headway")[0])[:-1]
            headway = max(self.layout.headways[p] for p in leg)
            if headway > _longest_gap(service):
                yield (
                    f"{service.train_set.id} runs {every(service)}, but the headway "
                    f"{self.layout.between(leg)} keeps its trains {spoken(headway)} apart."
                )

    def line_full(self) -> Iterator[str]:
        """Two opposing sets, on single track with no loop that they could cross at."""
        if not (crossings := self._all("crossing")) or len(self.leads) != 2:
            return
        layout, places = self.layout, range(crossings[0].at, positions(self.plan, crossings[-1]).stop)
        loops = [p for p in places[1:-1] if layout.is_station[p] and layout.locations[p].tracks > 1]
        if loops or not self._oppose_on(places) or not all(layout.single[p] for p in places[:-1]):
            return
        needed = sum(train.takes(places) + train.run.expedition for train in self.leads)
        if short := [service for service in self._sets("frequency") if needed > _longest_gap(service)]:
            alike = [s.train_set.id for s in short if every(s) == every(short[0])]
            runs = f"{listed(alike)} {'each run' if len(alike) > 1 else 'runs'} {every(short[0])}"
            no_loop = ", which has no loop" if len(crossings) > 1 else ""
            other = "".join(f", so {name} finds no gap" for name in self.names if name not in alike)
            yield (
                f"{runs}, but one train each way needs {spoken(needed)} on the single track "
                f"{layout.between(places[:-1])}{no_loop}{other}."
            )

    def _oppose_on(self, places: range) -> bool:
        return sorted(train.run.route.step for train in self.leads if train.passes(places)) == [-1, 1]

    def head_on(self) -> Iterator[str]:
        at_places = [r for r in self.kept if r.rule in PLACE_RULES]
        if [r.rule for r in at_places] != ["crossing"] or len(self.leads) != 2 or "frequency" in self.rules:
            return
        places, (one, other) = positions(self.plan, at_places[0]), self.leads
        if self._oppose_on(places):
            (a, b), (c, d) = _claim(one, places), _claim(other, places)
            if a < d and c < b:
                yield (
                    f"{one.id} and {other.id} meet head on {self.layout.between(places[:-1])}: one needs "
                    f"the single track from {short_clock(a)} to {short_clock(b)}, the other from "
                    f"{short_clock(c)} to {short_clock(d)}, and neither can move far enough."
                )

    def cut_by_closure(self) -> Iterator[str]:
        if len(self._all("closure")) != 1 or len(self.leads) != 1:
            return
        closure = self.plan.request.closures[self._all("closure")[0].at]
        shut = (
            f"the closure {self.plan.closed_place(closure)}, "
            f"which lasts {spoken(closure.end - closure.start)} "
            f"from {short_clock(closure.start)} to {short_clock(closure.end)}"
        )
        for service in self._sets("frequency"):
            start = f" starts {window(service)} and" if "departure" in self.rules else ""
            yield f"{service.train_set.id}{start} runs {every(service)}, so it cannot keep clear of {shut}."
        for service in self._sets("departure"):
            yield f"{service.train_ids[0]} leaves {window(service)}, so it cannot keep clear of {shut}."

    def too_late(self) -> Iterator[str]:
        if not self.rules <= {"departure", "frequency", "not_before", "arrive_by"}:
            return
        for service in self._sets("arrive_by"):
            item, due = service.train_set, service.train_set.arrive_by or 0
            k = item.count - 1 if self.rules & {"frequency", "not_before"} else 0
            starts = [(0, service.earliest if "departure" in self.rules else 0)]
            for i, time in self._earliest_times(service) if "not_before" in self.rules else starts:
                leaves, journey = time + k * service.frequency, service.fastest - service.departures[i]
                if leaves + journey > due:
                    yield (
                        f"{item.id}.{k + 1} cannot leave {self.layout.name(service.route[i])} before "
                        f"{short_clock(leaves)} and needs {spoken(journey)} from there, so it arrives at "
                        f"{short_clock(leaves + journey)} at best, not by {short_clock(due)}."
                    )

    def held_too_long(self) -> Iterator[str]:
        if not self.rules <= {"departure", "not_before", "max_wait", "max_total_wait"}:
            return
        for service in self._sets("not_before"):
            waits = (
                (t - service.latest - service.departures[i], i, t) for i, t in self._earliest_times(service)
            )
            wait, i, time = max(waits)
            yield (
                f"{service.train_ids[0]} must start by {short_clock(service.latest)} but may not leave "
                f"{self.layout.name(service.route[i])} before {short_clock(time)}, so it would have "
                f"to wait {spoken(wait)}, which is more than it may."
            )

    def link_missed(self) -> Iterator[str]:
        if len(self._all("link")) != 1 or self.rules & set(PLACE_RULES) or len(self._all("departure")) != 2:
            return
        link = self.plan.request.links[self._all("link")[0].at]
        first, second = self.plan.service[link.arriving], self.plan.service[link.departing]
        p = self.plan.link_position(link)
        for a, b in self.plan.joined(link) if p == second.route[0] else ():
            arrives = first.earliest + a * first.frequency + first.arrivals[first.route.index(p)]
            leaves = second.latest + b * _longest_gap(second)
            if (missing := arrives + link.min - leaves) > 0:
                takes = f" and the {link.kind} takes {spoken(link.min)}" if link.min else ""
                yield (
                    f"{link.arriving}.{a + 1} reaches {self.layout.name(p)} at {short_clock(arrives)} at the "
                    f"earliest{takes}, but {link.departing}.{b + 1} must leave by {short_clock(leaves)}, "
                    f"which is {spoken(missing)} too soon."
                )

    def link_drifts(self) -> Iterator[str]:
        if [r.rule for r in self.kept] == ["frequency", "frequency", "link"]:
            often, seldom = sorted(self._sets("frequency"), key=_longest_gap)
            if (drift := seldom.frequency - _longest_gap(often)) > 0:
                kind = self.plan.request.links[self.kept[-1].at].kind
                yield (
                    f"{often.train_set.id} runs {every(often)} and {seldom.train_set.id} {every(seldom)}, so "
                    f"they drift {spoken(drift)} further apart with each train, "
                    f"which their {kind} cannot take."
                )


def _longest_gap(service: Service) -> int:
    return service.frequency + service.train_set.allowed_delay


def _claim(train: Train, places: range) -> tuple[int, int]:
    return train.enters(places), train.enters(places) + train.takes(places) + train.run.expedition
