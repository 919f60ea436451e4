"""The catalogues are whole, our notes are said in the report's language, and a user's words stay as they are."""

import string

import catalogue
import pytest
from babel.messages.pofile import read_po
from helpers import write
from known import beams_with
from studies import Run, own

from beamproof.analysis.tables.words import UNSEEN_BY
from beamproof.basics.notes import Note, together
from beamproof.report import language
from beamproof.report.markup import plain
from beamproof.study.settings import CATALOGUES


@pytest.mark.parametrize("path", sorted(CATALOGUES.glob("*.po")), ids=lambda path: path.stem)
def test_no_sentence_is_missing(path):
    def fields(text):
        """With the format of each number. That of a list is its separator, which a language may change."""
        parts = string.Formatter().parse(text)
        return {(name, form if form.endswith(("f", "g")) else "") for _, name, form, _ in parts if name}

    with path.open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id]
    assert {entry.id for entry in entries if not entry.context} == set(catalogue.sentences())
    assert {entry.id for entry in entries if entry.context == language.SHIPPED} == set(catalogue.shipped())
    for entry in [entry for entry in entries if entry.context != language.LATEX]:
        assert entry.string and fields(entry.string) | {("why", "")} == fields(entry.id) | {("why", "")}, entry.id


def test_a_note_is_said_in_the_reports_language(tmp_path):
    names = Run(tmp_path, own("a", options="label='Mine'"), tests=beams_with([1, 2, 3])).results.names
    note = together(Note(UNSEEN_BY, method="shear.own_a"), Note("{quantity} is negative", quantity="rho_v"), "winner")
    assert plain(names.words(note)) == "on the tests that Mine has not seen; ρv is negative; winner"
    with language.speaking("zh"):
        assert plain(names.words(note)).endswith("为负值；winner")


@pytest.mark.parametrize("spoken", ["en", "zh"])
def test_a_users_words_stay_as_they_are(tmp_path, spoken):
    words = ["peak load: not reached", "a span of 12 ft; rho_v is negative", "shelf of 3 ft", "fy_over 12 ft"]
    description = f"""source: {words[2]}
exclusions: [{{row: 2, reason: '{words[0]}'}}]
constants: {{l0: {{value: 12, unit: ft, reason: '{words[1]}'}}}}"""
    write(tmp_path / "data/raw/tests.yaml", description)
    settings = f"{{language: {spoken}, length: full, methods: ['*.own_*'], subsets: {{{words[3]}: b > 0}}}}"
    run = Run(tmp_path, own("a"), settings, tests=beams_with([1, 2, 3, 2, 1]))
    cells = " ".join(cell for table in run.document.tables() for row in table.rows for cell in row) + run.text
    assert [text for text in [*words, "12 ft（" if spoken == "zh" else "12 ft ("] if text not in cells] == []


def test_english_needs_no_catalogue(tmp_path, monkeypatch):
    monkeypatch.setattr(language, "CATALOGUES", tmp_path / "none")
    language._catalogue.cache_clear()
    assert Run(tmp_path, own("a"), tests=beams_with([1, 2, 3])).document.tables()
