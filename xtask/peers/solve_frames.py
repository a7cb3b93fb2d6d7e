"""Times facloc on a study's options, from pandas frames to the answer.

Usage: solve_frames.py STUDY
The last line of output is JSON: the seconds, and the optimum if it was proved.
"""

import json
import sys
import time
import tomllib
from pathlib import Path

import pandas as pd

import facloc


def main(study: Path) -> None:
    options = tomllib.loads(study.read_text(encoding="utf-8"))
    keywords = {
        name.replace("-", "_"): pd.read_csv(value) if str(value).endswith(".csv") else value
        for name, value in options.items()
        if name != "scenarios"
    }
    started = time.perf_counter()
    answer = facloc.solve(**keywords)
    seconds = time.perf_counter() - started
    optimum = answer.objective if answer.status == "optimal" else None
    print(json.dumps({"seconds": seconds, "objective": optimum}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
