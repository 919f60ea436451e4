"""Symbols within text: italic letters and subscripts. They are marked by characters that Unicode keeps out of
interchange, so that no text of a user's can be taken for markup."""

import re
from collections.abc import Callable

from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.symbols import symbol

ITALIC, SUBSCRIPT, SUPERSCRIPT, BOLD, END = "\ufdd0", "\ufdd1", "\ufdd2", "\ufdd3", "\ufdd4"
STYLES = {ITALIC: "italic", SUBSCRIPT: "subscript", SUPERSCRIPT: "superscript", BOLD: "bold"}
GREEK = "αβγδεζηθκλμνξρστφχψω"
# Symbols as our sentences spell them, where that is not the name of a quantity.
SPELT = {
    "θmin": "θ_min",
    "βs,1": "β_s,1",
    "βs,2": "β_s,2",
    "f'c": "f′_c",
    "Vδ": "V_δ",
    "hL": "h_L",
    "hu": "h_u",
    "hh": "h_h",
    "bh": "b_h",
    "Kv1": "K_v1",
    "Kv2": "K_v2",
    "a/d": "a/d",
    "c/d": "c/d_b",  # in these two, d is a bar's diameter and no depth
    "la/d": "l_a/d_b",
}
SIMPLE = (
    "fcu fc fck fcm fctm fyt fyv fyh fy ft h0 l0 la db av vc vs Asv Ec Es Mcr Vcr Fcr Fu Kve Vrt Gk Qk Rn rk rd rt "
)
SIMPLE += "V1 a0 k1 k2 dv sze ag acs aq xn xL"
NAMES = [name for name, quantity in QUANTITIES.items() if "_" in name and not quantity.is_text]
OPERATOR = "=/·≥≤<>×−+²√"
TOKEN = re.compile(
    r"\{[^{}]*\}|(?<![A-Za-z_'./\d-])[a-z_\d/]+\.(?:csv|yaml)"  # a placeholder or a file, which stay as they are
    rf"|(?<![A-Za-z_'])(?P<name>{'|'.join(sorted([*NAMES, *SPELT, *SIMPLE.split()], key=len, reverse=True))}"
    rf"|[{GREEK}](?:[a-zA-Z]{{1,2}}|\d)?"
    rf"|(?:As|[abcdhknxFMRV])(?= ?[{OPERATOR}])|(?:(?<=[{OPERATOR}\d])|(?<=[{OPERATOR}] ))(?:As|[abcdhknxFMV])"
    r")(?![A-Za-z_'\d])"
)


def marked(printed: str) -> str:
    """From a symbol such as f_cu. A word stays upright."""
    if re.match(r"[A-Za-z]{2}", printed) and "_" not in printed:
        return printed
    return re.sub(
        r"_([^/·]+)|([^\W\d_]′?)",
        lambda found: f"{SUBSCRIPT}{found[1]}{END}" if found[1] else f"{ITALIC}{found[2]}{END}",
        printed,
    )


def set_symbols(text: str, local: Callable[[str], str]) -> str:
    """In one of our own sentences. `local` gives a language's symbol for the usual one."""

    def set_as_symbol(found: re.Match[str]) -> str:
        name = found["name"]
        return marked(local(SPELT.get(name) or symbol(name))) if name else found[0]

    if END in text:
        return text
    return re.sub(r"\^(?:\(([\d/]+)\)|(\d+(?:\.\d+)?))", rf"{SUPERSCRIPT}\1\2{END}", TOKEN.sub(set_as_symbol, text))


def bold(text: str) -> str:
    return f"{BOLD}{text}{END}"


def runs(text: str) -> list[tuple[str, str]]:
    """Pieces of text, each with its style: "" or one of STYLES."""
    pieces = re.findall(f"([{ITALIC}-{BOLD}]?)([^{ITALIC}-{END}]+)", text)
    return [(piece, STYLES.get(mark, "")) for mark, piece in pieces]


def plain(text: str) -> str:
    return text if END not in text else "".join(piece for piece, _ in runs(text))
