"""The commands that answer one problem, as functions."""

from typing import Any, Unpack

from ._answer import Answer
from ._check import Check
from ._frames import Frames
from ._keywords import CheckOptions, ExportOptions, MatrixOptions, SolveOptions
from ._request import Place, Request, layer
from ._signature import with_options
from ._waiting import OnProgress, watch


@with_options("solve")
def solve(
    *,
    out: Place | None = None,
    progress: OnProgress = None,
    quiet: bool = False,
    **options: Unpack[SolveOptions],
) -> Answer:
    """Find the best plan.

    Args:
        out: A folder for the plan's files and the report, as ``Answer.save`` writes them.
        progress: A function to call with each ``Progress``, or whether to show a line of it.
            By default the line appears after a second, in a terminal or a notebook.
        quiet: Show no line of progress.

    Raises:
        InputError: A table or keyword cannot be used. An infeasible problem is an answer.
        Interrupted: On Ctrl-C. It is a ``KeyboardInterrupt``, whose ``answer`` is the best so far.
    """
    request = Request(layer(options))
    call = request.call()

    def work() -> Answer:
        job = request.prepare("solve", call)
        if out is not None:
            job.check_folder(out)
        return Answer(request, job.solve(None))

    answer = watch(work, call, progress, quiet)
    if out is not None:
        answer.save(out)
    return answer


@with_options("check")
def check(
    *,
    out: Place | None = None,
    progress: OnProgress = None,
    quiet: bool = False,
    **options: Unpack[CheckOptions],
) -> Check:
    """Price a plan, list the rules that it breaks, and compare it with the best.

    ``plan`` may be a list of site ids, a table of assignments, an ``Answer`` or a path.
    ``out``, ``progress`` and ``quiet`` are as for ``solve``.
    """
    request = Request(layer(options))
    call = request.call()

    def work() -> Check:
        job = request.prepare("check", call)
        headings = dict(job.id_columns())
        return Check(request, headings, *job.check(out))

    return watch(work, call, progress, quiet)


@with_options("matrix")
def matrix(
    *, to: Place | None = None, quiet: bool = False, **options: Unpack[MatrixOptions]
) -> Any:
    """Measure every allowed pair, and return a frame that ``costs`` takes.

    Its columns are ``site``, ``client`` and ``cost``; with ``roads``, also ``minutes`` and ``km``.

    Args:
        to: A file to write the pairs to as well.
        quiet: Show no line of progress.
    """
    request = Request(layer(options))
    call = request.call()

    def work() -> Frames:
        job = request.prepare("matrix", call)
        return Frames(request, dict(job.id_columns()), job.matrix(to))

    return watch(work, call, None, quiet).frame("matrix", with_shapes=False)


@with_options("export")
def export(to: Place, **options: Unpack[ExportOptions]) -> None:
    """Write the model for any MIP solver.

    Args:
        to: A file that ends in ``.mps`` or ``.lp``.
    """
    request = Request(layer(options))
    call = request.call()
    watch(lambda: request.prepare("export", call).export(to), call, False, quiet=True)
