"""The trains that a report is about."""

from itertools import islice
from typing import NamedTuple

from railway.plan import Path, Plan, Service, ends
from railway.requirements import SET_RULES, Blame, Requirement

MOST_TRAINS = 50  # Named by one cause.


class Train(NamedTuple):
    """A train as it would run unhindered, from its earliest departure. `places` are in line order."""

    id: str
    run: Service | Path
    start: int

    @property
    def planned(self) -> bool:
        return isinstance(self.run, Service)

    @property
    def group(self) -> str:
        return self.run.train_set.id if isinstance(self.run, Service) else self.id

    def passes(self, places: range) -> bool:
        return places[0] in self.run.route and places[-1] in self.run.route

    def enters(self, places: range) -> int:
        """When it leaves the first of the places on its way or, if there is only one, arrives there."""
        i = min(self.run.route.index(places[0]), self.run.route.index(places[-1]))
        return self.start + (self.run.departures if len(places) > 1 else self.run.arrivals)[i]

    def leaves(self, place: int) -> int:
        return self.start + self.run.departures[self.run.route.index(place)]

    def takes(self, places: range) -> int:
        first, last = ends(self.run.route, places[:-1]) or (0, 0)
        return self.run.arrivals[last] - self.run.departures[first]


class Cast:
    """Finds each requirement's trains: those that the solver had trouble with, where it says."""

    def __init__(self, plan: Plan, kept: list[Requirement], blame: list[Blame]) -> None:
        self.plan = plan
        self._blamed = {item.requirement: item.trains for item in blame}
        self._trains = {path.id: Train(path.id, path, 0) for path in plan.fixed}
        for service in plan.services:
            for k, name in enumerate(service.train_ids):
                self._trains[name] = Train(name, service, service.earliest + k * service.frequency)
        own = (
            train for r in kept if r.rule in (*SET_RULES, "link", "fixed_train") for train in self.of(r)[:2]
        )
        leads: dict[str, Train] = {}
        for train in own:
            leads.setdefault(train.group, train)
        self.leads = list(leads.values())  # One train from each set involved, and each fixed train.
        self._fixed = [train for train in self.leads if not train.planned]

    def of(self, requirement: Requirement) -> list[Train]:
        """For a set's own rule, a link or a fixed train."""
        return [self._trains[name] for name in self._names(requirement)[:MOST_TRAINS]]

    def at(self, requirement: Requirement, places: range) -> list[Train]:
        """For a rule at a place."""
        blamed = self.blamed(requirement)
        return blamed + list(
            islice((t for t in (self._fixed if blamed else self.leads) if t.passes(places)), 6)
        )

    def blamed(self, requirement: Requirement) -> list[Train]:
        return [self._trains[name] for name in self._blamed.get(requirement, ())[:MOST_TRAINS]]

    def _names(self, requirement: Requirement) -> list[str]:
        (rule, at), blamed = requirement, set(self._blamed.get(requirement, ()))
        if rule == "fixed_train":
            return [self.plan.fixed[at].id]
        if rule == "link":
            link = self.plan.request.links[at]
            pairs = [
                (f"{link.arriving}.{a + 1}", f"{link.departing}.{b + 1}") for a, b in self.plan.joined(link)
            ]
            pairs = [pair for pair in pairs if blamed.issuperset(pair)] or pairs
            return [name for pair in pairs for name in pair]
        names = self.plan.services[at].train_ids
        own = [name for name in names if name in blamed]
        return names[:1] if rule == "departure" else own if own and rule != "frequency" else names
