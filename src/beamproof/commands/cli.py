"""The command line. It imports a command only to run it, so that --help is quick."""

import argparse
import atexit
import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from beamproof.basics.errors import InputError, explain_os_error
from beamproof.basics.streams import outliving_its_reader
from beamproof.basics.version import __version__
from beamproof.study.layout import Layout


def _pair(text: str) -> tuple[str, str]:
    name, separator, value = text.partition("=")
    if not (name.strip() and separator):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, not '{text}'")
    return name.strip(), value.strip()


def _reading_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument_group("reading the table; these add to its description").add_argument
    option(
        "--column", type=_pair, action="append", default=[], metavar="QUANTITY=HEADER", help="say what a column holds"
    )
    for flag, what in (("--quantity", "an input"), ("--result", "a measured result")):
        words = f"make a column {what} of your own"
        option(flag, type=_pair, action="append", default=[], metavar="NAME=HEADER", help=words)
    option(
        "--kind",
        type=_pair,
        action="append",
        default=[],
        metavar="NAME=KIND",
        help="of such a result, if it is no resistance: response, neutral, or curve if it is read at each load step",
    )
    option("--unit", type=_pair, action="append", default=[], metavar="QUANTITY=UNIT", help="give a column's unit")
    option(
        "--units",
        choices=["si", "us", "metric"],
        help="for headers without a unit: mm, MPa, kN; in, psi, kips; cm, kgf/cm2, tf",
    )
    option(
        "--constant",
        type=_pair,
        action="append",
        default=[],
        metavar="QUANTITY=VALUE",
        help='what the table does not say, such as "rho_v=0", "d=360 mm" or "d=h-40"',
    )
    option("--load-steps", choices=["peak", "tests"], help="for rows of one beam with rising loads")
    option("--ignore", action="append", default=[], metavar="HEADER", help="leave a column out")
    option("--sheet", help="the sheet of a workbook")
    option("--header-row", type=int, metavar="N", help="the number of the header's row")
    option("--encoding", help="the encoding of a text file, such as gbk")
    option("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")


