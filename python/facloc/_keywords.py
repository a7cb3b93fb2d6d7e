from typing import Any

CheckOptions = ExportOptions = MatrixOptions = SolveOptions = SweepOptions = Any
