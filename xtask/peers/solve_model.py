"""Times one MIP solver on a model file, leaving out the reading.

Usage: solve_model.py highs|scip|cbc|cp-sat MODEL SECONDS GAP THREADS
The last line of output is JSON: the seconds, and what was proved in time.
"""

import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn


@dataclass
class Terms:
    limit: float
    gap: float
    threads: int
    spent: float = 0.0

    def left(self) -> float:
        return max(self.limit - self.spent, 0.0)


def report(terms: Terms, objective: float | None, is_stopped: bool = False) -> NoReturn:
    """An objective of None from a solver that was not stopped means that there is no solution."""
    result: dict[str, float | None] = {"seconds": terms.limit, "objective": None}
    if not is_stopped and terms.spent <= terms.limit:
        result = {
            "seconds": terms.spent,
            "objective": objective,
            "is_infeasible": objective is None,
        }
    print("\n" + json.dumps(result), flush=True)
    # A solver that overran its limit still has threads running.
    os._exit(0)


def timed(solve: Callable[[], object], terms: Terms) -> None:
    """Solvers look at their clocks seldom, so the limit is kept from outside."""
    watchdog = threading.Timer(terms.left(), report, (terms, None, True))
    watchdog.start()
    started = time.perf_counter()
    solve()
    terms.spent += time.perf_counter() - started
    watchdog.cancel()


def highs(path: str, terms: Terms) -> float | None:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", terms.threads)
    solver.setOptionValue("parallel", "on" if terms.threads > 1 else "off")
    solver.setOptionValue("mip_rel_gap", terms.gap)
    if solver.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    timed(solver.run, terms)
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {solver.getModelStatus()}")
    return solver.getObjectiveValue()


def scip(path: str, terms: Terms) -> float | None:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParam("limits/gap", terms.gap)
    timed(model.optimizeNogil, terms)
    if model.getStatus() == "infeasible":
        return None
    if model.getStatus() not in ("optimal", "gaplimit"):
        sys.exit(f"SCIP ended with {model.getStatus()}")
    return model.getObjVal()


def cbc(path: str, terms: Terms) -> float | None:
    """CBC is a command, so a run that only reads the model gives the time to take off."""
    import cbcbox

    read = [cbcbox.cbc_bin_path(), path]
    started = time.perf_counter()
    subprocess.run([*read, "-quit"], capture_output=True, check=True)
    reading = time.perf_counter() - started
    threads = ["-threads", str(terms.threads)] if terms.threads > 1 else []
    solve = [*read, *threads, "-ratioGap", str(terms.gap), "-solve"]
    started = time.perf_counter()
    try:
        log = subprocess.check_output(solve, encoding="utf-8", timeout=reading + terms.left())
    except subprocess.TimeoutExpired:
        report(terms, None, is_stopped=True)
    terms.spent += max(time.perf_counter() - started - reading, 0.001)
    proof = re.search(r"Result - Optimal.*?Objective value:\s*(\S+)", log, re.DOTALL)
    if proof is None and not re.search(r"(proven|is|says|relaxation) infeasible", log):
        sys.exit(f"CBC ended without a proof:\n{log[-500:]}")
    return float(proof[1]) if proof else None


def cp_sat(path: str, terms: Terms) -> float | None:
    """It takes every column as whole."""
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    if not model.import_from_mps_file(path):
        sys.exit(f"CP-SAT cannot read {path}")
    solver = model_builder.Solver("sat")
    ends: list[object] = []
    # On one thread its default leaves most rows out of the relaxation.
    solver.set_solver_specific_parameters(
        f"num_workers:{terms.threads} linearization_level:2 relative_gap_limit:{terms.gap}"
    )
    timed(lambda: ends.append(solver.solve(model)), terms)
    if ends == [model_builder.SolveStatus.INFEASIBLE]:
        return None
    if ends != [model_builder.SolveStatus.OPTIMAL]:
        report(terms, None, is_stopped=True)
    return float(solver.objective_value)


SOLVERS = {"highs": highs, "scip": scip, "cbc": cbc, "cp-sat": cp_sat}

if __name__ == "__main__":
    name, model_path, seconds, gap, cores = sys.argv[1:]
    given = Terms(float(seconds), float(gap), int(cores))
    report(given, SOLVERS[name](model_path, given))
