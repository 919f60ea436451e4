"""The methods that a user defines: loading them, and checking them against the vocabulary."""

import ast
import sys
import traceback
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path
from types import ModuleType

from beamproof.basics.errors import InputError, raise_together, suggestion
from beamproof.basics.files import decode
from beamproof.basics.notes import Note, Text, later
from beamproof.basics.users_code import users_code
from beamproof.methods import base, catalogue
from beamproof.methods.base import Method, Refitted
from beamproof.methods.learners import INSTALL
from beamproof.methods.origin import FIXED, Origin
from beamproof.reading.format1 import METHODS_OF_FORMAT_1
from beamproof.study.settings import Settings
from beamproof.study.typed_formulas import Formula, check_typed, placed
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import parameters

POWER = " A power is written **, not ^."


class Slip(InputError):
    def __init__(self, message: str, lineno: int) -> None:
        super().__init__(message)
        self.lineno = lineno


def load_methods(files: list[Path], settings: Settings) -> tuple[dict[str, Method], list[Text]]:
    """The built-in methods, those that the files define, and the typed ones; and why any could not be made. One may
    build on any other."""
    pending: list[tuple[str, Method | Refitted | Formula]]
    pending = [(f"methods/{path.name}", item) for path in files for item in _run_file(path)]
    own = [*(item.id for _, item in pending), *settings.formulas]
    methods = {id: one for id, one in catalogue.built_in().items() if id not in own or id in METHODS_OF_FORMAT_1}
    ids, problems, failed = [*methods, *own], list[Text](), set[str]()
    pending += [("", Formula(id, given, ids)) for id, given in settings.formulas.items()]
    while pending:
        ready = (entry for entry in pending if set(_needs(entry[1])) <= methods.keys() | failed)
        place, item = entry = next(ready, pending[0])
        pending.remove(entry)
        try:
            if item.id in methods:
                raise InputError(Note("the id '{id}' is taken. Choose another.", id=item.id))
            for id in set(_needs(item)) & set(ids) - set(methods) - failed:
                kind = later("it is built on {id}, which leads round in a circle. Write the formula out.")
                raise InputError(Note(kind, id=id))
            if failed.isdisjoint(_needs(item)):
                methods[item.id] = _with_options(_made(item, methods), settings)
        except InputError as error:
            is_typed = isinstance(item, Formula)
            cells = settings.formulas[item.id].cells if is_typed else {}
            problems.append(placed(error.said, item.id, cells) if is_typed else f"{place}: {error}")
        failed |= {item.id} - methods.keys()
    return dict(sorted(methods.items())), problems


def _needs(item: Method | Refitted | Formula) -> list[str]:
    with suppress(InputError):  # making the formula says what is wrong with it
        return item.needs if isinstance(item, Formula) else [item.base] if isinstance(item, Refitted) else []
    return []


def _made(item: Method | Refitted | Formula, known: Mapping[str, Method]) -> Method:
    if isinstance(item, Refitted):
        return _resolve(item, catalogue.find(item.base, known))
    return item.method(known) if isinstance(item, Formula) else item


def _with_options(method: Method, settings: Settings) -> Method:
    """An entry of `fits:` without a name is about the method's own fit."""
    if not method.is_fitted_by_the_run:
        return method
    options = dict(method.origin.options)
    for fit in [fit for fit in settings.fits if fit.method == method.id and not fit.name]:
        options |= fit.model_dump(exclude={"method", "name"}, exclude_unset=True)
    if options.get("in_range") is False:
        raise InputError("it is fitted where it is judged, so 'in_range' cannot be false. Widen its 'valid' instead.")
    return replace(method, origin=replace(method.origin, options=options))


def _resolve(refit: Refitted, original: Method) -> Method:
    if original.origin.learner:
        raise InputError(f"{original.id} is a learner, and has no coefficients to replace.")
    base.check_coefficients(original.id, list(refit.coefficients), original.coefficients)
    return replace(
        original,
        id=refit.id,
        source=f"{original.id}, refitted" + (f" to {refit.fitted_to}" if refit.fitted_to else ""),
        coefficients=original.coefficients | refit.coefficients,
        free=(),
        verified="",
        reference="",
        label=refit.label,
        origin=Origin(FIXED, refit.fitted_to, refit.options, original, tuple(refit.coefficients), refit.tests),
    )


