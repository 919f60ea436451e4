"""The symbol that a journal prints for a quantity or a coefficient. _ starts a subscript."""

import re

from beamproof.vocabulary.quantities import QUANTITIES

_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
GREEK_LETTERS = dict(zip(_GREEK.split(), "αβγδεζηθκλμνξπρστφχψω", strict=True))
# Python keeps the word lambda for itself.
GREEK_SPELLINGS = GREEK_LETTERS | dict.fromkeys(("lam", "lamda", "lmbda", "lamb"), "λ") | {"eps": "ε", "Delta": "Δ"}
SYMBOLS = {
    "a_d": "a/d", "l0_h": "l_0/h", "fc_cyl": "f′_c", "fc_cube": "f_cu", "fc_prism": "f_c", "rho_fyv": "ρ_v·f_yv",
    "A_sv_s": "A_sv/s_v", "la_db": "l_a/d_b", "cover": "c", "cover_db": "c/d_b", "h_top": "h_u", "h_opening": "h_h",
    "h_bottom": "h_L", "w_opening": "b_h", "N_axial": "N", "fibre_volume": "V_f",
    "b_flange": "b_f", "h_flange": "h_f", "P_prestress": "P_p",
} | {name: one.symbol for name, one in QUANTITIES.items() if one.symbol}  # fmt: skip


def symbol(name: str) -> str:
    if name in SYMBOLS:
        return SYMBOLS[name]
    stem, digits, index = re.fullmatch(r"(.*?)(\d*)(?:_(.*))?", name, re.DOTALL).groups("")  # type: ignore[union-attr]
    if stem in GREEK_SPELLINGS:
        stem = GREEK_SPELLINGS[stem]
    elif 1 < len(stem) <= 3 and stem not in ("age", "min", "max"):
        stem, digits = stem[0], stem[1:] + digits
    elif len(stem) != 1:  # a word
        return name.replace("_", " ").strip()
    index = ",".join(filter(None, [digits, *index.split("_")]))
    return f"{stem}_{index}" if index else stem
