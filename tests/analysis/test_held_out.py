"""A fitted method is never judged on its own training tests."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import RAW, write
from known import beams_with, cov, generated_curves, one, scattered
from scipy import stats
from studies import Run, own

from beamproof.basics.files import checksum
from beamproof.reading import public

RATIOS, SERIES = scattered(6, 5, between=0.2)
TRAINING = beams_with(RATIOS, SERIES, fc_cyl=30)
FRESH_RATIOS = 1.4 * scattered(1, 7, seed=1)[0]
FRESH = beams_with(FRESH_RATIOS, "Fresh", "F", fc_cyl=40)
HELD_OUT = np.array([ratio / stats.gmean(RATIOS[label != SERIES]) for ratio, label in zip(RATIOS, SERIES, strict=True)])
K = stats.gmean(RATIOS)
FITTED = own("fitted", "k * b * d", options="fitted_to='training'", coefficients=f"k={K}")


def figures(row):
    return row[["n", "mean", "cov"]].tolist()


def of(ratios):
    return pytest.approx([len(ratios), np.mean(ratios), cov(ratios)], rel=1e-5)


def test_training_tests_are_held_out_by_series_in_whichever_dataset_they_stand(tmp_path):
    copies = TRAINING.head(10).assign(specimen=[f"Renamed {number}" for number in range(10)], series="Survey")
    run = Run(tmp_path, FITTED, training=TRAINING, other=pd.concat([copies, FRESH]))
    assert figures(one(run["ranking"], kind="class")) == of([*HELD_OUT, *FRESH_RATIOS / K])
    unseen = run["summary"].query("subset == 'unseen'")
    assert (
        list(unseen["dataset"]) == ["other", "all"]
        and [figures(row) for _, row in unseen.iterrows()] == [of(FRESH_RATIOS / K)] * 2
    )
    assert figures(one(run["summary"], dataset="all", subset="all")) == of(np.r_[RATIOS, FRESH_RATIOS] / K)
    assert "quote overview.csv" in one(run["summary"], dataset="all", subset="all")["note"]
    assert one(run["training"]).tolist()[:10] == [
        "shear.own_fitted",
        "training",
        "the dataset's name",
        30,
        7,
        "series",
        "no",
        "every test of the table training.csv is taken as a training test",
        "V_test",
        1,
    ]
    first = one(
        run["held_out"],
        dataset="other",
        specimen="Renamed 0",
        row=2,
        method="shear.own_fitted",
        held_out_by="series",
        quantity="V_test",
    )
    assert first[["ratio", "predicted"]].tolist() == pytest.approx(
        [HELD_OUT[0], 80 * RATIOS[0] / HELD_OUT[0]], rel=1e-5
    )
    assert (
        "On the 7 tests in its range that it has not seen, shear.own_fitted has mean "
        f"{FRESH_RATIOS.mean() / K:.2f}" in run.findings
    )
    assert run.shown("shear_comparison")["Formula"][0] == "shear.own_fitted †"


def test_each_database_is_left_out_with_its_copies(tmp_path):
    run = Run(tmp_path, FITTED, training=TRAINING, other=pd.concat([TRAINING.head(10), FRESH]))
    first, second = (
        one(
            run["left_out"],
            fit="shear.own_fitted",
            method="shear.own_fitted",
            left_out=name,
            quantity="V_test",
            note="",
        )
        for name in ("training", "other")
    )
    assert (first["n_fitted"], figures(first)) == (7, of(RATIOS / stats.gmean(FRESH_RATIOS)))
    assert (second["n_fitted"], figures(second)) == (
        20,
        of(np.r_[RATIOS[:10], FRESH_RATIOS] / stats.gmean(RATIOS[10:])),
    )


def test_a_formula_that_has_learnt_its_tests_by_heart_does_not_win(tmp_path):
    """It has a factor for each series, which it tells by the concrete."""
    ratios, series = scattered(6, 8, between=0.3, within=0.02)
    factors = ", ".join(f"k{label}={stats.gmean(ratios[series == label])}" for label in range(6))
    learnt = own(
        "learnt",
        "np.choose((fc_cyl - 30).astype(int), [k0, k1, k2, k3, k4, k5], mode='clip') * b * d",
        "b, d, fc_cyl",
        "fitted_to='training'",
        factors,
    )
    run = Run(tmp_path, learnt + own("plain"), training=beams_with(ratios, series, fc_cyl=30 + series))
    assert one(run["ranking"], dataset="all", subset="all", rank=1)["method"] == "shear.own_learnt"
    assert one(run["overview"], method="shear.own_learnt")["standing"] == "may have seen the tests"
    assert run["calibration"].query("method == 'shear.own_learnt'")["factor"].isna().all()


def test_a_saved_refit_knows_its_tests_when_their_table_is_renamed_and_grows(tmp_path, cli):
    write(
        tmp_path / "methods/own.py", "from beamproof import method\n" + own("base", "k * b * d", coefficients="k=1.0")
    )
    table = write(tmp_path / "data/raw/first.csv", pd.concat([TRAINING, FRESH.head(3)]).to_csv(index=False))
    assert (
        cli(
            "fit", "shear.own_base", table, "--where", "fc_cyl < 35", "--study", tmp_path, "--save", "shear.own_saved"
        ).status
        == 0
    )
    table.unlink()
    corrected = pd.concat([FRESH, TRAINING])
    corrected.loc[corrected["specimen"] == "G0", "fc_cyl [MPa]"] = 38
    run = Run(tmp_path, own("base", "k * b * d", coefficients="k=1.0"), renamed=corrected)
    assert figures(one(run["ranking"], kind="class", method="shear.own_saved")) == of(
        [*HELD_OUT, *FRESH_RATIOS / stats.gmean(RATIOS)]
    )
    assert one(run["training"])[["known_by", "n_seen", "n_unseen", "flattered", "note"]].tolist() == [
        "the tests themselves",
        30,
        7,
        "no",
        "",
    ]


@pytest.mark.parametrize(("fitted_to", "verdict"), [("", "winner"), ("fitted_to='elsewhere'", "no winner")])
def test_a_method_whose_training_tests_are_unknown_is_marked_and_does_not_win(tmp_path, fitted_to, verdict):
    ratios, series = scattered(10, 5, 0.02, 0.02)
    beams = beams_with(ratios, series, fy=500 * scattered(10, 5, 0, 0.3, seed=1)[0])
    run = Run(tmp_path, own("good", options=fitted_to) + own("poor", "b * d * fy / 500", "b, d, fy"), tests=beams)
    assert one(run["ranking"], kind="class", method="shear.own_good")["verdict"] == verdict
    assert "unseen" not in set(run["summary"]["subset"])
    if fitted_to:
        assert one(run["training"])[["known_by", "flattered"]].tolist() == ["unknown", "unknown"]
        assert "fitted to elsewhere, which the study lacks" in run.findings
        assert run.shown("shear_comparison")["Formula"][0] == "shear.own_good ‡"


@pytest.mark.parametrize(
    ("coefficients", "flattered", "unseen"), [({"k": 1.4}, "yes", []), ({"k": 1.4, "p": 0.1}, "no", [30, 30])]
)
def test_coefficients_kept_from_an_earlier_fit_have_seen_its_tests(tmp_path, coefficients, flattered, unseen):
    base = own("base", "k * b * d * (b / 300)**p", options="fitted_to='training'", coefficients="k=1.0, p=0.1")
    saved = f"refitted('shear.own_saved', base='shear.own_base', coefficients={coefficients}, fitted_to='fresh')"
    run = Run(
        tmp_path,
        base + saved,
        "methods: ['*.own_*']\nfits: [{method: shear.own_base, free: [k]}]",
        training=TRAINING,
        fresh=FRESH,
    )
    about = one(run["training"], method="shear.own_saved", flattered=flattered)
    assert ("p: held at values that were fitted to some of these tests" in about["note"]) == (flattered == "yes")
    assert list(run["summary"].query("subset == 'unseen' and method == 'shear.own_saved'")["n"]) == unseen
    assert (
        one(run["crossvalidation"], fit="shear.own_base", dataset="all", scheme="by_series")["note"]
        == "p: held at values fitted to training, which may include the held-out ones"
    )


def test_the_papers_beams_are_known_under_any_name_and_others_are_not(tmp_path):
    for name in ("renamed", "db"):
        write(tmp_path / f"data/raw/{name}.yaml", (RAW / "db.yaml").read_text(encoding="utf-8"))
    papers = pd.read_csv(RAW / "db.csv")
    generated = papers.assign(specimen=[f"Generated {number}" for number in range(9)])
    for column in papers.filter(regex="fc_cube|M_cr"):
        generated[column] *= 1.2
    run = Run(tmp_path, settings="methods: [cracking.wang1990]", renamed=papers, db=generated)
    assert set(run["held_out"]["dataset"]) == {"renamed"} and cov(run["held_out"]["ratio"]) == pytest.approx(
        0.154, abs=6e-4
    )
    assert one(run["summary"], dataset="all", subset="unseen")["n"] == 9


def test_a_users_subset_named_unseen_keeps_its_meaning(tmp_path):
    run = Run(tmp_path, FITTED, "methods: ['*.own_*']\nsubsets: {unseen: b < 220}", training=TRAINING, other=FRESH)
    assert one(run["summary"], dataset="all", subset="unseen")["n"] == 6 and "never seen" not in run.findings


def test_a_database_that_is_left_out_is_judged_on_its_own_values(tmp_path):
    plates = own("plates", "k * b * d * w_load / 100", "b, d, w_load=50", "fitted_to='training'", "k=1.0")
    run = Run(tmp_path, plates, training=TRAINING.assign(**{"w_load [mm]": 100}), other=TRAINING.head(10))
    assert figures(one(run["left_out"], left_out="other")) == of(2 * RATIOS[:10] / stats.gmean(RATIOS[10:]))
    assert one(run["left_out"], left_out="training")[["n_fitted", "note"]].tolist() == [
        0,
        "too few tests are left to fit to",
    ]


def test_every_coefficient_of_a_fitted_method_is_held_out_whatever_is_free(tmp_path):
    method = own("fitted", "k * c * b * d", options="fitted_to='training', free=[]", coefficients=f"k=1.0, c={K}")
    assert figures(one(Run(tmp_path, method, training=TRAINING)["ranking"], kind="class")) == of(HELD_OUT)


def test_an_assumed_width_does_not_hide_the_papers_beams(tmp_path):
    write(tmp_path / "data/raw/mine.yaml", "ignore: [side length aL, top bar yield]")
    beams = pd.read_csv(RAW / "db.csv").assign(**{"specimen": range(9), "b [mm]": 120})
    assert one(Run(tmp_path, settings="methods: [cracking.wang1990]", mine=beams)["training"])["n_seen"] == 9


def test_a_curve_is_seen_at_any_load(tmp_path):
    curves = generated_curves(2.5, 1.05)
    later = curves.assign(**{"F [N]": 0.93 * curves["F [N]"], "delta_test [mm]": 0.9 * curves["delta_test [mm]"]})
    saved = (
        "refitted('deflection.own_saved', base='deflection.zhang2016', coefficients={'exponent': 2.4}, "
        "fitted_to='curves')"
    )
    run = Run(tmp_path, saved, "methods: [deflection.own_saved]\ndatasets: [later]", curves=curves, later=later)
    assert one(run["training"])[["n_seen", "n_unseen"]].tolist() == [2, 0]


@pytest.mark.parametrize(("present", "flattered"), [(("first", "second"), "no"), (("first",), "unknown")])
def test_a_method_that_was_fitted_to_several_public_databases(tmp_path, monkeypatch, present, flattered):
    halves = {"first": TRAINING.head(20), "second": TRAINING.tail(15)}  # they share a series
    for name, half in halves.items():
        digest = checksum(write(tmp_path / f"{name}.csv", half.to_csv(index=False)))
        download = {"repository": "owner/name", "commit": "abc", "file": "t.csv", "sha256": digest}
        monkeypatch.setitem(
            public.DESCRIPTIONS, name, write(tmp_path / f"{name}.yaml", json.dumps({"download": download}))
        )
    method = own("fitted", "k * b * d", options="fitted_to='first, second'", coefficients=f"k={K}")
    run = Run(tmp_path, method, fresh=FRESH, **{f"my_{name}": halves[name] for name in present})
    about = one(run["training"])
    assert about["flattered"] == flattered
    if flattered == "no":
        assert [about["n_seen"], about["n_unseen"]] == [30, 7]
        row = one(run["overview"], subset="all")
        assert figures(row) == of(np.r_[HELD_OUT, FRESH_RATIOS / K])
    else:
        assert "fitted to second, which the study lacks" in about["note"]


def test_a_refit_that_goes_negative_on_the_others_gives_no_figure(tmp_path):
    depth = 300.0 + 20 * SERIES
    training = beams_with(2 - depth / 300, SERIES, d=depth)  # the line through these reaches zero at d = 600
    deep = beams_with([0.5, 0.6, 0.55], "Deep", "D", d=900.0)
    line = own("line", "(k - c * d / 300) * b * d", options="fitted_to='training'", coefficients="k=1.0, c=0.1")
    row = one(Run(tmp_path / "apart", line, training=training, deep=deep)["left_out"], left_out="deep")
    assert np.isnan(row["mean"]) and "not positive" in row["note"]
    line = line.replace("fitted_to='training'", "fit=True")
    run = Run(tmp_path / "together", line, training=pd.concat([training, deep]))
    assert run["held_out"]["ratio"].isna().all() and "33 of its training tests cannot" in one(run["training"])["note"]
