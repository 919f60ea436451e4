"""The report as a Word file: real headings and captions, three-line tables, and equations that can be edited."""

import io
import re
import struct
import zipfile
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Mm, Pt, RGBColor

from beamproof.report.figures.assets import stem
from beamproof.report.formats import omml
from beamproof.report.markup import plain, runs
from beamproof.report.model import DOTS_PER_INCH, Saved, printed
from beamproof.report.text import unbroken, width

LINE, CHARACTER = 9638, 92  # twentieths of a point: 170 mm, and a digit in a table
LONGEST_EQUATION = 105  # characters of LaTeX, beyond which its parts get lines of their own
POSITIONS = {place: f'<w:vertAlign w:val="{place}"/>' for place in ("subscript", "superscript")}
LANGUAGES = {"en": "en-GB", "zh": "zh-CN"}
CHINESE = re.compile("[\u3000-\u9fff\uff00-\uffef]")
TABLE_STYLE = "Three-line table"
# Size in points, whether bold, and the space before and after.
STYLES = {
    "Normal": (10.5, False, 0, 5),
    "Title": (17, True, 0, 6),
    "Heading 1": (14, True, 14, 6),
    "Heading 2": (11.5, True, 10, 4),
    "Caption": (9, False, 7, 4),
    "Equation": (10.5, False, 2, 4),
    "Reference": (9, False, 0, 2),
    "Table text": (9, False, 0.5, 0.5),
    "Table note": (9, False, 2, 6),
}


def pictures(document: Saved) -> list[Saved]:
    """Word sets the equations itself."""
    return [block for block in printed(document["opening"] + document["body"]) if block["kind"] == "figure"]


def render(document: Saved, assets: Path) -> bytes:
    word = _blank(document)
    _add_runs(word.add_paragraph(style="Title"), document["title"])
    if document["authors"]:
        _add_runs(word.add_paragraph(), ", ".join(document["authors"]))
    for part in ("opening", "body"):
        for index, block in enumerate(printed(document[part])):
            paragraph = WRITERS[block["kind"]](word, block, document["words"], assets)
            paragraph.paragraph_format.page_break_before = (
                document["has_contents"] and part == "body" and not index
            ) or None
    saved = io.BytesIO()
    word.save(saved)
    return _without_dates(saved)


def _blank(document: Saved) -> Any:
    word = docx.Document()
    section, about = word.sections[0], word.core_properties
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(20)
    about.title, about.author = document["title"][:255], ", ".join(document["authors"])[:255]
    about.comments, about.created = f"beamproof {document['version']}", datetime(2000, 1, 1)
    for name, (size, bold, before, after) in STYLES.items():
        style = word.styles[name] if name in word.styles else word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.font.size, style.font.bold, style.font.color.rgb = Pt(size), bold, RGBColor(0, 0, 0)
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
        style.paragraph_format.line_spacing = 1
        fonts = style.element.get_or_add_rPr().get_or_add_rFonts()
        fonts.attrib.clear()  # the theme's fonts would come first
        for script, font in {
            "ascii": "Times New Roman",
            "hAnsi": "Times New Roman",
            "eastAsia": "SimHei" if bold else "SimSun",
        }.items():
            fonts.set(qn(f"w:{script}"), font)
    _set_language(word, document["language"])
    table_style = word.styles.add_style(TABLE_STYLE, WD_STYLE_TYPE.TABLE)
    table_style.element.append(parse_xml(f"<w:tblPr {nsdecls('w')}>{_outer_rules()}</w:tblPr>"))
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    _add_field(footer, "PAGE", "1")
    return word


def _set_language(word: Any, language: str) -> None:
    """The library's template is an American one of Word 2010, with Japanese as its eastern language."""
    for tag in [*word.styles.element.iter(qn("w:lang")), *word.settings.element.iter(qn("w:themeFontLang"))]:
        tag.set(qn("w:val"), LANGUAGES["en"])  # of Latin letters: as Chinese, words and numbers would break anywhere
        tag.set(qn("w:eastAsia"), "zh-CN")
    word.core_properties.language = LANGUAGES.get(language, language)
    for setting in word.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")


def _rule(side: str, eighths: int) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="000000"/>'


