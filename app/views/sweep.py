"""Solving the case for many values of its parameters."""

import shutil
import weakref
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import softground as sg

from ...inputs.arrays import Array
from ...inputs.presentation.rows.sweep import run_table, sweep_rows
from ..background import Computation, Progress
from ..calls import Call, call
from ..charts.studies import sweep_chart
from ..editing.parameters import study_parameters
from ..workspace import Workspace
from .elements import Button
from .fields import RESIDUAL_KEYS, number_key, options_group
from .screen import Download, Rows, Screen, View, csv_download
from .varied import DISTRIBUTIONS, VALUES, varied

_INVITATION = """Choose one or more parameters, and press “Run the sweep”.

Values of several parameters are combined in every way. A distribution gives the probability of exceeding a limit."""
_USUAL_SAMPLES = 256
_SAMPLES = number_key("sweep_samples", "Samples", "", "How many to draw.", str(_USUAL_SAMPLES))
_LIMIT = number_key(
    "sweep_limit", "Limit", "mm", "On the residual settlement if it has a period, and else on the total."
)
_MOST_LISTED = 60  # runs


class Swept(NamedTuple):
    sweep: sg.Sweep
    summary: Any
    percentiles: Array
    file: Path


class Sweep(View):
    title = "Sweep"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._work: Computation[Swept] = workspace.computation()

    def screen(self) -> Screen:
        workspace, work, options = self.workspace, self._work, self.options
        keys, vary = varied(self, "sweep", "Parameter", study_parameters(workspace.table), VALUES | DISTRIBUTIONS)
        is_sampled = any(spec.partition("(")[0] in DISTRIBUTIONS for spec in vary.values())
        asked = call(
            "sweep",
            workspace.case_call,
            vary=vary,
            samples=options.get(_SAMPLES.name, _USUAL_SAMPLES) if is_sampled else None,
            residual=workspace.period,
            limit=options.get(_LIMIT.name),
        )
        screen = Screen(
            options=[
                options_group("What to vary", [*keys, _SAMPLES] if is_sampled else keys, options),
                options_group("What to judge", (*RESIDUAL_KEYS, _LIMIT), options),
            ],
            buttons=[
                Button("Run the sweep", partial(self._start, asked), "", "primary", bool(vary and workspace.case))
            ],
            work=work,
            is_current=work.answers(self.question(asked)),
            call=asked if vary else None,
        )
        if work.result:
            sweep, summary, percentiles, file = work.result
            units = {path: each["unit"] for path, each in summary["parameters"].items()}
            screen.chart, screen.has_time_axis = sweep_chart(sweep, percentiles, units, self.is_logarithmic), True
            screen.drawing, screen.tables = sweep.plot, [Rows(sweep_rows(summary))]
            if len(sweep) <= _MOST_LISTED:
                screen.tables.insert(0, Rows(run_table(sweep, summary), headed=True))
            screen.remark(summary)
            screen.downloads = [
                csv_download("The sweep", "-sweep", sweep.to_csv),
                Download("The sweep (HDF5)", "-sweep.h5", partial(shutil.copyfile, file)),
            ]
        elif not work.is_busy:
            screen.invitation = _INVITATION
        return screen

    def _start(self, asked: Call) -> None:
        case, server = self.workspace.case, self.workspace.server

        def solve(progress: Progress) -> Swept:
            file = server.new_folder() / "sweep.h5"
            try:
                sweep = asked.make(case, progress, output=file)
                swept = Swept(sweep, sweep.summary(), sweep.percentiles((5, 50, 95)), file)
            except Exception:
                shutil.rmtree(file.parent, ignore_errors=True)  # the file has its full size from the start
                raise
            weakref.finalize(sweep, shutil.rmtree, file.parent, ignore_errors=True)
            return swept

        self._work.ask(self.question(asked), solve, again=True)
