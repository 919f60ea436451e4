"""An equation says what its method computes."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from helpers import write

import beamproof
from beamproof.methods.catalogue import built_in
from beamproof.methods.typeset import equations
from beamproof.report.figures.equations import typeset
from beamproof.report.formats import omml


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        ("x = a - <k> b", "x = a + 0.015 b"),
        ("x = a + <k> b", "x = a - 0.015 b"),
        ("x = <k> b", "x = -0.015 b"),
        ("x = -<k> b", "x = 0.015 b"),
        ("x = a - <k>^2", "x = a - (-0.015)^2"),
        (r"x = a \cdot <k>", r"x = a \cdot (-0.015)"),
        ("x = 2<e> b + <e><e>", r"x = 2 \cdot 0.5 b + 0.5 \cdot 0.5"),
        ("x = <e>10^3 b^<e>", r"x = 0.5 \cdot 10^3 b^{0.5}"),
        ("x = b/<tiny> + <tiny>^2", r"x = b/(5 \cdot 10^{-5}) + (5 \cdot 10^{-5})^2"),
        ("x = <long> + <third>", "x = 1.23456 + 0.3333"),
    ],
)
def test_signs_in_equations(latex, expected):
    values = {"k": -0.015, "e": 0.5, "tiny": 5e-5, "long": 1.23456, "third": 1 / 3}
    method = replace(beamproof.get_method("shear.zsutty"), equation=(latex,), coefficients=values)
    assert equations(method) == [expected]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("return d * 2.5e-5 + 1e-7**b", [r"V = d \cdot 2.5 \cdot 10^{-5} + {\left(1 \cdot 10^{-7}\right)}^{b}"]),
        ("return K * np.cbrt(b) * abs(d)", [r"V = 0.9 \cdot \sqrt[3]{b} \cdot \left|d\right|"]),
        ("return np.sin(b)**2", [r"V = {\left(\mathrm{sin}\left(b\right)\right)}^{2}"]),
        ("fc = 2 * b; return fc + fc_prism", [r"{f_{c}}^{*} = 2 \cdot b", r"V = {f_{c}}^{*} + f_{c}"]),
        (
            "a_d = np.clip(a_d, None, 3); return a_d",
            [r"V = \mathrm{min}\left(a/d, 3\right)"],
        ),
        ("k = k * 2; return k * b", [r"k = 1.5 \cdot 2", r"V = k \cdot b"]),
        ("V = b; V *= 1 + d; return V", ["{V}^{*} = b", r"V = {V}^{*} \cdot \left(1 + d\right)"]),
        ("return np.where(a_d < 2, b, k)", [r"V = \begin{cases} b, & a/d < 2 \\ 1.5, & a/d \geq 2 \end{cases}"]),
        ("return helper(b)", []),
        ("return b.clip(1, 2)", []),
        ("return TABLE * b", []),
    ],
)
def test_equations_read_off_a_function(tmp_path, body, expected):
    head = "import numpy as np\nfrom beamproof import method\nK, TABLE, helper = 0.9, np.ones(1), np.sqrt\n"
    source = f"@method('shear.mine', predicts='V_test')\ndef mine(b, d, a_d, fc_prism, *, k=1.5):\n    {body}\n"
    write(tmp_path / "methods/mine.py", head + source)
    assert equations(beamproof.get_method("shear.mine", study=tmp_path)) == expected
    for line in expected:
        assert "<svg" in typeset(line)[0] and "\\" not in omml.display(line, "")


def test_every_equation_becomes_one_of_words():
    lines = [line for method in built_in().values() for line in equations(method)]
    for line in lines:
        xml = omml.display(line, "")
        assert "\\" not in xml and xml.count("<m:f>") == line.count(r"\frac"), line
        assert xml.count("<m:rad>") == line.count(r"\sqrt") and r"\text" not in line, line
        assert not re.search(r">[()\[\]]</m:t>", xml), line


def test_a_power_stands_on_its_whole_bracket():
    tree = ElementTree.fromstring(omml.display(r"x = 2 (a + (b - c)^3)^2", ""))
    powers = [["".join(part.itertext()) for part in power] for power in tree.findall(".//{*}sSup")]
    assert powers == [["a+b−c3", "2"], ["b−c", "3"]] and len(tree.findall(".//{*}d")) == 2


def test_chinese_in_an_equation_has_a_glyph_for_each_character():
    def outlines(latex):
        return set(re.findall(r' d="([^"]+)"', typeset(latex)[0]))

    assert len(outlines(r"\text{箍筋} 龄_{期}") - outlines("😀")) == 4
    assert [typeset(latex)[1] for latex in ("V_{箍筋}", "V_{😀}")] == ["", "😀"]


def test_latex_without_the_r_is_taken_as_typed():
    made = beamproof.method(
        "shear.slip", predicts="V_test", label="$\alpha\theta$ model", equation="V = \frac{\nu \rho}{\beta}\n\tb"
    )(lambda b: b)
    assert made.label == r"$\alpha\theta$ model" and made.equation == (r"V = \frac{\nu \rho}{\beta}" + "\n\tb",)