def _outer_rules() -> str:
    return f"<w:tblBorders>{_rule('top', 12)}{_rule('bottom', 12)}</w:tblBorders>"


def _runs(text: str, bold: bool = False) -> str:
    """A user's text goes in as the content of an element, so it can become no field or markup."""
    written = []
    for piece, style in runs(text):
        properties = [
            '<w:rFonts w:hint="eastAsia"/>' if CHINESE.search(piece) else "",  # for the Chinese quotation marks
            "<w:b/>" if bold or style == "bold" else "",
            "<w:i/>" if style == "italic" else POSITIONS.get(style, ""),
        ]
        written.append(
            f'<w:r><w:rPr>{"".join(properties)}</w:rPr><w:t xml:space="preserve">{escape(piece)}</w:t></w:r>'
        )
    return "".join(written)


def _add_xml(paragraph: Any, content: str) -> Any:
    paragraph._p.extend(parse_xml(f"<w:p {nsdecls('w')}>{content}</w:p>"))
    return paragraph


def _add_runs(paragraph: Any, text: str, bold: bool = False) -> Any:
    return _add_xml(paragraph, _runs(text, bold))


def _add_field(paragraph: Any, code: str, shown: str, bold: bool = False) -> None:
    _add_xml(paragraph, f'<w:fldSimple w:instr="{code}">{_runs(shown, bold)}</w:fldSimple>')


def _heading(word: Any, block: Saved, words: dict[str, str], assets: Path) -> Any:
    return _add_runs(
        word.add_paragraph(style=f"Heading {block['level']}"), f"{block['number']} {block['text']}".strip()
    )


def _paragraph(word: Any, block: Saved, words: dict[str, str], assets: Path) -> Any:
    paragraph = word.add_paragraph(style="Reference" if block["small"] else None)
    paragraph.paragraph_format.keep_with_next = block["introduces"] or None
    return _add_runs(_add_runs(paragraph, block["lead"] and block["lead"] + " ", bold=True), block["text"])


def _caption(word: Any, block: Saved, words: dict[str, str]) -> Any:
    """Its number is a field, so Word renumbers it in a thesis."""
    before, _, after = words[block["kind"]].partition("{number}")
    paragraph = _add_runs(word.add_paragraph(style="Caption"), before, bold=True)
    _add_field(paragraph, rf"SEQ {before.strip()} \* ARABIC", block["number"], bold=True)
    return _add_runs(_add_runs(paragraph, after + " ", bold=True), block["caption"])


def _equation(word: Any, block: Saved, words: dict[str, str], assets: Path) -> Any:
    lines = []
    for row in omml.rows(block["latex"]):
        lines.append("")
        for part in _parts(row):
            if lines[-1] and len(lines[-1] + part) > LONGEST_EQUATION:
                lines.append("")
            lines[-1] += (r"\quad " if lines[-1] else "") + part
    try:
        displays = [omml.display(line, block["number"] if at == len(lines) else "") for at, line in enumerate(lines, 1)]
    except omml.Unconvertible:
        return _add_runs(word.add_paragraph(), f"{words['as_latex']} {block['latex']}  ({block['number']})")
    for display in displays:
        paragraph = word.add_paragraph(style="Equation")
        paragraph._p.append(parse_xml(display))
    return paragraph


def _parts(latex: str) -> list[str]:
    """The equations of one line, unless a gap stands within brackets."""
    parts = latex.split(r"\quad")
    is_whole = all(
        part.count("{") == part.count("}") and part.count(r"\left") == part.count(r"\right") for part in parts
    )
    return parts if is_whole and r"\begin" not in latex else [latex]


def _figure(word: Any, block: Saved, words: dict[str, str], assets: Path) -> Any:
    picture = (assets / f"{stem(block)}.png").read_bytes()
    (pixels,) = struct.unpack(">I", picture[16:20])
    paragraph = word.add_paragraph()
    paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    paragraph.add_run().add_picture(io.BytesIO(picture), width=min(Inches(pixels / DOTS_PER_INCH), Mm(170)))
    _caption(word, block, words)
    return paragraph


