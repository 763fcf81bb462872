"""Running a case."""

import ctypes
import html
import json
import os
import tempfile
from typing import Any

from ._case import Case, Path, Settings, Source, path_bytes
from ._errors import Error
from ._library import call, library


class Results:
    """What a study has found. As the last value of a notebook's cell, it shows the report."""

    summary: dict[str, Any]
    """All of summary.json."""
    report: str | None
    """The text of report.html, or None if none was made."""

    def __init__(self, summary: dict[str, Any], report: str | None) -> None:
        self.summary = summary
        self.report = report

    @property
    def runs(self) -> list[dict[str, Any]]:
        """The runs of summary.json: one for each variant, value of a sweep, order and level."""
        runs: list[dict[str, Any]] = self.summary["runs"]
        return runs

    def __repr__(self) -> str:
        return f"<femrun.Results of {len(self.runs)} run{'s' * (len(self.runs) != 1)}>"

    def _repr_html_(self) -> str | None:
        """In a frame, which keeps the report's styles and scripts apart from the notebook's."""
        if self.report is None:
            return None
        # Without a base, a link to one of its sections would load the notebook into the frame.
        page = self.report.replace("<title>", '<base href="about:srcdoc"><title>', 1)
        return (
            f'<iframe srcdoc="{html.escape(page)}" sandbox="allow-scripts allow-downloads" '
            'title="femrun report" style="width: 100%; height: 720px; border: 0; resize: vertical"></iframe>'
        )


def read_results(case: Case, handle: ctypes.c_void_p, folder: bytes | None, report: bool) -> Results:
    summary = json.loads(library.femrun_results_json(handle))
    summary["warnings"] = [case.name_keys(text) for text in summary["warnings"]]
    for failure in summary["failures"]:
        failure["message"] = case.name_keys(failure["message"])
    if folder is None or not report or "report.html" not in summary["files"]:
        return Results(summary, None)
    with open(os.path.join(folder, b"report.html"), encoding="utf-8") as file:
        return Results(summary, file.read())


def forget_files(results: Results | None) -> None:
    for owner in [results.summary, *results.runs] if results else []:
        owner["files"] = []


def run_into(case: Case, folder: bytes | None, report: bool) -> tuple[Results | None, Error | None]:
    """A study in which some variants fail has both."""
    handle, failure = ctypes.c_void_p(), None
    try:
        call(library.femrun_run, case.handle, folder, handle)
    except Error as error:
        failure = Error(str(error), error.status)
    try:
        return read_results(case, handle, folder, report) if handle else None, failure
    finally:
        library.femrun_results_free(handle)


def run_case(case: Case, folder: bytes | None, report: bool) -> Results:
    if folder is None and report:
        with tempfile.TemporaryDirectory(prefix="femrun-") as scratch:
            results, failure = run_into(case, path_bytes(scratch), report)
        forget_files(results)
    else:
        results, failure = run_into(case, folder, report)
    if failure:
        failure.results = results
        raise failure
    assert results
    return results


def run(
    case: Source,
    settings: Settings = None,
    *,
    folder: Path | None = None,
    report: bool = True,
    threads: int | None = None,
) -> Results:
    """Runs a case, which is a dict or the path of a file, as the program would.

    `settings` change its keys, as in {"order": 3, "mesh.refine": 1}. `folder` gets the files that the program
    writes. `report=False` keeps no report, which saves time in a loop. `threads` limits the threads.
    """
    target = None if folder is None else path_bytes(folder)
    opened = Case(case, settings, threads)
    return opened.perform(lambda: run_case(opened, target, report))