def _run_file(path: Path) -> list[Method | Refitted]:
    start = len(base.DEFINED)
    module = sys.modules[f"beamproof_study_{path.stem}"] = ModuleType(f"beamproof_study_{path.stem}")
    module.__file__ = str(path)
    try:
        tree = ast.parse(decode(path)[0], str(path))
        _check_syntax(tree)
        with users_code():
            exec(compile(tree, str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{where_raised(error, str(path))}: {describe(error)}") from None
    return base.DEFINED[start:]


def _check_syntax(tree: ast.AST) -> None:
    """Slips that run all the same: 10^3 is 9, and np.minimum writes its result into a third argument."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Attribute(attr="minimum" | "maximum" as name), args=[_, _, _, *_]):
                raise Slip(f"np.{name} compares two values. For more, put one np.{name} in another.", node.lineno)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitXor):
            sides = [side for side in (node.left, node.right) if not isinstance(side, ast.Compare)]
            parts = [part for side in sides for part in (side, *ast.iter_child_nodes(side))]
            if any(isinstance(part, ast.Constant) for part in parts):
                raise Slip(POWER.strip(), node.lineno)


def where_raised(error: BaseException, file: str) -> str:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    line = lines[-1] if lines else getattr(error, "lineno", None)
    return "/".join(Path(file).parts[-2:]) + (f", line {line}" if line else "")


def describe(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, ModuleNotFoundError) and error.name:
        package = error.name.partition(".")[0]
        return f"{error}. " + (INSTALL if package == "sklearn" else "Install it, with pip.")
    if isinstance(error, SyntaxError) and "unicodeescape" in str(error):
        return r'a text with a backslash needs an r before its quotation mark, as in r"\xi".'
    if "xor" in str(error) or "for ^" in str(error):
        return f"{type(error).__name__}.{POWER}"
    advice = " Inputs are arrays: use np.where, np.minimum and np.sqrt, not if, min and math.sqrt."
    about_arrays = "truth value of an array" in str(error) or "Python scalars" in str(error)
    return f"{type(error).__name__}: {error}" + (advice if about_arrays else "")


def _meant(name: str, quantities: Mapping[str, Quantity]) -> Text:
    """A parameter is often named as its column is."""
    from beamproof.reading.headers.mapping import QUESTIONS  # here, since it brings pandas, which most jobs do without
    from beamproof.reading.headers.names import ROW_NUMBER, Headers

    reading = Headers(quantities).read("λ" if name.strip("_") in ("lam", "lamda", "lmbda") else name)
    if reading is None or reading.name == ROW_NUMBER:
        return suggestion(name, quantities)
    options = QUESTIONS[reading.name][1] if reading.name in QUESTIONS else [reading.name]
    return Note(" Did you mean {names: or }?", names=list(map(repr, options)))


def check_methods(methods: Mapping[str, Method], quantities: Mapping[str, Quantity]) -> None:
    raise_together(problems_of(methods, quantities))


def problems_of(methods: Mapping[str, Method], quantities: Mapping[str, Quantity]) -> list[Text]:
    problems: list[Text] = []
    # A description may have declared a name in a built-in method, which then does not run on its table.
    for method in filterfalse(catalogue.is_ours, methods.values()):
        try:
            _check(method, quantities)
        except InputError as error:
            code = method.function.__code__
            place = f"{method.id} ({'/'.join(Path(code.co_filename).parts[-2:])}, line {code.co_firstlineno})"
            said = f"{method.id if method.origin.learner else place}: {error}"
            problems.append(placed(error.said, method.id, method.typed.cells) if method.typed else said)
    return problems


def _check(method: Method, quantities: Mapping[str, Quantity]) -> None:
    if method.typed and not method.origin.base:
        check_typed(method, quantities, lambda name: _meant(name, quantities))
    ranged = [name for rule in (*method.valid.values(), *method.needs.values()) for name in parameters(rule)]
    for name in (method.predicts, *method.inputs, *method.rule_inputs, *ranged):
        if name not in quantities:
            advice = "Name a result such as V_test" if name == method.predicts else "Put a coefficient after '*'"
            raise InputError(
                f"'{name}' is no quantity.{_meant(name, quantities)} {advice}; "
                "declare a new quantity with 'add --quantity', or under 'quantities:' in a dataset's description."
            )
    if not quantities[method.predicts].measured or quantities[method.predicts].is_text:
        raise InputError(
            f"predicts '{method.predicts}', which is no test result. Name one such as V_test, "
            "or declare yours with 'measured: true'."
        )
    for name in (*method.inputs, *method.rule_inputs):
        if quantities[name].measured:
            raise InputError(f"takes the test result '{name}' as an input, which no method may.")
