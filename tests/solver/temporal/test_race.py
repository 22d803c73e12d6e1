from solver.budget import Budget
from solver.temporal.improve.race import Race, Runner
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


def test_a_challenger_that_is_behind_the_record_goes_on_while_no_other_was_as_good_so_soon():
    whole = compiled("day-15x32.json")
    race = Race(whole, solved(whole).merged, 0, lambda *_: None, Budget())
    assert [race._is_ahead(turn, cost) for turn, cost in enumerate((900, 800, 500))] == [False] * 3
    race.record, champion, lasted = 500, Runner(None, 500, 0, 500), []
    race.challenger = Runner(None, 850, 0, 850)
    for turn, cost in enumerate((850, 700, 700)):
        race.challenger.is_ahead = race._is_ahead(turn, cost)
        race._judge(champion)
        lasted.append(race.challenger is not None)
    assert lasted == [True, True, False]
    assert race.least_by_turn == [850, 700, 500]
