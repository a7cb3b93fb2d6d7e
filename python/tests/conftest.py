import json
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest

matplotlib.use("agg")
ROOT = Path(__file__).parents[2]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def iberia():
    """The README's example, as paths."""
    data = ROOT / "data" / "iberia"
    return {"sites": data / "sites.csv", "clients": data / "clients.csv", "rate": 0.12}


@pytest.fixture
def command():
    """Runs the installed command with keywords as its flags."""

    def run(*arguments, **keywords):
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in keywords.items()]
        program = Path(sys.executable).with_name("facloc")
        return subprocess.run(
            [program, *arguments, *flags], capture_output=True, text=True, check=False
        )

    run.json = lambda *arguments, **keywords: json.loads(
        run(*arguments, "--json", **keywords).stdout
    )
    return run


class Region:
    """Few enough sites to try every set of them."""

    def __init__(self):
        rng = np.random.default_rng(7)
        at, to = rng.uniform(0, 1000, (7, 2)), rng.uniform(0, 1000, (30, 2))
        self.demand = rng.integers(1, 20, 30)
        self.distances = np.linalg.norm(at[:, None] - to, axis=2)
        self.sites = pd.DataFrame({"id": 100 + 10 * np.arange(7), "x": at[:, 0], "y": at[:, 1]})
        self.clients = pd.DataFrame(
            {
                "id": [f"{n:05}" for n in range(30)],
                "x": to[:, 0],
                "y": to[:, 1],
                "demand": self.demand,
            }
        )
        self.tables = {"sites": self.sites, "clients": self.clients}

    def cost(self, rows):
        return self.distances[list(rows)].min(axis=0) @ self.demand

    def best(self, count):
        return list(min(combinations(range(7), count), key=self.cost))

    def least(self, count):
        return pytest.approx(self.cost(self.best(count)))


@pytest.fixture
def region():
    return Region()


@pytest.fixture
def endless():
    """Random costs, on which a first plan is quick and a proof takes hours."""
    costs = np.random.default_rng(1).uniform(1000, 2000, (250, 250))
    return {"costs": costs, "fixed_cost": 1500, "time_limit": 600}
