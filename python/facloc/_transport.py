"""The transportation solver alone."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import InputError
from ._tables import is_from
from ._waiting import wait_for


@dataclass(frozen=True, eq=False)
class Transport:
    """The cheapest flows, and the duals that prove them so.

    ``u[i] + v[j] <= costs[i, j]`` for every pair, and ``u @ supplies + v @ demands == cost``.

    Attributes:
        status: ``optimal`` or ``infeasible``.
        reason: Which supplies fall short of which demands, if it is infeasible. It counts from 1.
        cost: The least total cost; infinite if it is infeasible.
        u: Each supply's dual: what one unit more there would add to the cost. Never above 0.
        v: Each demand's dual: what one unit more there would add to the cost.
        rows: The supply of each flow that is not zero.
        columns: Its demand.
        amounts: Its amount.
    """

    status: str
    reason: str | None
    cost: float
    u: NDArray[np.float64] = field(repr=False)
    v: NDArray[np.float64] = field(repr=False)
    rows: NDArray[np.intp] = field(repr=False)
    columns: NDArray[np.intp] = field(repr=False)
    amounts: NDArray[np.float64] = field(repr=False)

    @cached_property
    def flows(self) -> NDArray[np.float64]:
        """The amounts as a matrix of supplies by demands."""
        if self.reason is not None:
            raise ValueError(f"there are no flows: {self.reason}")
        flows = np.zeros((len(self.u), len(self.v)))
        flows[self.rows, self.columns] = self.amounts
        return flows

    @property
    def duals(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """``u`` and ``v``."""
        return self.u, self.v


def transport(supplies: ArrayLike, demands: ArrayLike, costs: ArrayLike) -> Transport:
    """Meet every demand from the supplies at least cost. Supply may be left over.

    Args:
        supplies: The most that each site sends.
        demands: What each client must get.
        costs: Supplies by demands, for one unit; infinite or masked where a pair is not allowed.

    Raises:
        InputError: The shapes do not fit, or a figure makes no sense.
    """
    costs = _by_labels(costs, supplies, demands)
    a, b = _array("supplies", supplies, 1), _array("demands", demands, 1)
    unit_costs = _array("costs", costs, 2)
    if unit_costs.shape != (len(a), len(b)):
        raise InputError(
            f"costs has the shape {unit_costs.shape}, for {len(a)} supplies and {len(b)} demands"
        )
    call = _native.Call(None)
    found = wait_for(lambda: _native.transport(a, b, unit_costs, call), call)
    if "reason" in found:
        u, v, none = np.full(len(a), np.nan), np.full(len(b), np.nan), np.zeros(0, np.intp)
        return Transport("infeasible", found["reason"], np.inf, u, v, none, none, np.zeros(0))
    u, is_idle = 0 - found["site_prices"], b == 0
    v = found["client_prices"] / np.where(is_idle, 1, b)
    least = (unit_costs[:, is_idle] - u[:, None]).min(axis=0)
    v[is_idle] = np.where(np.isfinite(least), least, 0)
    sent = found["amounts"] > 0
    flows = (found[part][sent] for part in ("sites", "clients", "amounts"))
    return Transport("optimal", None, found["cost"], u, v, *flows)


def _by_labels(costs: Any, *edges: Any) -> Any:
    """A frame of costs, in the order of the Series among the supplies and the demands."""
    if not is_from(costs, "pandas", "DataFrame"):
        return costs
    for axis, edge in enumerate(edges):
        if is_from(edge, "pandas", "Series") and not edge.index.equals(costs.axes[axis]):
            if not edge.index.is_unique or set(edge.index) != set(costs.axes[axis]):
                name = ("supplies", "demands")[axis]
                raise InputError(
                    f"{name} and costs have other labels; to go by position give costs.to_numpy()"
                )
            costs = costs.reindex(edge.index, axis=axis)
    return costs


def _array(name: str, given: Any, dimensions: int) -> NDArray[np.float64]:
    try:
        # A masked cost forbids its pair.
        empty = np.inf if name == "costs" else np.nan
        array = np.ascontiguousarray(np.ma.filled(np.ma.asarray(given, dtype=np.float64), empty))
    except (TypeError, ValueError) as cause:
        raise InputError(f"{name} must hold numbers: {cause}") from None
    if array.ndim != dimensions or array.size == 0:
        wanted = "a list" if dimensions == 1 else "a matrix"
        raise InputError(f"{name} must be {wanted} of numbers, and has the shape {array.shape}")
    return array
