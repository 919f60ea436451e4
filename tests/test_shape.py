"""The tests of the package's shape that the import check cannot make."""

import ast
import re
from collections import Counter

from helpers import ROOT

from beamproof.papers.paper import all_papers
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.spellings import LANGUAGES, spelling

PACKAGE = ROOT / "src/beamproof"


def test_general_code_names_no_paper():
    authors = "|".join(paper.key.rstrip("0123456789") for paper in all_papers())
    named = re.compile(rf"\b({authors})(\d{{4}}| et al| and )|eq\.? ?12|truss.arch", re.IGNORECASE)
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).parts
        if not (parts[0] in ("papers", "methods") and len(parts) > 2 or path.name == "format1.py"):
            assert not named.search(path.read_text(encoding="utf-8")), path


def test_no_paper_imports_another():
    keys = {paper.key for paper in all_papers()}
    for key in keys:
        for path in (PACKAGE / "papers" / key).glob("*.py"):
            nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
            assert not any(f"papers.{other}" in module for other in keys - {key} for module in modules), path


def test_every_spelling_names_one_known_quantity():
    meanings = set()
    for language in LANGUAGES:
        assert {*language.get("headers", ()), *language["more_headers"]} <= set(QUANTITIES)
        for name, choices in (language.get("choices", {}) | language["choice_patterns"]).items():
            assert set(choices) <= set(QUANTITIES[name].choices)
        for section in ("headers", "unclear_headers", "more_headers", "more_unclear_headers"):
            meanings |= {(spelling(text), name) for name, texts in language.get(section, {}).items() for text in texts}
    assert max(Counter(text for text, _ in meanings).values()) == 1


def test_the_report_computes_no_statistics():
    computing = {"mean", "std", "var", "median", "quantile", "percentile", "polyfit", "corrcoef", "lstsq", "nanmean"}
    for path in (PACKAGE / "report/content").rglob("*.py"):
        calls = [
            node.func for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)
        ]
        assert not computing & {call.attr for call in calls if isinstance(call, ast.Attribute)}, path
