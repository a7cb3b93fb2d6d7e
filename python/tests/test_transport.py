import numpy as np
import pytest

import facloc


@pytest.mark.parametrize("seed", range(40))
def test_the_duals_prove_the_flows_optimal(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 12), rng.integers(2, 40)
    supplies, demands = rng.random(m), rng.random(n)
    if seed % 3 == 0:
        supplies[0] = demands[0] = 0
    # Histograms, as POT's users give them, whose sums may differ in the last digit.
    supplies, demands = supplies / supplies.sum() * (1 + seed % 2), demands / demands.sum()
    costs = rng.uniform(-5 * (seed % 5 == 0), 10, (m, n))
    if seed % 4 == 1:
        costs[supplies.argmin(), ::2] = np.inf

    found = facloc.transport(supplies, demands, costs)
    assert found.status == "optimal"
    flows, (u, v) = found.flows, found.duals
    assert flows.min() >= 0 and flows.sum(axis=0) == pytest.approx(demands)
    assert (flows.sum(axis=1) <= supplies + 1e-9).all()
    assert found.amounts @ costs[found.rows, found.columns] == pytest.approx(found.cost)
    assert u.max() <= 0 and (u[:, None] + v <= costs + 1e-7).all()
    assert u @ supplies + v @ demands == pytest.approx(found.cost)


def test_too_little_supply_is_an_answer():
    found = facloc.transport([1, 2], [4], [[1], [1]])
    assert found.status == "infeasible" and "exceeds" in found.reason
    with pytest.raises(ValueError, match="no flows"):
        _ = found.flows


@pytest.mark.parametrize(
    "arguments",
    [
        ([1], [1], [[1, 2]]),
        ([], [], []),
        ([-1], [1], [[1]]),
        ([1], [np.nan], [[1]]),
        ([1], ["a"], [[1]]),
    ],
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(facloc.InputError):
        facloc.transport(*arguments)
