"""A DISPLIB instance as the engine's problem: a variable for each event, and one for each fork of a route."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from railway.dispatch.builder import Arc, Builder
from railway.dispatch.graph import END, Activity, Graph, dominators
from railway.dispatch.instance import Cost, Instance
from railway.dispatch.resources import resources
from railway.dispatch.routes import routes_of
from railway.dispatch.scale import scale_of
from solver.temporal.problem import ZERO, Ints, Problem


class Taken(NamedTuple):
    """An activity is on its train's route where a variable has a value: always, if that is ZERO."""

    variable: int = ZERO
    value: int = 0


class Compiled:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.scale = instance, scale_of(instance)
        self.ticks, self.horizon = self.scale.ticks, self.scale.horizon * self.scale.ticks
        self.costs: defaultdict[tuple[int, int], list[Cost]] = defaultdict(list)
        for cost in instance.objective:
            self.costs[cost.train, cost.operation].append(cost)
        self.graphs = [Graph(train) for train in instance.trains]
        self.resources = resources(self.graphs, self.costs.keys())
        self.b = Builder()
        self.first: list[int] = []  # By train: the variable of its event 0.
        self.late: list[tuple[int, int, int]] = []  # Each cost's variable, its threshold and its coefficient.
        self.taken: dict[Activity, Taken] = {}
        for train, graph in enumerate(self.graphs):
            self._add_train(train, graph)
        self._add_stays()
        routes = routes_of(self.graphs, self.first, self.taken, self.resources, self.ticks)
        self.problem: Problem = replace(self.b.problem(grain=max(1, self.ticks // 2)), routes=routes)

    def value(self, values: Ints) -> int:
        """The objective in seconds. It is exact where each costly variable is as low as it can be."""
        paid = self.problem.given_up(values) // self.ticks
        return int(paid) + sum(
            coeff * (int(values[v]) // self.ticks - threshold) for v, threshold, coeff in self.late
        )

    def _add_train(self, train: int, graph: Graph) -> None:
        graph.put_quickest_first()
        entering = graph.entering()
        self.b.begin_group()
        self.first.append(first := self.b.count)
        earliest = self._earliest(graph, entering)
        for time in earliest:
            self.b.time(min(time * self.ticks, self.horizon), self.horizon)
        self._add_forks(first, graph, entering)
        before = dominators(entering)
        for event, (dominator, least) in enumerate(before[1:], 1):
            self.b.span(first + dominator, first + event, least * self.ticks)
        for activity in graph.activities():
            self._add_activity(first, activity, earliest[activity.tail], before[activity.head])
            for cost in self.costs.get((train, activity.numbers[0]), ()) if activity.numbers else ():
                self._add_cost(first + activity.tail, self.taken[activity], cost)

    def _earliest(self, graph: Graph, entering: list[list[Activity]]) -> list[int]:
        """Of each event, by any route."""
        found: list[int] = []
        for arriving, leaving in zip(entering, graph.leaving, strict=True):
            reached = (max(found[a.tail], a.operation.start_lb) + a.operation.min_duration for a in arriving)
            found.append(max(min(reached, default=0), min(a.operation.start_lb for a in leaving)))
        return found

    def _add_forks(self, first: int, graph: Graph, entering: list[list[Activity]]) -> None:
        """A fork's variable picks the activity that leaves it, or with one more value is off the route."""
        furthest = on_route = 0  # The quickest route is the hint.
        for event, (arriving, leaving) in enumerate(zip(entering, graph.leaving, strict=True)):
            is_optional, count = furthest > event, len(leaving)
            if count == 1 and (not is_optional or len(arriving) == 1):
                self.taken[leaving[0]] = self.taken[arriving[0]] if is_optional else Taken()
            else:
                fork = self.b.decision(
                    first + event, count - 1 + is_optional, hint=count * (event != on_route)
                )
                self.taken |= {activity: Taken(fork, value) for value, activity in enumerate(leaving)}
                if is_optional:
                    self._join_route(fork, count, [self.taken[activity] for activity in arriving])
            furthest = max(furthest, *(activity.head for activity in leaving))
            on_route = leaving[0].head if event == on_route else on_route

    def _join_route(self, fork: int, off: int, arriving: list[Taken]) -> None:
        """An event is on the route exactly if an activity that leads to it is."""
        for taken in arriving:
            self._if_taken(taken, [(fork, ZERO, 1 - off)])
        self.b.choice([[(ZERO, fork, off)], *(self.b.equals(*taken) for taken in arriving)])

    def _if_taken(self, taken: Taken, *ways: list[Arc]) -> None:
        self.b.choice([*ways, *self.b.differs(*taken)])

    def _add_activity(self, first: int, activity: Activity, earliest: int, before: tuple[int, int]) -> None:
        """What it asks beyond the hull of all routes."""
        operation, tail, head = activity.operation, first + activity.tail, first + activity.head
        arcs = []
        if activity.head != END and before != (activity.tail, operation.min_duration):
            arcs.append((tail, head, operation.min_duration * self.ticks))
        if not activity.numbers:
            arcs.append((head, tail, 0))
        if operation.start_lb > earliest:
            arcs.append((ZERO, tail, operation.start_lb * self.ticks))
        if operation.start_ub is not None and operation.start_ub < self.scale.horizon:
            arcs.append((tail, ZERO, 1 - (operation.start_ub + 1) * self.ticks))
        if arcs:
            self._if_taken(self.taken[activity], arcs)

    def _add_cost(self, start: int, taken: Taken, cost: Cost) -> None:
        if cost.threshold > self.scale.horizon:
            return
        threshold = cost.threshold * self.ticks
        if cost.coeff:
            least = max(threshold, self.b.lower[start]) if taken.variable == ZERO else threshold
            late = self.b.costly(start, least, self.horizon, cost.coeff, free_at=threshold)
            self._if_taken(taken, [(start, late, 0)])
            self.late.append((late, cost.threshold, cost.coeff))
        if cost.increment:
            pays = self.b.costly(start, 0, 1, cost.increment * self.ticks, free_at=0, is_switch=True)
            self._if_taken(taken, [(start, ZERO, 1 - threshold)], [(ZERO, pays, 1)])

    def _add_stays(self) -> None:
        for capacity, holds in self.resources:
            resource = self.b.resource(capacity)
            for train, first, last, release in holds:
                base, is_exit = self.first[train], last.head == END
                end = (
                    (ZERO, self.horizon + 1) if is_exit else (base + last.head, max(1, release * self.ticks))
                )
                self.b.stay(resource, (base + first.tail, 0), end, train, self.taken[first])
