"""The slips of a student: each is asked about, or its doubt comes with the answer."""

import shutil
from datetime import time

import pandas as pd
import pytest
from helpers import command, result, write
from sheets import CASES
from studies import Run
from workbooks import BEAMS, FORMULA, cell, filled, table_of

from beamproof.basics.errors import InputError
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import Study

SETTINGS = "methods: ['*.gb50010_2010', '*.aci318_19']"


def curves(shares):
    return [
        {"specimen": beam["specimen"], "F": share * beam["P_symmetric"], "delta_test": 12 * share}
        for beam in BEAMS
        for share in shares
    ]


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ({"a_d": 4}, r"this a/d means d = 200 mm, but the section gives about 259 mm"),
        ({"a_d": 4.5, "bars": None, "As [mm2]": 402}, "d = 177.8 mm, but the section gives about 275 mm"),
        ({"fc_cube": 29, "fc_prism": 38}, "fc_prism cannot be more than fc_cube"),
        ({"fc_cube": 30, "fc_cyl": 38}, "fc_cyl cannot be more than fc_cube"),
        ({"P_cr": 100, "P_y": 25}, "P_cr cannot be more than P_y"),
        ({"P_cr": 25, "M_cr_test": 20}, "it should be about P_cr·a/2"),
    ],
)
def test_a_cell_that_another_speaks_against(tmp_path, slip, said):
    with pytest.raises(InputError, match=rf"cell [A-Z]+3: .*{said}"):
        read_dataset(filled(tmp_path, [BEAMS[0] | {"a_d [-]": None} | slip, *BEAMS[1:]], [], []))


def test_a_rounded_ratio_leaves_the_depth_alone(tmp_path):
    table = table_of(filled(tmp_path, [BEAMS[0] | {"a_d [-]": 3}], [], []))
    assert (table["d"][0], table["a_d"][0]) == (300 - 25 - 8 - 16 / 2, 3)


def test_a_mean_width_above_the_greatest(tmp_path):
    steps = [{"specimen": "L1", "F": 80, "w_max_test": 0.1, "w_mean_test": 0.16}]
    with pytest.raises(InputError, match="'Load steps', cell E3: w_mean_test cannot be more than w_max_test"):
        read_dataset(filled(tmp_path, steps=steps))


def test_the_total_load_as_the_shear_force(tmp_path):
    # Mn is about 402·450·240 = 43 kN·m, which a shear force of 54 kN reaches.
    beams = [beam | {"P_symmetric": None, "V_test": 100, "fyv": 300, "failure_mode": "shear"} for beam in BEAMS]
    with pytest.raises(InputError, match=r"'V_test \[kN\]': with these values 6 of 6 beams pass"):
        read_dataset(filled(tmp_path, beams, [], [], subject="shear"))
    filled(tmp_path, [beam | {"P_symmetric": 200} for beam in beams], [], [], subject="shear")
    assert "total load may have been given as the shear force" in Run(tmp_path, settings=SETTINGS).terminal


def test_the_shear_force_as_the_total_load(tmp_path):
    beam = {"fyv": 300, "failure_mode": "shear", "bars": "3C22", "stirrups": "A6@200(2)"}
    filled(tmp_path, [one | beam | {"P_symmetric": 70 + n} for n, one in enumerate(BEAMS)], [], [], subject="shear")
    assert "shear force may have been given as the total load" in Run(tmp_path, settings=SETTINGS).terminal


def test_what_a_lightly_reinforced_beam_really_gives_is_read(tmp_path):
    beam = BEAMS[0] | {"bars": "2C8", "P_cr": 30, "P_y": 25, "P_symmetric": None, "M_u_test": 17}  # Mn = 11.7
    assert table_of(filled(tmp_path, [beam], [], []))["M_u_test"][0] == 17e6


def test_a_loggers_noise_about_zero(tmp_path):
    steps = [{"specimen": "L1", "F": F, "delta_test": delta} for F, delta in [(-0.05, -0.01), (30, 2), (90, 7)]]
    assert table_of(filled(tmp_path, steps=steps))["F"][2] == 0
    with pytest.raises(InputError, match="cell B3: it must be above zero"):
        read_dataset(filled(tmp_path, steps=[steps[0] | {"F": -30}, *steps[1:]]))


def test_a_clock_time_is_no_number_of_hours(tmp_path):
    with pytest.raises(InputError, match="is no number"):
        read_dataset(filled(tmp_path, [BEAMS[0] | {"fire [h]": time(1, 30)}], [], []))


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("study.yaml", "subsets: {much: r > 50}"),
        ("study.yaml", "subsets: {light: 0 < rho_v < 0.15}"),
        ("data/raw/tests.yaml", "exclusions: [{where: r > 50, reason: generated}]"),
    ],
)
def test_a_limit_in_percent_without_its_sign(tmp_path, file, text):
    path = filled(tmp_path)
    write(tmp_path / file, text)
    with pytest.raises(InputError, match=r"Did you mean (50|0.15)%"):
        Study(tmp_path).check()
        read_dataset(path)