def reading_options_in(arguments: argparse.Namespace) -> list[str]:
    _reading_options(alone := argparse.ArgumentParser())
    return [f"--{name.replace('_', '-')}" for name in vars(alone.parse_args([])) if getattr(arguments, name)]


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        "beamproof", description="Test formulas for reinforced-concrete beams against laboratory databases."
    )
    root.add_argument("--version", action="version", version=f"beamproof {__version__}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *positionals: str) -> argparse.ArgumentParser:
        # No abbreviations: a later option must not break a script that shortened an earlier one.
        made = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        for positional in positionals:
            made.add_argument(
                positional, metavar=positional.upper(), type=Path if positional in ("file", "dir") else str
            )
        return made

    here: dict[str, Any] = {
        "type": Path,
        "default": Path(),
        "metavar": "DIR",
        "help": "the study (default: the current folder)",
    }
    borrowed: dict[str, Any] = {"type": Path, "metavar": "DIR", "help": "also use this study's methods"}
    pooled: dict[str, Any] = {"type": Path, "nargs": "?", "metavar": "FILE", "help": "default: the study's pool"}
    formats: dict[str, Any] = {"choices": ["table", "csv", "json"], "default": "table"}

    init = command("init", "make a new study with the bundled datasets", "dir")
    init.add_argument("--empty", action="store_true", help="without them, for your own tests alone")
    init.add_argument("--example", action="store_true", help="without them, but with generated beams to try things on")
    init.add_argument(
        "--workbook", choices=["shear", "flexure", "bond"], help="without them, but with a workbook for your tests"
    )
    init.add_argument("--language", default="en", metavar="CODE", help="of the workbook and the report: en or zh")

    run = command("run", "run the workflow, offline; a target such as pdf, or Snakemake options, go after --")
    run.add_argument("dir", nargs="?", **here)
    run.add_argument("--slurm", action="store_true", help="submit the jobs to Slurm")

    add = command("add", "check a table, show how it was read, and put it in the study", "file")
    add.add_argument("--study", **here)
    add.add_argument("--name", help="the dataset's name (default: the file's)")
    add.add_argument("--source", help="where the tests come from, for the report")
    add.add_argument(
        "--replace",
        action="store_true",
        help="update a dataset and keep its description; the old files go to data/raw/replaced",
    )
    _reading_options(add)

    fetch = command("fetch", "download public databases, verified by checksum")
    fetch.add_argument("names", nargs="*", metavar="NAME", help="default: all but liang2026, of FRP bars")
    fetch.add_argument("--study", **here)
    fetch.add_argument("--from", dest="folder", type=Path, metavar="FOLDER", help="take the files from this folder")
    fetch.add_argument("--mirror", metavar="URL", help="use this address in place of raw.githubusercontent.com")

    baseline = command("baseline", "run, and save the results for later reports to compare with")
    baseline.add_argument("dir", nargs="?", **here)
    baseline.add_argument("--previous", action="store_true", help="take the state before the tests last changed")

    evaluate = command("evaluate", "run methods over one table", "file")
    evaluate.add_argument(
        "--method", action="append", default=[], metavar="ID", help="an id, or a pattern such as 'shear.*'"
    )
    evaluate.add_argument("--format", **formats)
    evaluate.add_argument("--study", **borrowed)
    _reading_options(evaluate)

    predict = command("predict", "predict one member by every method in whose range it lies")
    predict.add_argument(
        "values", type=_pair, nargs="+", metavar="NAME=VALUE", help="such as b=200 d=16in rho_l=1.5%% stirrups=Φ8@150"
    )
    predict.add_argument(
        "--method", action="append", default=[], metavar="ID", help="an id or a pattern; it is given even out of range"
    )
    predict.add_argument("--format", **formats)
    predict.add_argument("--study", type=Path, metavar="DIR", help="also use its methods, and its last run's tests")

    fit = command("fit", "refit a method's coefficients to one table, or to the study's tests", "id")
    fit.add_argument("file", **pooled)
    fit.add_argument("--format", **formats)
    fit.add_argument("--study", **borrowed)
    fit.add_argument("--free", action="append", default=[], metavar="NAME", help="a coefficient to fit")
    fit.add_argument("--fix", type=_pair, action="append", default=[], metavar="NAME=VALUE", help="hold a coefficient")
    fit.add_argument(
        "--bounds", type=_pair, action="append", default=[], metavar="NAME=LOW:HIGH", help="either end may be empty"
    )
    fit.add_argument("--where", default="", metavar="CONDITION", help='which specimens, such as "a_d < 2"')
    scope = fit.add_mutually_exclusive_group()
    scope.add_argument(
        "--all-tests", dest="in_range", action="store_false", default=None, help="also those outside the method's range"
    )
    scope.add_argument("--in-range", action="store_true", default=None, help="leave those out even of a paper's own")
    fit.add_argument(
        "--loss", choices=["log", "robust", "linear"], default="log", help="default: least squares on the log ratio"
    )
    fit.add_argument("--lower-bounds", action="store_true", help="use specimens that failed another way, as censored")
    fit.add_argument("--save", metavar="NEW_ID", help="save the refit as a method of the study")
    _reading_options(fit)

    calibrate = command("calibrate", "find the resistance factor that reaches a target reliability", "id")
    calibrate.add_argument("file", **pooled)
    calibrate.add_argument("--basis", choices=["en1990", "aci318", "gb50068"], help="default: the study's, or en1990")
    calibrate.add_argument("--factor", type=float, metavar="PHI", help="give the reliability index for this factor")
    calibrate.add_argument(
        "--members",
        type=Path,
        metavar="FILE",
        help="the members to design, with nominal strengths (default: the tests)",
    )
    calibrate.add_argument("--format", **formats)
    calibrate.add_argument("--study", **borrowed)
    _reading_options(calibrate)

    explain = command("explain", "show one specimen's calculation step by step", "file", "specimen")
    explain.add_argument("--method", required=True, metavar="ID")
    explain.add_argument("--study", **borrowed)
    _reading_options(explain)

    methods = command("methods", "list the methods, or describe one")
    methods.add_argument("id", nargs="?", metavar="ID")
    methods.add_argument("--study", **borrowed)
    methods.add_argument(
        "--format", choices=["table", "markdown"], default="table", help="markdown prints the whole catalogue"
    )
    return root


def parsed(words: list[str], start: argparse.Namespace | None = None) -> argparse.Namespace:
    """argparse gives up on an optional FILE at the first option, but a script may name the file after its options."""
    root = parser()
    arguments, rest = root.parse_known_args(words, start)
    if rest and getattr(arguments, "file", "") is None and not rest[0].startswith("-"):
        arguments.file = Path(rest.pop(0))
    if rest:
        root.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments


def main(argv: list[str] | None = None) -> int:
    if argv is None and sys.getfilesystemencoding() == "ascii":  # such a Python cannot name a Chinese file
        os.execve(
            sys.executable, [sys.executable, "-P", "-m", "beamproof", *sys.argv[1:]], os.environ | {"PYTHONUTF8": "1"}
        )
    if argv is None:  # a short process: collecting garbage among its imports, and at its end, is time lost
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        sys.stdout, sys.stderr = map(outliving_its_reader, (sys.stdout, sys.stderr))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    argv = sys.argv[1:] if argv is None else argv
    split = argv.index("--") if "--" in argv and argv[0] == "run" else len(argv)
    arguments = parsed(argv[:split], argparse.Namespace(snakemake=argv[split + 1 :], typed=argv))
    try:
        import_module(f"beamproof.commands.{arguments.command}").main(arguments)
        sys.stdout.flush()
    except (InputError, OSError) as error:
        from beamproof.report.language import on_the_terminal

        study = Layout(getattr(arguments, "dir", None) or getattr(arguments, "study", None) or ".")
        message = explain_os_error(error) if isinstance(error, OSError) else on_the_terminal(error.said, study)
        print(f"error: {message}", file=sys.stderr)
        return 1
    except KeyboardInterrupt as interruption:
        print(f"\n{str(interruption) or 'The command was interrupted.'}", file=sys.stderr)
        return 130
    return 0
