"""What a subject owns, and what binds only beams. All values are generated."""

import pytest
from helpers import write

import beamproof
from beamproof.methods.catalogue import built_in
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.subjects import SUBJECTS


@beamproof.method("wall.mine", predicts="V_wall")
def wall(lw, tw, fc_cyl):
    return 0.4 * fc_cyl**0.5 * lw * tw


@beamproof.method("shear.stress", predicts="V_test")
def shear(b):
    return 400 * b


@beamproof.method("bond.constant", predicts="tau_test")
def bond(b):
    return b / 40


@beamproof.method("torsion.mine", predicts="T_test")
def torsion(b):
    return b**3


def statuses(table, method):
    return list(beamproof.evaluate(table, method)["status"])


def test_every_method_has_a_subject_that_owns_its_result():
    for method in built_in().values():
        assert method.predicts in [quantity.name for quantity in SUBJECTS[method.predicts].quantities]
    kinds = {result: QUANTITIES[result].kind for result in SUBJECTS}
    strengths = {result for result, kind in kinds.items() if not kind.is_before_failure}
    assert strengths == {"V_test", "M_u_test", "tau_test"}
    assert {result for result, kind in kinds.items() if kind.is_resistance} - strengths == {
        "M_cr_test",
        "V_cr_test",
        "M_y_test",
    }


def test_the_rules_for_beams_do_not_bind_a_declared_subject(tmp_path):
    write(tmp_path / "walls.yaml", "quantities: {lw: {unit: mm}, tw: {unit: mm}, V_wall: {unit: kN, measured: true}}")
    table = write(
        tmp_path / "walls.csv",
        "specimen,lw [mm],tw [mm],b [mm],bf [mm],hf [mm],fc_cyl [MPa],V_wall [kN],V_test [kN]\n"
        "W1,1200,100,100,300,120,30,290,290\nW2,1500,80,80,240,150,41,333,333\n",
    )
    assert statuses(table, wall) == ["ok", "ok"]
    assert statuses(table, shear) == ["outside_range", "outside_range"]


@pytest.fixture
def two_strengths(tmp_path):
    write(tmp_path / "t.yaml", "lower_bounds: [{specimen: G5, reason: the jack ran out}]")
    return write(
        tmp_path / "t.csv",
        "specimen,b [mm],V_test [kN],tau_test [MPa],failure_mode\n"
        "G1,200,90,5.1,shear\nG2,220,95,5.9,bond\nG3,240,>99,6.8,\nG4,260,120,>7,\nG5,280,130,8.4,\n",
    )


@pytest.mark.parametrize("read", [str, beamproof.read_table])
def test_a_lower_bound_belongs_to_a_result(two_strengths, read):
    assert statuses(read(two_strengths), shear) == ["ok", "lower_bound", "lower_bound", "ok", "lower_bound"]
    assert statuses(read(two_strengths), bond) == ["ok", "ok", "ok", "lower_bound", "lower_bound"]


def test_a_declared_result_takes_the_bounds_of_the_first_strength_and_gives_it_none(tmp_path):
    write(tmp_path / "t.yaml", "quantities: {T_test: {unit: kNm, measured: true}}")
    table = write(
        tmp_path / "t.csv",
        "specimen,b [mm],V_test [kN],T_test [kNm],failure_mode\nG1,200,90,8,flexure\nG2,220,95,>11,shear\n"
        "G3,240,99,14,shear\n",
    )
    assert statuses(table, torsion) == ["lower_bound", "lower_bound", "ok"]
    assert statuses(table, shear) == ["lower_bound", "ok", "ok"]
