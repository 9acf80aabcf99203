"""The workbench: its steps, and what passes between them."""

import warnings
from collections.abc import Callable, Iterator
from importlib.resources import files
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ... import datasets
from ...analysis.from_covariance import looks_like_a_matrix
from ...errors import InputError, MediationWarning
from ...inference import TESTS
from ...report.cautions import asks_about_sampling
from ...results.natural_effects import why_none
from ...results.result import Result
from .. import controls, leftovers
from ..explorer import Explorer
from . import analyses, remedies, views
from .columns_form import ColumnsForm
from .estimates_form import EstimatesForm
from .file_form import FileForm
from .parts import call_code, flow, hint, notice, show
from .remedies import Extras

PRIVACY = (
    "A public Binder is no place for confidential data: what you upload goes to someone else's "
    "server. For such data, run the course on your own computer."
)
AS_REPORTED = (
    "An article's standard errors are taken as they are. See that they allow for its design, such "
    "as clusters or repeated measures."
)
EXAMPLES: dict[str, tuple[Callable[[], pd.DataFrame], tuple[Any, ...]]] = {
    "JOBS II trial": (
        datasets.jobs,
        ("treat", ("job_seek",), "work1", None, datasets.JOBS_COVARIATES),
    ),
    "Breast cancer study": (
        datasets.breast_cancer,
        ("tsize", ("pnodes",), "time", "cens", ("age",)),
    ),
}
EXAMPLE_ROLES = ("exposure", "mediators", "outcome", "event", "covariates")