def test_a_text_is_compared_in_any_letter_case(tmp_path):
    path = filled(tmp_path)
    write(path.with_suffix(".yaml"), """exclusions: [{where: 'specimen = "l5 "', reason: generated}]""")
    table = table_of(path)
    assert list(table["specimen"][table["excluded"] != ""]) == ["L5"]


def test_the_load_at_one_of_two_points(tmp_path):
    with pytest.raises(InputError, match="'Load steps', cell B2: every curve ends at about half"):
        read_dataset(filled(tmp_path, steps=curves([0.1, 0.3, 0.5])))
    confirmed = [*curves([0.1, 0.3, 0.5]), {"specimen": "L0", "F": 120}]
    assert len(table_of(filled(tmp_path, steps=confirmed))["row"]) == 6 + 19


def shown_as_percent(sheet):
    for row in range(3, 9):
        cell(sheet, "r", row).number_format = "0%"


@pytest.mark.parametrize(
    ("step", "edit", "largest", "doubt"),
    [
        (0.2, None, 0.01, "0 % to 1 %"),
        (0.5, shown_as_percent, 2.5, ""),
        (0.002, shown_as_percent, 0.01, ""),
        (20, shown_as_percent, 100, "0 % to 10000 %"),
        (14, None, 0.7, ""),
    ],
)
def test_a_percentage_is_read_as_its_cell_shows(tmp_path, step, edit, largest, doubt):
    path = filled(tmp_path, [beam | {"r": step * n} for n, beam in enumerate(BEAMS)], [], [], edit)
    dataset = read_dataset(path)
    assert (dataset.specimens["r"].max(), len(dataset.provenance.doubts)) == (largest, bool(doubt))
    assert not doubt or doubt in Run(tmp_path, settings=SETTINGS).terminal


def test_a_formula_in_kn_m(tmp_path):
    formula = {"formula": "k*As*fy*d/10^6", "fit": "k=0.9", "predicts": "M_u_test"}
    filled(tmp_path, formulas=[FORMULA | formula, FORMULA | {"label": "Sound"}])
    said = Run(tmp_path, settings="methods: ['own.*']").terminal
    assert "Mine: with its starting values it gives about 1,000,000 times too little" in said
    assert said.count("too little") == 1


def test_a_formula_whose_names_excel_took_for_cells(tmp_path):
    filled(tmp_path, formulas=[FORMULA | {"formula": "=flexure.gb50010_2010*(K1-K2*LOG10(b))"}])
    with pytest.raises(InputError, match="'Formulas', cell B3: the spreadsheet took this") as error:
        Study(tmp_path).check()
    assert str(error.value).count("cell ") == 1


def test_a_copy_of_the_workbook_is_named_and_another_students_is_not(tmp_path):
    corrected = [BEAMS[0] | {"P_symmetric": 125, "fc_cube": 33}, *BEAMS[1:]]
    shutil.copy(filled(tmp_path / "copy", corrected), filled(tmp_path).with_name("tests (1).xlsx"))
    with pytest.raises(InputError, match=r"tests \(1\).xlsx and tests.xlsx hold the same specimens"):
        Study(tmp_path).check()
    doubled = [beam | {"P_symmetric": 2 * beam["P_symmetric"]} for beam in BEAMS]
    shutil.copy(filled(tmp_path / "copy", doubled, formulas=[]), tmp_path / "data/raw/tests (1).xlsx")
    with pytest.raises(InputError, match="hold the same specimens"):
        Study(tmp_path).check()
    others = [beam | {"fy": 460, "P_symmetric": beam["P_symmetric"] + 1} for beam in BEAMS]  # of the same concrete
    shutil.copy(filled(tmp_path / "copy", others, formulas=[]), tmp_path / "data/raw/tests (1).xlsx")
    Study(tmp_path).check()
    assert len(Study(tmp_path).tables()) == 2


def test_libreoffices_merged_cells_and_errors():
    assert pd.Series(table_of(CASES / "workbooks/merged_series.ods")["series"]).value_counts().tolist() == [10, 10]
    with pytest.raises(InputError, match="(?s)cell M3: the cell shows an error.*cell P4: the cell shows an error"):
        read_dataset(CASES / "workbooks/error_cell.xls")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method", "n"), [("shear", "shear.gb50010_2010", 15), ("bending", "flexure.aci318_19", 12)]
)
def test_the_sample_theses(tmp_path, name, method, n):
    (tmp_path / "data/raw").mkdir(parents=True)
    shutil.copy(CASES / f"workbooks/thesis_{name}.xlsx", tmp_path / "data/raw/tests.xlsx")
    assert "Check" not in command("run", tmp_path, "--", "tables", "latex").stdout
    assert result(tmp_path, "summary").query("subset == 'all' and method == @method")["n"].max() == n
