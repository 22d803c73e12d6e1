"""BLS: look back, and take each variable's first value from 2-C3OPL's Last. It can miss a solution."""

from solver.finite.kernels.blocks import propagate_blocks
from solver.finite.kernels.classic import agrees_with_past, descend
from solver.finite.kernels.domains import going, next_value
from solver.finite.kernels.network import NONE, STOPPED, Network
from solver.finite.kernels.supports import seek, slot
from solver.jit import kernel, routine


@kernel
def bls(s: Network) -> None:
    propagate_blocks(s, True)
    _list_variables(s)
    s.depth = 1
    while going(s):
        v = s.order[s.depth - 1]
        s.value[v] = _select_value(s, v)
        if s.value[v] != NONE:
            s.nodes += 1
            if agrees_with_past(s, v):
                descend(s)
        elif s.depth > 1:
            s.depth -= 1
        else:
            s.outcome = STOPPED  # The values below each Last were never tried, so this proves nothing.


@routine
def _list_variables(s: Network) -> None:
    """Order the variables as the blocks name them. A father is the first earlier one to share a block."""
    listed = 0
    for k in range(s.arcs + s.variables):
        v = s.variable[k] if k < s.arcs else k - s.arcs
        if s.position[v] == NONE:
            s.order[listed], s.position[v] = v, listed
            listed += 1
    for arc in range(s.arcs):
        child = s.variable[arc ^ 1]
        if s.father[child] == NONE and s.position[s.variable[arc]] < s.position[child]:
            s.father[child] = arc


@routine
def _select_value(s: Network, v: int) -> int:
    arc = s.father[v]
    if arc == NONE:
        return next_value(s, v, s.value[v])
    a = s.value[s.variable[arc]]
    return s.last[slot(s, arc, a)] if s.value[v] == NONE else seek(s, arc, a, s.value[v])
