"""The tables of a refit. A constant fitted on the log scale is a geometric mean, so every figure is known."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from known import analysed, beams_with, cov, evaluated, one, pooled, scattered, setup_of, unit
from scipy import stats

import beamproof
from beamproof.analysis.fitting.jobs import refit


@beamproof.method("shear.power", predicts="V_test", equation=r"V = <k> f^{<p>} b d", valid={"fc_cyl": (None, 50)})
def power(b, d, fc_cyl, *, k=1.1, p=0.1):
    return k * (fc_cyl / 30) ** p * b * d


def left_out(ratios, groups):
    return np.array([ratio / stats.gmean(ratios[groups != group]) for ratio, group in zip(ratios, groups, strict=True)])


def test_each_scheme_holds_out_what_it_names():
    ratios, series = scattered(4, 5, between=0.3)
    table = beamproof.fit(unit, beams_with(ratios, series)).crossvalidation
    expected = {
        "in_sample": (ratios / stats.gmean(ratios), np.nan),
        "by_series": (left_out(ratios, series), 4),
    }
    assert list(table["scheme"]) == list(expected)
    for scheme, (held, folds) in expected.items():
        row = one(table, scheme=scheme, fit="shear.unit", dataset="table", n=20, quantity="V_test")
        assert row[["mean", "cov", "folds", "mean_published", "cov_published"]].tolist() == pytest.approx(
            [held.mean(), cov(held), folds, ratios.mean(), cov(ratios)], rel=1e-5, nan_ok=True
        )


def test_every_table_of_a_refit_against_statsmodels():
    fc = np.linspace(20, 80, 30)
    ratios = 1.3 * (fc / 30) ** 0.4 * scattered(1, 30)[0]
    ratios[[3, 28]] *= [1.35, 0.65]
    refit = beamproof.fit(power, beams_with(ratios, fc_cyl=fc), name="mine", in_range=False)
    theirs = sm.OLS(np.log(ratios), sm.add_constant(np.log(fc / 30))).fit()
    labels = {"fit": "mine", "dataset": "table"}
    k, p = (
        one(refit.coefficients, **labels, coefficient=name, method="shear.power", quantity="V_test", note="")
        for name in "kp"
    )
    assert k[["published", "estimate"]].tolist() == pytest.approx([1.1, np.exp(theirs.params[0])], rel=1e-5)
    assert p[["published", "estimate", "ci_low", "ci_high"]].tolist() == pytest.approx(
        [0.1, theirs.params[1], *theirs.conf_int()[1]], rel=1e-4
    )
    matrix = theirs.cov_params()
    assert one(refit.correlations, **labels, first="k", second="p")["correlation"] == pytest.approx(
        matrix[0, 1] / theirs.bse.prod(), rel=1e-4
    )

    distances = pd.Series(theirs.get_influence().cooks_distance[0]).sort_values(ascending=False)
    large = distances[distances > 4 / 30]
    assert len(large) > 1 and list(refit.influence["cooks_distance"]) == pytest.approx(list(large), rel=1e-3)
    assert refit.influence.drop(columns="cooks_distance").to_numpy().tolist() == [
        ["mine", "table", f"G{i}", "table", i + 2, "all"] for i in large.index
    ]

    about = one(
        refit.summary,
        **labels,
        n=30,
        lower_bounds=0,
        loss="log",
        where="",
        fixed="",
        intervals_by="specimen",
        method="shear.power",
        quantity="V_test",
    )
    size = np.log(beams_with(ratios)["b [mm]"] * 400)
    measured = np.log(ratios) + size
    assert about["R"] == pytest.approx(np.corrcoef(measured, theirs.fittedvalues + size)[0, 1], rel=1e-6)
    assert about["F"] == pytest.approx((measured.var(ddof=0) * 30 / theirs.ssr - 1) * 28, rel=1e-5)
    assert about["equation"] == f"V = {k['estimate']:.4g} f^{{{p['estimate']:.4g}}} b d"


def test_options_choose_the_tests_and_are_recorded():
    fc, ratios = np.linspace(20, 80, 13), scattered(1, 13)[0]
    refit = beamproof.fit(power, beams_with(ratios, fc_cyl=fc), where="fc_cyl > 22", in_range=True, fixed={"p": 0.5})
    assert one(refit.coefficients)["estimate"] == pytest.approx(stats.gmean((ratios / (fc / 30) ** 0.5)[1:7]), rel=1e-5)
    about = one(refit.summary, n=6, where="fc_cyl > 22 and within the method's range", fixed="p = 0.5")
    assert np.isnan(about["F"]) and "f^{0.5}" in about["equation"]


def test_lower_bounds_enter_the_fit_but_not_its_mean():
    ratios = scattered(1, 12)[0]
    censored = np.arange(12) < 4
    refit = beamproof.fit(
        unit, beams_with(ratios, failure_mode=np.where(censored, "flexure", "shear")), lower_bounds=True
    )
    location, _ = stats.norm.fit(stats.CensoredData.right_censored(np.log(ratios), censored))
    assert one(refit.summary)[["n", "lower_bounds"]].tolist() == [8, 4]
    assert one(refit.crossvalidation, scheme="in_sample", n=8)[["mean", "mean_published"]].tolist() == pytest.approx(
        [ratios[4:].mean() / np.exp(location), ratios[4:].mean()], rel=1e-3
    )


@pytest.mark.parametrize(("series", "size", "warned"), [(5, 2, False), (9, 1, True), (10, 1, False)])
def test_five_tests_for_each_coefficient(series, size, warned):
    ratios, member = scattered(series, size, 0, 0.01)
    fc = np.linspace(20, 80, len(ratios))
    warnings = one(beamproof.fit(power, beams_with(ratios * fc**0.5, member, fc_cyl=fc), in_range=False).summary)[
        "warnings"
    ]
    warnings, _, outside = warnings.rpartition("; ")
    assert outside == f"{series * size // 2} of its tests lie outside the method's range"
    assert warnings == (
        "too few tests for a reliable fit: 9 in 9 independent group(s), for 2 coefficient(s)" if warned else ""
    )


def test_a_fit_needs_two_tests_more_than_coefficients():
    def tables(n):
        return analysed(beams_with(np.linspace(1, 1.5, n), fc_cyl=np.linspace(20, 50, n)), [power])

    reason = "too few tests: 2 coefficient(s) need at least 4, and there are 3"
    assert tables(3)["fits"][["coefficient", "published", "note"]].to_numpy().tolist() == [
        ["k", 1.1, reason],
        ["p", 0.1, reason],
    ]
    assert one(tables(3)["fit_summary"])["warnings"] == reason and tables(4)["fits"]["estimate"].notna().all()


def test_a_held_out_prediction_below_zero_gives_no_figure():
    @beamproof.method("shear.line", predicts="V_test")
    def line(b, d, fc_cyl, *, k=2.0, slope=-0.001):
        return (k + slope * fc_cyl) * b * d

    table = beamproof.fit(
        line, beams_with([2, 1.8, 1.6, 1.4, 1.2, 1], fc_cyl=[20, 22, 24, 26, 28, 100])
    ).crossvalidation
    row = one(table, scheme="by_specimen", note="1 prediction(s) are not positive, so the refit does not hold")
    assert np.isnan(row["mean"]) and np.isnan(row["cov"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"free": ["k"], "fixed": {"k": 1}}, "cannot also be free"),
        ({"fixed": {"k": 1, "p": 0}}, "no coefficient left"),
        ({"lower_bounds": True, "loss": "robust"}, "need the loss 'log'"),
        ({"bounds": {"k": (1, 1)}}, "lower bound of 'k' must be below"),
        ({"where": "fc_cly > 1"}, "Did you mean 'fc_cyl'"),
    ],
)
def test_requests_that_cannot_be_met(options, message):
    with pytest.raises(beamproof.InputError, match=message):
        beamproof.fit(power, beams_with(np.linspace(1, 2, 9), fc_cyl=np.linspace(20, 50, 9)), **options)


def test_the_settings_choose_which_refits_are_made_where():
    fits = [
        {"method": "shear.power", "fixed": {"p": 0}},
        {"method": "shear.unit", "name": "pooled", "datasets": ["all"]},
        {"method": "shear.unit", "name": "here", "datasets": ["generated"]},
    ]
    ratios = scattered(1, 12)[0]
    beams, more = beams_with(ratios[:8], fc_cyl=30), beams_with(ratios[8:], "Other", "H", fc_cyl=50)

    def estimates(tables):
        return tables["fits"].set_index("fit")["estimate"].to_dict()

    assert estimates(analysed(beams, [unit, power], fits=fits)) == pytest.approx(
        dict.fromkeys(["shear.power", "here", "pooled"], stats.gmean(ratios[:8]))
    )
    parts, setup = (
        [evaluated(beams, [unit, power]), evaluated(more, [unit, power], "more")],
        setup_of([unit, power], fits=fits),
    )
    assert estimates(refit(pooled(parts), setup, {})) == pytest.approx(
        {"shear.power": stats.gmean(ratios), "pooled": stats.gmean(ratios), "here": stats.gmean(ratios[:8])}
    )
