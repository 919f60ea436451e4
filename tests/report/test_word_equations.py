"""Equations as Word holds them: on their own lines, numbered, and never converted into something else."""

import pytest
from lxml import etree

from beamproof.methods.catalogue import built_in
from beamproof.methods.typeset import equations
from beamproof.report.formats import omml


def parsed(latex, number=""):
    return etree.fromstring(omml.display(latex, number))


def test_an_equation_is_displayed_with_its_number():
    display = parsed(r"V = \frac{a}{b}", "12")
    assert etree.QName(display).localname == "oMathPara"
    assert "".join(display.find("{*}oMath/{*}eqArr").itertext()) == "V=ab#12"


def test_aligned_lines_become_lines_and_cases_stay():
    assert omml.rows(r"\begin{aligned}a &= 1\\b &= 2\end{aligned}") == ["a = 1", "b = 2"]
    cases = r"f = \begin{cases}1 & x\\2 & y\end{cases}"
    assert omml.rows(cases) == [cases] and len(parsed(cases).findall(".//{*}mr")) == 2


@pytest.mark.parametrize(("command", "mark"), [("hat", "\u0302"), ("bar", "\u0305"), ("vec", "\u20d7")])
def test_an_accent_is_a_combining_character(command, mark):
    assert parsed(rf"\{command}{{x}}").find(".//{*}chr").values() == [mark]


@pytest.mark.parametrize("latex", [r"\binom{a}{b}", r"\boxed{x}", r"\unknown{x}", r"\underline{k}", r"\frac{a"])
def test_what_would_be_shown_wrongly_is_refused(latex):
    with pytest.raises(omml.Unconvertible):
        omml.display(latex, "1")


def test_every_built_in_equation_converts():
    lines = [row for method in built_in().values() for line in equations(method) for row in omml.rows(line)]
    assert len(lines) > 60 and all("=" in "".join(parsed(line).itertext()) or r"\le" in line for line in lines)
