"""A report's summary: what to do, and then why."""

from collections.abc import Sequence

from railway.explain.attempt import Attempt
from railway.explain.wording import in_the_way, out_of_reach
from railway.explain.wording.brief import in_brief
from railway.explain.wording.clash import Clash
from railway.explain.wording.phrases import where
from railway.explain.wording.trains import Involved
from railway.model.network import Network
from railway.model.plan import Plan
from railway.model.requirements import PLACE_RULES, Requirement, covered
from railway.schema.text import listed

MOST_HOT_SPOTS = 8
MOST_STEPS = 3  # Of a repair, spelt out in the opening sentence.


def of_impossible(involved: Involved, proof: Attempt, minimal: bool, steps: Sequence[str]) -> str:
    """`steps` are the sentences of the best repair, if there is one."""
    plan, kept = involved.plan, involved.kept
    if not minimal:
        opening = _to_do(steps) if steps else "Raise time_limit to find out what has to change."
        return (
            f"{opening} As it stands there is no timetable: these {len(kept)} requirements cannot hold "
            f"together, though time ran out before all that play no part were ruled out. "
            f"{_trouble(plan, proof)}A longer time_limit would narrow them down."
        )
    if not kept:
        return "Shorten the journeys: a train cannot reach its destination within the week that times cover."
    clash = Clash(involved)
    sums = (sentence for shape in (*in_the_way.SHAPES, *out_of_reach.SHAPES) for sentence in shape(clash))
    why = next(sums, None) or _in_general(clash)
    if not steps:
        return f"Ease at least one of these, which cannot hold together: {in_brief(plan, kept, 'or')}. {why}"
    return f"{_to_do(steps)} {why} These cannot hold together: {in_brief(plan, kept)}."


def of_unknown(plan: Plan, failed: Attempt) -> str:
    is_bls = plan.request.options.search == "bls"
    retry = "the schtrains search, which is complete" if is_bls else "a longer time_limit"
    return (
        f"Try {retry}, or give the trains more room. "
        f"No timetable was found, and none was ruled out. {_nearest(failed)}{_trouble(plan, failed)}"
    ).rstrip()


def _nearest(failed: Attempt) -> str:
    if not failed.left_out:
        return ""
    return (
        f"The search came nearest without {listed(failed.left_out)}; a set with a drop_cost may be left out. "
    )


def hot_spots(found: Attempt) -> list[Requirement]:
    """The most blamed requirements, with some places among them even if trains' own rules failed more."""
    blamed = [blame.requirement for blame in found.blame if blame.failures]
    places = [r for r in blamed if r.rule in PLACE_RULES][: MOST_HOT_SPOTS // 2]
    others = [r for r in blamed if r not in places][: MOST_HOT_SPOTS - len(places)]
    return sorted(places + others, key=blamed.index)


def _to_do(steps: Sequence[str]) -> str:
    clauses = [step[0].lower() + step[1:-1] for step in steps]
    if len(clauses) > MOST_STEPS:
        clauses[MOST_STEPS - 1 :] = [
            f"make the {len(clauses) - MOST_STEPS + 1} other changes of the first repair"
        ]
    return f"To get a timetable, {'; and '.join(filter(None, ['; '.join(clauses[:-1]), clauses[-1]]))}."


def _trouble(plan: Plan, found: Attempt) -> str:
    if not (worst := hot_spots(found)):
        return ""
    trains = dict.fromkeys(name for b in found.blame if b.requirement in worst for name in b.trains)
    sets = [s.train_set.id for s in plan.services if not trains.keys().isdisjoint(s.train_ids)]
    who = listed(list(trains)) if len(trains) <= MOST_HOT_SPOTS else f"{len(trains)} trains of {listed(sets)}"
    return f"The solver kept failing on {who}, over {in_brief(plan, worst)}. "


def _in_general(clash: Clash) -> str:
    plan, network, names = clash.plan, clash.network, clash.names
    places = {p for r in clash.kept if r.rule in PLACE_RULES for p in covered(network, r).places}
    who = listed(names) if len(names) > 1 else f"The trains of {listed(names) or 'the request'}"
    if len(links := clash.all("link")) == 1 and (not places or clash.rules <= {"link", "track", "tracks"}):
        link = plan.request.links[links[0].at]
        why = ", as no track there suits them both" if places == {plan.link_place(link)} else ""
        return f"{who} cannot keep their {link.kind} at {network.name(plan.link_place(link))}{why}."
    if not places:
        return f"{who} cannot keep to all that is asked of them."
    if len(names) == 1 and "frequency" not in clash.rules:
        return f"{names[0]} cannot keep to all that is asked of it {_around(network, places)}."
    return f"{who} cannot be kept out of each other's way {_around(network, places)}."


def _around(network: Network, places: set[int]) -> str:
    for line in network.line_routes:
        if places <= line.index.keys():
            indexes = [line.index[p] for p in places]
            return where(network, line.part(min(indexes), max(indexes)))
    main = [p for p in sorted(places) if network.locations[p].kind != "halt"]
    return f"around {listed([network.name(p) for p in main])}"
