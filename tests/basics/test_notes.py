import pickle

import numpy as np
import pandas as pd

from beamproof.basics.frames import in_words, load_table, noted, save_table
from beamproof.basics.notes import Note, note_in, parts, together

OUTSIDE = "outside: {names: and } by {share:.1f} %"


def test_a_note_is_worded_from_its_fields():
    note = Note(OUTSIDE, names=["a {b}", Note("row {row}", row=np.int64(3))], share=np.float64(12.345))
    assert str(note) == "outside: a {b} and row 3 by 12.3 %"
    assert pickle.loads(pickle.dumps(note)) is note
    assert str(Note("{x}", x=1)) == "1" and str(Note("{x}", x=1.0)) == "1.0"


def test_a_users_words_are_never_taken_for_a_note():
    real = Note(OUTSIDE, names=["a"], share=1)
    both = together(str(real), "", "x; y")
    assert parts(both) == (str(real), "x; y") and note_in(both, OUTSIDE) is None
    assert note_in(together(both, Note("since {why}", why=real)), OUTSIDE) is real


def test_a_stored_table_keeps_its_notes_and_its_texts(tmp_path):
    cells = [Note(OUTSIDE, names=["甲"], share=2), "", '{"note": ["x", {}]}', None]
    save_table(pd.DataFrame({"note": cells, "name": list("abcd")}), tmp_path / "t.parquet", about=[cells[0]])
    table, about = load_table(tmp_path / "t.parquet")
    assert table["note"].tolist() == cells and about == [cells[0]]
    assert noted(table["note"], OUTSIDE).tolist() == [True, False, False, False]
    assert in_words(table)["note"].tolist()[:3] == ["outside: 甲 by 2.0 %", "", cells[2]]
