"""LaTeX as an equation that Word can edit. The library reads the LaTeX, and its MathML maps onto Word's elements."""

import re
from collections.abc import Iterable
from html import unescape
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

from latex2mathml.converter import convert_to_element

# Word's element for each of MathML's, and the names of its parts in MathML's order.
STRUCTURES = {
    "mfrac": ("f", "num", "den"),
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
    "msubsup": ("sSubSup", "e", "sub", "sup"),
    "munder": ("limLow", "e", "lim"),
    "mover": ("limUpp", "e", "lim"),
    "munderover": ("sSubSup", "e", "sub", "sup"),
}
SCRIPTS = ("msub", "msup", "msubsup")
NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"
# Word sets an accent by its combining form.
ACCENTS = {"^": "\u0302", "~": "\u0303", "¯": "\u0305", "―": "\u0305", "˙": "\u0307", "¨": "\u0308", "→": "\u20d7"}
BRACKETS = {"(": ")", "[": "]", "{": "}"}


class Unconvertible(Exception):
    """The LaTeX holds something that would be shown wrongly."""


def rows(latex: str) -> list[str]:
    """The lines of an equation, without its marks of alignment. Those within a matrix or cases stay."""
    latex = re.sub(r"\\(begin|end)\{(aligned|align\*?|split|gathered|gather\*?)\}", "", latex)
    lines, depth = [""], 0
    for piece in re.split(r"(\\begin\b|\\end\b|\\\\|(?<!\\)&)", latex):
        depth += (piece == r"\begin") - (piece == r"\end")
        if piece == "\\\\" and not depth:
            lines.append("")
        elif piece != "&" or depth:
            lines[-1] += piece
    return [line for line in lines if line.strip()]


def display(latex: str, number: str) -> str:
    """On a line of its own. In an array of equations, Word sets what follows # at the right margin."""
    try:
        content = _all(convert_to_element(latex))
    except Exception as error:  # the library has a class for each fault
        raise Unconvertible from error
    if number:
        label = "<m:r><m:t>#</m:t></m:r>" + _tag("d", _tag("e", _run(number, '<m:sty m:val="p"/>')))
        content = _tag("eqArr", _tag("eqArrPr", '<m:maxDist m:val="1"/>') + _tag("e", content + label))
    return f'<m:oMathPara xmlns:m="{NAMESPACE}">{_tag("oMath", content)}</m:oMathPara>'


def _tag(name: str, content: str) -> str:
    return f"<m:{name}>{content}</m:{name}>"


def _text(node: Element) -> str:
    return unescape(node.text or "")


def _run(text: str, style: str = "") -> str:
    return f'<m:r>{_tag("rPr", style) if style else ""}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _all(nodes: Iterable[Element]) -> str:
    return "".join(map(_one, _with_brackets_paired(nodes)))


def _with_brackets_paired(nodes: Iterable[Element]) -> list[Element]:
    """LaTeX puts the power of (a + b)^2 on the closing bracket alone, and Word puts it on the group."""
    done: list[Element] = []
    opened: list[int] = []
    for node in nodes:
        base = node[0] if node.tag in SCRIPTS and len(node) else node
        sign = _text(base) if base.tag in ("mo", "mi") and base.get("fence") != "true" else ""
        if sign in BRACKETS and base is node:
            opened.append(len(done))
        elif opened and sign == BRACKETS[_text(done[opened[-1]])]:
            start, group = opened.pop(), Element("mrow")
            group.extend([*done[start:], base])
            group[0].set("fence", "true")
            base.set("fence", "true")
            del done[start:]
            if base is node:
                node = group
            else:
                node[0] = group
        done.append(node)
    return done


def _one(node: Element) -> str:
    children, text = list(node), _text(node)
    if text.startswith("\\") or text == "&" or node.get("linebreak") or node.get("linethickness") == "0":
        raise Unconvertible
    if node.tag == "mi" and len(text) == 1 and node.get("mathvariant") != "normal":
        return _run(text)
    # As operators, LibreOffice would look for the operands of a star or a bar.
    if node.tag == "mtext" or (node.tag in ("mi", "mo") and (text.isalpha() or text in ("*", "∗", "|"))):
        return _run(text, "<m:nor/>")
    if node.tag == "mrow" and {(child.tag, child.get("mathvariant")) for child in children} == {("mi", "normal")}:
        return _run("".join(map(_text, children)), "<m:nor/>")  # one word, such as max
    if node.tag in ("mi", "mn", "mo"):
        return _run(text, '<m:sty m:val="p"/>')
    if node.tag == "mspace":
        return _run("\u2003" if node.get("width", "0")[0] in "12" else "\u2009", "<m:nor/>")
    if node.tag == "msqrt":
        return _tag("rad", _tag("radPr", '<m:degHide m:val="1"/>') + "<m:deg/>" + _tag("e", _all(children)))
    if node.tag == "mroot":
        return _tag("rad", _tag("deg", _one(children[1])) + _tag("e", _one(children[0])))
    if node.tag in ("mover", "munder") and children[1].tag == "mo":
        if node.tag == "munder" or _text(children[1]) not in ACCENTS:
            raise Unconvertible
        return _tag(
            "acc", _tag("accPr", f'<m:chr m:val="{ACCENTS[_text(children[1])]}"/>') + _tag("e", _one(children[0]))
        )
    if node.tag in STRUCTURES and len(children) == len(STRUCTURES[node.tag]) - 1:
        name, *parts = STRUCTURES[node.tag]
        return _tag(name, "".join(_tag(part, _one(child)) for part, child in zip(parts, children, strict=True)))
    if node.tag == "mtable":
        return _tag("m", "".join(_tag("mr", "".join(_tag("e", _all(cell)) for cell in row)) for row in children))
    if children and children[0].get("fence") == "true":
        closes = len(children) > 1 and children[-1].get("fence") == "true"
        ends = quoteattr(_text(children[0])), quoteattr(_text(children[-1]) if closes else "")
        brackets = _tag("dPr", "<m:begChr m:val={}/><m:endChr m:val={}/>".format(*ends))
        return _tag("d", brackets + _tag("e", _all(children[1 : len(children) - closes])))
    if node.tag not in ("math", "mrow", "mstyle"):
        raise Unconvertible
    return _all(children)
