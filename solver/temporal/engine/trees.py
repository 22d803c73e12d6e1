"""Sending flow to ZERO along many paths at once, through a tree of arcs with no slack.

A train that is pushed off its targets sends flow to each of them. One path at a time, the work would grow
with the square of their number.
"""

from solver.jit import routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.state import UNLIMITED, Engine
from solver.temporal.engine.sweeps import EARLIER, LATER, room_on, slack_of
from solver.temporal.engine.trail import send

ROOT = 0


@routine
def send_through_tree(s: Engine, root: int) -> int:
    """As much as it takes, which is returned. Nothing is sent if it would take any amount."""
    _grow(s, root)
    _sum_rooms(s)
    amount = s.tree.amount[ROOT] = s.tree.amount[ROOT] * (s.tree.amount[ROOT] < UNLIMITED)
    _share_out(s)
    return amount


@routine
def _grow(s: Engine, root: int) -> None:
    """Breadth first, round the last sweep's earlier side. What is frozen is a leaf any number of times."""
    tree, distance, node, mark = s.tree, s.sweep.distance, ROOT, s.sweep.origin - 1
    tree.count, tree.amount[ROOT], distance[2 * root + LATER] = 1, 0, mark
    while node < tree.count:
        v = root if node == ROOT else s.net.head[tree.arc[node]]
        arc = NONE if s.part.frozen[v] else s.net.first[v]
        while arc != NONE and tree.count < tree.room:
            w = s.net.head[arc]
            is_new = distance[2 * w + LATER] != mark and distance[2 * w + EARLIER] != s.sweep.origin
            if (is_new or s.part.frozen[w]) and slack_of(s, LATER, v, w, arc) == 0:
                tree.parent[tree.count], tree.arc[tree.count] = node, arc
                tree.amount[tree.count], distance[2 * w + LATER] = UNLIMITED * s.part.frozen[w], mark
                tree.count += 1
            arc = s.net.next[arc]
        node += 1
    s.work += 16 * tree.count


@routine
def _sum_rooms(s: Engine) -> None:
    """Make each node's amount the most that can go from its parent to its leaves."""
    tree = s.tree
    for node in range(tree.count - 1, ROOT, -1):
        amount = tree.amount[node] = room_on(s, tree.arc[node], tree.amount[node])
        tree.amount[tree.parent[node]] = min(UNLIMITED, tree.amount[tree.parent[node]] + amount)


@routine
def _share_out(s: Engine) -> None:
    """Each node takes what it can of its parent's amount."""
    tree = s.tree
    for node in range(ROOT + 1, tree.count):
        amount = tree.amount[node] = min(tree.amount[node], tree.amount[tree.parent[node]])
        if amount:
            tree.amount[tree.parent[node]] -= amount
            send(s, tree.arc[node], amount)
