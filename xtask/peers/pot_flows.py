"""Times POT's network simplex on a transportation problem, leaving out the reading.

Usage: pot_flows.py FILE RUNS
FILE holds 64-bit integers: the two sizes, the supplies, the demands, and a row of costs a site.
Prints the least time of the runs, and the cost, as JSON.
"""

import json
import sys
import time

import numpy as np
import ot


def main(path: str, runs: int) -> None:
    figures = np.fromfile(path, dtype=np.int64).astype(np.float64)
    sites, clients = int(figures[0]), int(figures[1])
    supplies, demands, costs = np.split(figures[2:], [sites, sites + clients])
    costs = costs.reshape(sites, clients)
    spare = supplies.sum() - demands.sum()
    if spare > 0:
        # POT needs equal totals, so one more client takes what is left over, for nothing.
        demands = np.append(demands, spare)
        costs = np.hstack([costs, np.zeros((sites, 1))])
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        _, log = ot.emd(
            supplies,
            demands,
            costs,
            numItermax=2**31 - 1,
            log=True,
            center_dual=False,
            check_marginals=False,
        )
        times.append(time.perf_counter() - started)
    if log["warning"]:
        sys.exit(log["warning"])
    print(json.dumps({"seconds": min(times), "objective": float(log["cost"])}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
