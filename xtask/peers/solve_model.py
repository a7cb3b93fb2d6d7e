"""Times one MIP solver on a model file, leaving out the reading.

Usage: solve_model.py highs|scip|cbc MODEL SECONDS GAP
The last line of output is JSON: the seconds, and the objective if it was proved in time.
"""

import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import NoReturn

CORES = os.cpu_count() or 1


def report(seconds: float, objective: float | None, limit: float) -> NoReturn:
    if seconds > limit or objective is None:
        seconds, objective = min(seconds, limit), None
    print("\n" + json.dumps({"seconds": seconds, "objective": objective}), flush=True)
    # A solver that overran its limit still has threads running.
    os._exit(0)


def timed(solve: Callable[[], object], limit: float) -> float:
    """Solvers look at their clocks seldom, so the limit is kept from outside."""
    watchdog = threading.Timer(limit, report, (limit, None, limit))
    watchdog.start()
    started = time.perf_counter()
    solve()
    seconds = time.perf_counter() - started
    watchdog.cancel()
    return seconds


def highs(path: str, limit: float, gap: float) -> NoReturn:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", CORES)
    solver.setOptionValue("parallel", "on")
    solver.setOptionValue("mip_rel_gap", gap)
    if solver.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    seconds = timed(solver.run, limit)
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {solver.getModelStatus()}")
    report(seconds, solver.getObjectiveValue(), limit)


def scip(path: str, limit: float, gap: float) -> NoReturn:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParam("limits/gap", gap)
    seconds = timed(model.optimizeNogil, limit)
    if model.getStatus() not in ("optimal", "gaplimit"):
        sys.exit(f"SCIP ended with {model.getStatus()}")
    report(seconds, model.getObjVal(), limit)


def cbc(path: str, limit: float, gap: float) -> NoReturn:
    """CBC is a command, so a run that only reads the model gives the time to take off."""
    import cbcbox

    read = [cbcbox.cbc_bin_path(), path]
    started = time.perf_counter()
    subprocess.run([*read, "-quit"], capture_output=True, check=True)
    reading = time.perf_counter() - started
    solve = [*read, "-threads", str(CORES), "-ratioGap", str(gap), "-solve"]
    started = time.perf_counter()
    try:
        log = subprocess.check_output(solve, encoding="utf-8", timeout=reading + limit)
    except subprocess.TimeoutExpired:
        report(limit, None, limit)
    seconds = max(time.perf_counter() - started - reading, 0.001)
    proof = re.search(r"Result - Optimal.*?Objective value:\s*(\S+)", log, re.DOTALL)
    if proof is None:
        sys.exit(f"CBC ended without a proof:\n{log[-500:]}")
    report(seconds, float(proof[1]), limit)


if __name__ == "__main__":
    name, model_path, limit_text, gap_text = sys.argv[1:]
    {"highs": highs, "scip": scip, "cbc": cbc}[name](model_path, float(limit_text), float(gap_text))
