"""The command `adjmed-lite`."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from . import __version__, paper
from .errors import InputError
from .paper.layout import ours_text
from .paper.published import table_name
from .paper.reproduction import SEED
from .results.saving import save
from .text import printable


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("adjmed-lite", description="A course on mediation tests.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    lab = commands.add_parser(
        "lab",
        help="copy the lessons to a folder and open JupyterLab there",
        epilog="Other options go to JupyterLab. Write them as --port=8899.",
        allow_abbrev=False,
    )
    lab.add_argument("folder", nargs="?", type=Path, default=Path("adjmed-lite-course"))
    lab.add_argument("--update", action="store_true", help="get newer lessons beside your own")
    lab.add_argument("--restore", metavar="LESSON", help="such as 03; your version is kept too")
    lab.add_argument("--copy-only", action="store_true", help="do not open JupyterLab")

    export = commands.add_parser("export", help="write the course and slides as HTML pages")
    export.add_argument("folder", type=Path)
    export.add_argument("--student", action="store_true", help="add notebooks; omit all solutions")
    export.add_argument("--figures", action="store_true", help="add every figure as PDF and PNG")
    export.add_argument(
        "--only", nargs="+", default=(), metavar="LESSON", help="such as 00 08 lecture_slides"
    )

    reproduce = commands.add_parser("reproduce", help="run the paper's simulation tables again")
    reproduce.add_argument("tables", nargs="*", help="1 to 4, S1 to S6; by default all")
    reproduce.add_argument("--repetitions", type=int, default=5000)
    reproduce.add_argument(
        "--resampling",
        type=float,
        default=0,
        metavar="SHARE",
        help="redo this share of the hour-long bootstrap run; by default those cells are stored",
    )
    reproduce.add_argument("--stored", action="store_true", help="show the stored run at once")
    reproduce.add_argument("--seed", type=int, default=SEED)
    reproduce.add_argument("--jobs", type=int, default=-1, help="workers; by default all cores")
    reproduce.add_argument("--output", type=Path, metavar="FILE", help="also write a CSV file")
    for command in (export, reproduce):
        command.add_argument("--overwrite", action="store_true", help="replace existing files")
    return parser


def _say(text: str) -> None:
    print(printable(text), flush=True)


def _reproduce(options: argparse.Namespace) -> None:
    names = dict.fromkeys(map(table_name, options.tables or paper.TABLES))
    if output := options.output:  # find out now, and not in an hour
        if output.exists() and not options.overwrite:
            raise InputError(f"{output} already exists. Choose another name, or --overwrite.")
        if not output.parent.is_dir():
            raise InputError(f"There is no folder {output.parent}.")
    tables = []
    for name in names:
        if options.stored:
            cells = paper.stored(name)
        else:
            settings = {key: getattr(options, key) for key in ("repetitions", "resampling", "seed")}
            cells = paper.reproduce(name, n_jobs=options.jobs, **settings)
        shown = ["n", "d", "alpha", "beta", "method", "quantity", "printed", "ours", "mc_error"]
        listing = cells[[*shown, "repetitions", "failed", "source", "verdict"]]
        text = listing.assign(ours=ours_text(cells)).to_string(
            index=False, na_rep="", float_format="{:.4f}".format
        )
        _say(f"Table {name}. {paper.TABLES[name]}\n{text}\n")
        tables.append(cells)
    cells = pd.concat(tables).sort_index()
    _say(paper.tally(cells))
    if output:
        text = cells.to_csv(index=False, float_format="%.6g", lineterminator="\n")
        save(text, output, options.overwrite)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options, extra = parser.parse_known_args(arguments)
    if extra and options.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    if extra and str(options.folder).isdecimal():
        parser.error(f"is {options.folder} a folder or a value? Write options as --port=8899.")
    try:
        if options.command == "reproduce":
            _reproduce(options)
        elif options.command == "export":
            from .course.export import export

            settings = {key: getattr(options, key) for key in ("student", "figures", "overwrite")}
            count = export(options.folder, only=options.only, **settings)
            _say(f"Wrote {count} files. Open {options.folder / 'index.html'}.")
        else:
            from .course import lab

            if options.restore:
                _say(lab.restore(options.folder, options.restore))
            for lesson in lab.outdated(options.folder) if options.update else []:
                _say(lab.restore(options.folder, lesson))
            _say(lab.copy_lessons(options.folder))
            if not options.copy_only:
                lab.open_lab(options.folder, extra)
    except (InputError, OSError) as error:
        print(printable(f"adjmed-lite: {error}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
