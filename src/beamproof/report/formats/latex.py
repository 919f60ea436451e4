"""Tables as LaTeX and references as BibTeX, with all text escaped."""

from collections.abc import Mapping

from beamproof.report.markup import plain, runs
from beamproof.report.model import Reference, Table, numeric_columns
from beamproof.vocabulary.symbols import GREEK_LETTERS

MATH = {
    "≤": r"\le",
    "≥": r"\ge",
    "·": r"\cdot",
    "±": r"\pm",
    "−": "-",
    "°": r"^\circ",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "⁵": "^5",
    "√": r"\surd",
    "†": r"\dagger",
    "‡": r"\ddagger",
    "×": r"\times",
    "<": "<",
    ">": ">",
    "|": "|",
    "′": "'",
    "→": r"\to",
    "Φ": r"\Phi",
}
ESCAPES = str.maketrans(
    {letter: "\\" + letter for letter in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "–": "--", "\n": " "}
    | {"[": "{[}", "]": "{]}", "*": "{*}"}  # after \\ these would be taken as its options
    | {letter: f"${command}$" for letter, command in MATH.items()}
    | {letter: f"$\\{name}$" for name, letter in GREEK_LETTERS.items()}
)


def escape(text: str) -> str:
    commands = {
        "": "{}",
        "italic": r"\textit{{{}}}",
        "subscript": r"\textsubscript{{{}}}",
        "superscript": r"\textsuperscript{{{}}}",
        "bold": r"\textbf{{{}}}",
    }
    return "".join(commands[style].format(piece.translate(ESCAPES)) for piece, style in runs(text))


def table(source: Table) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join(map(escape, cells)) + r" \\"

    widths = [max((len(plain(row[index])) for row in source.rows), default=0) for index in range(len(source.columns))]
    columns = [
        "r" if numeric else "l" if width <= 40 else "p{4.5cm}"
        for numeric, width in zip(numeric_columns(source), widths, strict=True)
    ]
    lines = [
        "% Needs booktabs and longtable; for Chinese names, ctex with XeLaTeX.",
        rf"\begin{{longtable}}{{{''.join(columns)}}}",
        rf"\caption{{{escape(source.caption)}}} \\",
        r"\toprule",
        line(source.columns),
        r"\midrule \endfirsthead \toprule",
        line(source.columns),
        r"\midrule \endhead",
        *map(line, source.rows[: len(source.rows) - source.footer]),
        *([r"\midrule", *map(line, source.rows[-source.footer :])] if source.footer else []),
        r"\bottomrule",
        r"\end{longtable}",
        *([escape(source.note)] if source.note else []),
    ]
    return "\n".join(lines) + "\n"


def bibliography(references: Mapping[str, Reference]) -> str:
    entries = []
    for key, reference in references.items():
        # BibTeX counts escaped braces too, so a lone one would end the entry.
        title = escape(reference.title).replace(r"\{", r"\textbraceleft{}").replace(r"\}", r"\textbraceright{}")
        place = "journal" if reference.kind == "article" else "howpublished"
        fields = {
            "author": reference.authors,
            "year": reference.year,
            "title": f"{{{title}}}",
            place: escape(reference.where),
            "volume": reference.volume,
            "number": reference.number,
            "pages": escape(reference.pages),
            "doi": reference.doi,
            "note": escape(reference.note),
        }
        entries.append(
            f"@{reference.kind}{{{key},\n"
            + "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items() if text)
            + "}\n"
        )
    return "\n".join(entries)
