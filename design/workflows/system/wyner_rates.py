"""The rate of each relaying scheme on a Wyner ring."""

from dataclasses import dataclass
from typing import Any

from design.channels.relays.equation import best_equations
from design.channels.relays.ring import Ring
from design.channels.relays.selection import best_system, paper_allocation
from design.system import baselines
from design.system.solver import RingSolver
from search_spaces.arguments import check_numbers
from search_spaces.errors import InputError

PAPER_SNR = 15.0
PAPER_BACKHAUL = 2.0
MAX_BACKHAUL = 64


@dataclass(frozen=True)
class WynerRates:
    """Bits a symbol for each user, at most the backhaul.

    `qcof` and `qcof_power_allocation` are the paper's rates for a relay, whatever the rank: `a` is its equation,
    and `rank` that of the ring if every relay uses it. The rates named `full_rank` can be delivered, by
    `equations` and `power_allocation_equations`. The other schemes' rates are those of a long ring.
    """

    gamma: float
    at: float
    a: list[int]
    rank: int
    qcof: float
    qcof_full_rank: float
    equations: list[dict[str, Any]]
    qcof_power_allocation: float
    beta: float
    qcof_power_allocation_full_rank: float
    beta_full_rank: float
    power_allocation_equations: list[dict[str, Any]]
    decode_and_forward: float
    compress_and_forward: float
    compute_and_forward: float
    upper_bound: float


def check_backhaul(backhaul: float) -> float:
    check_numbers(backhaul=backhaul)
    if not 0 < backhaul <= MAX_BACKHAUL:
        raise InputError(f"backhaul must be above 0 and at most {MAX_BACKHAUL} bits a symbol, not {backhaul:g}")
    return float(backhaul)


def wyner_rates(gamma: float, at: float, backhaul: float, p: int, users: int, steps: int = 1) -> WynerRates:
    equation, snr = best_equations((gamma, 1.0, gamma), at)[0], 10 ** (at / 10)
    equal, allocated = (
        best_system(Ring(gamma, users, alternating), p, at).finer(steps) for alternating in (False, True)
    )
    paper = paper_allocation(gamma, p, at).finer(steps)
    return WynerRates(
        gamma,
        at,
        a=list(equation.a),
        rank=RingSolver([equation.a] * users, p).rank,
        qcof=min(equation.law(p, steps=steps).capacity, backhaul),
        qcof_full_rank=min(equal.rate, backhaul),
        equations=equal.summary(),
        qcof_power_allocation=min(paper.rate, backhaul),
        beta=paper.beta,
        qcof_power_allocation_full_rank=min(allocated.rate, backhaul),
        beta_full_rank=allocated.beta,
        power_allocation_equations=allocated.summary(),
        decode_and_forward=baselines.decode_and_forward(gamma, snr, backhaul),
        compress_and_forward=baselines.compress_and_forward(gamma, snr, backhaul),
        compute_and_forward=min(equation.unquantised_rate, backhaul),
        upper_bound=baselines.upper_bound(gamma, snr, backhaul),
    )