class Workbench:
    """A form that takes a file to a report, with no code. Display it in a notebook.

    After an analysis, `result` holds its outcome, `code` the Python that repeats it, and `what_if`
    the explorer under it. Those of an earlier analysis are freed, unless you hold them.

    The Analyse button is disabled until the user says how the rows were collected. A program that
    calls `analyse()` without saying so gets the analysis of independent rows. One that sets only
    `columns.design.cluster` gets plain clustered errors, where the answer "groups" gives CR2.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> bench = am.explorers.Workbench()
    >>> bench.source.value = "example"
    >>> bench.analyse()
    >>> bench.result.roles.mediators
    ('job_seek',)
    """

    def __init__(self) -> None:
        self.result: Result | None = None
        self.code, self._loading_code, self._loaded = "", "", ""
        sources = {"My file": "file", "An example": "example", "An article's numbers": "estimates"}
        self.source = widgets.ToggleButtons(options=sources, style={"button_width": "180px"})
        self.file = FileForm(self._load)
        self.example = controls.choice(
            "example", {name: name for name in EXAMPLES}, "JOBS II trial"
        )
        self.estimates = EstimatesForm(self._outdate)
        self.columns = ColumnsForm(self._outdate)
        self.level = controls.level()
        self.correction = controls.correction("for several mediators")
        self.primary = controls.method("primary test", "js", list(TESTS))
        self.rows = widgets.BoundedIntText(
            0, max=10**9, **controls.labelled("rows behind the matrix")
        )
        self.collection = self.columns.design.collection
        self._extras = Extras(self.analyse)
        self.remedies, self._study = self._extras.remedies, ""
        self._as_reported = hint(AS_REPORTED)
        self._waiting = hint("First say, in step 2, how the rows were collected.")
        self.button = widgets.Button(description="Analyse", button_style="primary")
        self._bar = widgets.FloatProgress(max=1, layout={"visibility": "hidden"})
        self.file_message, self.preview = widgets.HTML(), widgets.HTML()
        self.message, self.output = widgets.HTML(), widgets.HTML()

        self.source.observe(lambda _: self._switch(), "value")
        self.example.observe(lambda _: self._load(), "value")
        for control in (self.level, self.correction, self.primary, self.rows):
            control.observe(lambda _: self._outdate(), "value")
        self.button.on_click(lambda _: self.analyse())
        self.widget = widgets.VBox(
            [
                widgets.HTML(notice(PRIVACY, "note") + "<h3>1. Data</h3>"),
                *(self.source, self.file.widget, self.example, self.estimates.widget),
                *(self.file_message, self.preview),
                widgets.HTML("<h3>2. How were the rows collected?</h3>"),
                *(self.collection.widget, self._as_reported),
                widgets.HTML("<h3>3. Choices</h3>"),
                *(self.columns.widget, flow(self.rows, self.primary, self.level, self.correction)),
                widgets.HTML("<h3>4. Result</h3>"),
                *(flow(self.button, self._waiting, self._bar), self.message),
                *(self.remedies, self.output, self._extras.below),
            ],
            layout={"max_width": "960px"},
        )
        self._switch()

    @property
    def what_if(self) -> Explorer | None:
        """The explorer under the result."""
        return self._extras.explorer

    def _switch(self) -> None:
        source = self.source.value
        show(self.file.widget, source == "file")
        show(self.example, source == "example")
        show(self.estimates.widget, source == "estimates")
        show(self._as_reported, source == "estimates")
        show(self.collection.widget, source != "estimates")
        show(self.columns.widget, source != "estimates")
        if self._study in EXAMPLES:  # its answer is not the user's
            self.collection.ask_again()
            self._study = ""
        self._loaded = self.preview.value = ""
        self._load()

    def _load(self) -> None:
        """Read the chosen table. If that fails, the user's choices stay as they are."""
        self._outdate()
        self._loaded = self.preview.value = self.file_message.value = ""
        choices = None
        show(self.rows, False)
        if self.source.value == "example":
            load, roles = EXAMPLES[self.example.value]
            table, self._loading_code = load(), f"am.datasets.{load.__name__}()"
            name, notes = self.example.value, [f"Credit: {table.attrs['credit']}."]
            choices = dict(zip(EXAMPLE_ROLES, roles, strict=True))
        elif self.source.value == "file" and self.file.source is not None:
            try:
                table, self._loading_code = self.file.read()
            except InputError as error:
                advice = "The reader's options are under “Change how the file is read”."
                self.file_message.value = notice(f"{self.file.name}: {error} {advice}")
                return
            name, notes = self.file.name, table.attrs["notes"]
        else:
            return
        if choices:
            self.collection.set_independent()
        elif self._study not in ("", name):
            self.collection.ask_again()
        self._loaded = self._study = name
        self.columns.set_table(table, choices)
        if choices and choices["event"]:  # whatever its name, 1 marks an event here
            self.columns.positive["event"].value = 1
        show(self.rows, looks_like_a_matrix(table))
        self.preview.value = views.preview(name, table, notes)

    def _outdate(self) -> None:
        """A result must never stand beside choices that did not produce it."""
        self.message.value = (
            notice("Press Analyse for the new choices.", "note") if self.result else ""
        )
        self.result, self.code, self.output.value = None, "", ""
        self._extras.clear()
        self._await_answer()

    def _await_answer(self) -> None:
        waiting = self.source.value != "estimates" and self.collection.answer.value is None
        self.button.disabled = waiting
        show(self._waiting, waiting)

    def analyse(self) -> None:
        """Do what the Analyse button does. Bad input is shown in `message`, and not raised."""
        self._outdate()
        self.message.value, self.button.disabled = notice("Working…", "note"), True
        try:
            with warnings.catch_warnings():  # the cautions stand at the top of the output
                warnings.simplefilter("ignore", MediationWarning)
                self._show(*self._run())
        except InputError as error:
            self.message.value = notice(str(error))
        except MemoryError:
            self.message.value = notice(
                "This machine ran out of memory. Use fewer rows or columns."
            )
        finally:
            self._bar.layout.visibility = "hidden"
            self._await_answer()

    def _run(self) -> analyses.Analysis:
        level = {"sig_level": self.level.value}
        if self.source.value == "estimates":
            return analyses.of_estimates(self.estimates.arguments() | level)
        if not self._loaded:
            raise InputError(
                "There is no table yet. Choose a file that can be read, or an example."
            )
        arguments = self.columns.arguments() | level
        table, lines = self.columns.table, [f"data = {self._loading_code}"]
        for edit in self.columns.design.chosen_edits():
            table = edit.make(table)
            lines.append(edit.code)
        if (copies := self.collection.copies.value) != "":
            done = analyses.of_copies(table, copies, arguments, self._advance)
        elif looks_like_a_matrix(table):
            done = analyses.of_matrix(table, self.rows.value, arguments)
        else:
            done = analyses.of_rows(table, arguments, self._advance)
        return done._replace(code="\n".join([*lines, done.code]))

    def _show(self, result: Result, code: str, note: str) -> None:
        report = {"correction": self.correction.value or None, "primary": self.primary.value}
        if result.source != "estimates" and (between := self.columns.chosen_between()):
            report["between"] = between
        if result.source == "rows" and self.columns.method.value:
            report["method"] = self.columns.method.value
        saving = call_code("result.to_html", "'report.html'", **report)
        pandas = "import pandas as pd\n" if " pd." in code else ""
        code = f"import adjmed_lite as am\n{pandas}\n{code}\n{saving}"
        sizes = None
        if not why_none(result):
            sizes = result.natural_effects(report.get("between"), method=report.get("method"))
        self.output.value = views.output(result, sizes, code, **report)
        self.result, self.code = result, code
        self.message.value = notice(note, "note") if note else ""
        offered = self._remedies(result, sizes)
        self._extras.show(result, offered, report["correction"] == "bonferroni")

    def _remedies(self, result: Result, sizes: pd.DataFrame | None) -> Iterator[remedies.Remedy]:
        for doubt in result.doubts:
            if result.source == "estimates":
                yield from remedies.for_estimates(doubt, self.estimates)
            else:
                yield from remedies.for_table(doubt, self.columns)
        if result.source == "rows" and asks_about_sampling(result):
            yield remedies.not_by_outcome(self.collection)
        if sizes is not None and sizes.attrs["other_method"] == "regression":
            yield remedies.by_regression(self.columns)

    def _advance(self, share: float) -> None:
        self._bar.layout.visibility, self._bar.value = "visible", round(share, 2)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        leftovers.note_shown(self)
        still = files(__package__).joinpath("still.png").read_bytes()
        text = "The workbench. Run this cell in Jupyter to use it."
        return self.widget._repr_mimebundle_() | {"image/png": still, "text/plain": text}
