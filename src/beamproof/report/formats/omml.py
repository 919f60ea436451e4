"""LaTeX as an equation that Word can edit. The library reads the LaTeX, and its MathML maps onto Word's elements."""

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
BRACKETS = {"(": ")", "[": "]", "{": "}"}


def equation(latex: str) -> str:
    return (
        "<m:oMath "
        f'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math">{_all(convert_to_element(latex))}</m:oMath>'
    )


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
    if node.tag == "mover" and children[1].tag == "mo":
        return _tag(
            "acc", _tag("accPr", f"<m:chr m:val={quoteattr(_text(children[1]))}/>") + _tag("e", _one(children[0]))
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
    return _all(children)