def _needs(header: str, cells: list[str], is_numeric: bool) -> tuple[int, int, int]:
    """The characters that a column needs for its words, for its numbers and short texts whole, and for everything."""
    words = [width(word) for cell in cells for word in unbroken(cell)] + [width(word) + 1 for word in unbroken(header)]
    if is_numeric:  # points, spaces and brackets take about two thirds of the room of a digit
        cells = [cell[len(re.findall("[., ()]", cell)) // 3 :] for cell in cells]
    longest, fewest = max(map(width, cells), default=0), min(max(words, default=2), 40)
    least = max(fewest, longest if is_numeric or longest <= 14 else 0)
    return fewest, least, max(least, min(longest, 100), width(header) // 2)


def _widths(block: Saved) -> list[int]:
    """Each column gets what it needs, and the rest of the line is shared by how much more each would like."""
    columns = zip(block["numeric"], block["columns"], *block["rows"], strict=True)
    needs = [_needs(plain(header), list(map(plain, cells)), is_numeric) for is_numeric, header, *cells in columns]
    fewest, least, most = ([CHARACTER * count + 140 for count in counts] for counts in zip(*needs, strict=True))
    least, most = (fewest, least) if sum(least) >= LINE else (least, most)
    if sum(least) >= LINE or sum(most) <= LINE:
        chosen = least if sum(least) >= LINE else most
        return [size * LINE // sum(chosen) for size in chosen]
    share = (LINE - sum(least)) / (sum(most) - sum(least))
    return [int(needed + share * (wanted - needed)) for needed, wanted in zip(least, most, strict=True)]


def _table(word: Any, block: Saved, words: dict[str, str], assets: Path) -> Any:
    caption = _caption(word, block, words)
    caption.paragraph_format.keep_with_next = True
    widths, rows, style = _widths(block), [block["columns"], *block["rows"]], word.styles["Table text"].style_id
    lines = []
    for index, row in enumerate(rows):
        rule = _rule("bottom", 6) if index == 0 else _rule("top", 4) if index == len(rows) - block["footer"] else ""
        borders = f"<w:tcBorders>{rule}</w:tcBorders>" if rule else ""
        keep = (
            "<w:keepNext/>"
            if index < 2 or len(rows) <= 12 or len(rows) - block["footer"] - 1 <= index < len(rows) - 1
            else ""
        )
        cells = [
            f'<w:tc><w:tcPr><w:tcW w:w="{size}" w:type="dxa"/>{borders}</w:tcPr><w:p><w:pPr><w:pStyle '
            f'w:val="{style}"/>{keep}'
            "<w:jc "
            f'w:val="{"right" if numeric else "left"}"/></w:pPr>{_runs(cell, index == 0)}</w:p></w:tc>'
            for cell, size, numeric in zip(row, widths, block["numeric"], strict=True)
        ]
        repeats = "<w:tblHeader/>" if index == 0 else ""
        lines.append(f"<w:tr><w:trPr><w:cantSplit/>{repeats}</w:trPr>{''.join(cells)}</w:tr>")
    margins = "".join(f'<w:{side} w:w="55" w:type="dxa"/>' for side in ("left", "right"))
    properties = (
        f'<w:tblStyle w:val="{word.styles[TABLE_STYLE].style_id}"/><w:tblW w:w="{sum(widths)}" '
        f'w:type="dxa"/>{_outer_rules()}'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
    )
    grid = "".join(f'<w:gridCol w:w="{size}"/>' for size in widths)
    caption._p.addnext(
        parse_xml(
            "<w:tbl "
            f"{nsdecls('w')}><w:tblPr>{properties}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(lines)}</w:tbl>"
        )
    )
    _add_runs(word.add_paragraph(style="Table note"), block["note"])  # even empty, it gives the gap below
    return caption


WRITERS = {"heading": _heading, "paragraph": _paragraph, "equation": _equation, "figure": _figure, "table": _table}


def _without_dates(saved: io.BytesIO) -> bytes:
    """So that the same results are the same bytes."""
    fixed = io.BytesIO()
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(fixed, "w") as new:
        for name in old.namelist():
            new.writestr(
                zipfile.ZipInfo(name),
                old.read(name),
                zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED,
            )
    return fixed.getvalue()
