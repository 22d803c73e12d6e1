from solver.budget import Budget
from solver.temporal.improve.race import Race
from solver.temporal.outcome import Best
from tests.support.searches import compiled, solved


def test_what_annealing_gains_is_not_put_down_to_new_patterns():
    whole = compiled("day-15x32.json")
    search = solved(whole)
    race = Race(whole, search.merged, 0, lambda *_: None, Budget())
    best = Best(search.values(), search.cost, whole.least)
    race.turn(best)
    champion, reached = race.champion, race.reached
    assert champion.is_new_pattern
    champion.pace, race.reached = 0, reached + 10**6
    race._defend(champion, best)
    assert champion.stages
    assert race.reached == reached + 10**6
