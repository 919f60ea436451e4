from dataclasses import replace

import form_choice
import numpy as np
import pytest
import statsmodels.api as sm
from interval_coverage import COVERED, FALSE, trials
from known import scattered
from scipy import stats
from statsmodels.tools.numdiff import approx_hess

from beamproof.statistics import summary
from beamproof.statistics.clusters import choose_clusters, clusters_of
from beamproof.statistics.comparison import compare
from beamproof.statistics.crossvalidation import folds
from beamproof.statistics.design_values import design_values, fractile_factors
from beamproof.statistics.fitting import Problem, fit
from beamproof.statistics.trends import regression, split_scatter, trends


def singles(n):
    return clusters_of(np.arange(n), "specimen")


def problem(model, measured, start, loss="log", lower=-np.inf, censored=False):
    ones = np.ones(len(start))
    return Problem(
        model,
        measured,
        np.array(start, float),
        lower * ones,
        np.inf * ones,
        np.broadcast_to(censored, len(measured)),
        loss,
    )


def half_width(found):
    return (found.high - found.low) / 2


@pytest.fixture
def line():
    random = np.random.default_rng(0)
    design = np.column_stack([np.ones(60), random.normal(size=(60, 2))])
    return design, design @ [1, 0.3, -0.2] + random.normal(0, 0.1, 60)


def test_summary_by_hand():
    ratios = np.array([0.8, 1.0, 1.2, 1.4])
    found = summary.spread(ratios)._asdict() | summary.low_tail(ratios)._asdict()
    assert [found[name] for name in ("n", "mean", "sd", "cov", "share_unsafe")] == pytest.approx(
        [4, 1.1, 0.258199, 0.234726, 0.25], rel=1e-5
    )
    counts = [20, 115, 41, 39, 15]
    assert summary.low_tail(np.repeat([0.4, 0.7, 1.0, 1.5, 3.0], counts)).demerit * sum(counts) == pytest.approx(844)


def test_the_lognormal_check_and_the_fractile():
    quantiles = (np.arange(400) + 0.5) / 400
    ratios = stats.lognorm(0.2).ppf(quantiles)
    assert summary.lognormal_p(ratios) > 0.5 > 0.001 > summary.lognormal_p(0.1 + quantiles)
    assert summary.low_tail(ratios).fractile_5 == pytest.approx(np.exp(-1.645 * 0.2), rel=0.005)


def test_intervals_widen_when_series_differ():
    series = np.repeat(np.arange(8), 20)
    ratios = np.exp(np.linspace(-0.2, 0.2, 8)[series] + np.random.default_rng(0).normal(0, 0.02, 160))
    by_series, by_specimen = (
        summary.intervals(ratios, clusters, 0) for clusters in (clusters_of(series, "series"), singles(160))
    )
    assert by_specimen.mean_high - by_specimen.mean_low == pytest.approx(2 * 1.975 * stats.sem(ratios), rel=0.06)
    assert by_series.mean_high - by_series.mean_low > 4 * (by_specimen.mean_high - by_specimen.mean_low)
    assert [choose_clusters(labels, np.arange(160)).kind for labels in (series // 4, series * 0, series * 0 - 1)] == [
        "series",
        "specimen",
        "",
    ]


def test_pairing_tells_close_methods_apart_and_equal_ones_not():
    random = np.random.default_rng(0)
    noise, other = random.normal(0, 0.2, (2, 200))
    order, pairs = compare(
        {"wider": np.exp(1.05 * noise), "narrow": np.exp(noise), "other": np.exp(other * noise.std() / other.std())},
        singles(200),
    )
    verdicts = {frozenset((pair.first, pair.second)): pair.verdict for pair in pairs}
    assert order.index("narrow") < order.index("wider")
    assert verdicts[frozenset(("narrow", "wider"))] == "better"
    assert verdicts[frozenset(("narrow", "other"))] == "cannot be told apart"


@pytest.mark.parametrize("loss", ["log", "linear"])
def test_fits_agree_with_statsmodels(line, loss):
    design, y = line
    link = np.exp if loss == "log" else np.asarray
    ours, theirs = (
        fit(problem(lambda c: link(design @ c), link(y), [1, 1, 1], loss), singles(60)),
        sm.OLS(y, design).fit(),
    )
    np.testing.assert_allclose(ours.estimate, theirs.params, rtol=1e-6)
    np.testing.assert_allclose(ours.high, theirs.conf_int()[:, 1], rtol=1e-5)
    np.testing.assert_allclose([ours.R**2, ours.F], [theirs.rsquared, theirs.fvalue], rtol=1e-5)
    np.testing.assert_allclose(ours.cooks_distance, theirs.get_influence().cooks_distance[0], rtol=1e-3, atol=1e-8)


def test_cluster_intervals_equal_a_jackknife_done_the_long_way(line):
    design, y = line
    series = np.repeat(np.arange(6), 10)
    y = y + np.array([0.3, -0.2, 0.1, -0.4, 0.2, 0])[series]
    ours = fit(problem(lambda c: design @ c, y, [1, 1, 1], "linear"), clusters_of(series, "series"))
    shifts = (
        np.array([sm.OLS(y[series != g], design[series != g]).fit().params[0] for g in range(6)]) - ours.estimate[0]
    )
    assert half_width(ours)[0] == pytest.approx(stats.t.ppf(0.975, 5) * np.sqrt(5 / 6 * shifts @ shifts), rel=1e-4)


def test_no_cluster_straddles_a_fold():
    labels = np.random.default_rng(0).integers(300, size=1000)
    parts = folds(labels, np.full(1000, True), 100, 0)
    assert len(parts) == 10 and sum(len(set(labels[rows])) for rows in parts) == len(set(labels))
    assert (np.sum(parts, axis=0) == 1).all()


def test_the_robust_loss_agrees_with_statsmodels(line):
    design, y = line
    y = y + 2.0 * (np.arange(60) < 4)
    ours = fit(problem(lambda c: np.exp(design @ c), np.exp(y), [1, 1, 1], "robust"), singles(60))
    np.testing.assert_allclose(ours.estimate, sm.RLM(y, design).fit().params, atol=2e-3)


def test_the_censored_fit_agrees_with_scipy():
    strength = np.exp(np.random.default_rng(0).normal(1, 0.3, 300))
    censored, measured = strength > 3, np.minimum(strength, 3)
    ours = fit(problem(lambda c: np.full(300, c[0]), measured, [1], censored=censored), singles(300))
    location, _ = stats.norm.fit(stats.CensoredData.right_censored(np.log(measured), censored))
    assert ours.estimate[0] == pytest.approx(np.exp(location), rel=1e-3)
    assert abs(ours.estimate[0] - np.e) < half_width(ours)[0] < abs(measured[~censored].mean() - np.e)


@pytest.mark.parametrize("size", [1e-5, 1, 5e4])
def test_a_coefficient_that_starts_at_zero_is_found_whatever_its_size(size):
    x = np.linspace(1, 4, 30)
    ours = fit(problem(lambda c: c[0] * x + c[1] / size, 2 * x + 1, [1, 0]), singles(30))
    assert list(ours.estimate) == pytest.approx([2, size], rel=1e-4) and ours.identifiable.all()


def test_what_data_cannot_identify_has_no_interval(line):
    design, y = line
    x = np.exp(design[:, 1])
    ours = fit(problem(lambda c: c[0] * c[1] * x ** c[2] + 0 * c[3], np.exp(y), [1, 2, 1, 1]), singles(60))
    assert list(ours.identifiable) == list(np.isfinite(ours.low)) == [False, False, True, False]
    assert half_width(ours)[2] == pytest.approx(np.diff(sm.OLS(y, design[:, :2]).fit().conf_int()[1])[0] / 2, rel=1e-4)
    bounded = fit(problem(lambda c: np.exp(design @ c), np.exp(y), [1, 1, 1], lower=0), singles(60))
    assert list(bounded.at_bound) == list(np.isnan(bounded.low)) == [False, False, True]


def slope_and_interval(trend):
    return [trend.slope, trend.slope - trend.half_width, trend.slope + trend.half_width]


def test_trend_agrees_with_statsmodels(line):
    design, y = line
    ours, theirs = regression(np.exp(y), {"x": np.exp(design[:, 1])}, singles(60))["x"], sm.OLS(y, design[:, :2]).fit()
    assert slope_and_interval(ours) == pytest.approx([theirs.params[1], *theirs.conf_int()[1]])
    assert ours.strength == "strong" and not trends(np.exp(y), {"x": np.ones(60)}, np.zeros(60), np.arange(60))


def test_a_partial_trend_by_series_agrees_with_the_jackknife_of_statsmodels(line):
    design, y = line
    series = np.repeat(np.arange(6), 10)
    y = y + np.array([0.3, -0.2, 0.1, -0.4, 0.2, 0])[series] * design[:, 1]
    ours = trends(np.exp(y), {"x": np.exp(design[:, 1]), "z": np.exp(design[:, 2])}, series, np.arange(60))["x"]
    theirs = sm.OLS(y, design).fit(cov_type="cluster-crv3", cov_kwds={"groups": series}, use_t=True)
    assert slope_and_interval(ours) == pytest.approx([theirs.params[1], *theirs.conf_int()[1]])


@pytest.mark.parametrize("seed", range(5))
def test_inputs_that_follow_from_one_another_do_not_disturb_a_trend(seed):
    random = np.random.default_rng(seed)
    x, depth = random.uniform(1, 3, 40), random.uniform(400, 410, 40)
    ratios = x**0.3 * depth**2 * random.lognormal(0, 0.1, 40)
    inputs = {"x": x, "d": depth, "h": 1.1 * depth, "area": depth**2}
    ours = trends(ratios, inputs, np.zeros(40, int), np.arange(40))["x"]
    theirs = sm.OLS(np.log(ratios), np.log([np.full(40, np.e), x, depth]).T).fit()
    assert slope_and_interval(ours) == pytest.approx([theirs.params[1], *theirs.conf_int()[1]], rel=1e-6)


def test_a_linear_refit_is_exact_and_keeps_its_fixed_part_and_bounds(line):
    design, y = line
    linear = replace(problem(lambda c: design[:, :2] @ c - 0.2 * design[:, 2], y, [1, 1], "linear"), is_linear=True)
    slope, intercept, *_ = expected = stats.linregress(design[:, 1], y + 0.2 * design[:, 2])
    ours = fit(linear, singles(60))
    assert list(ours.estimate) == pytest.approx([intercept, slope], rel=1e-13)
    assert half_width(ours)[1] == pytest.approx(stats.t.ppf(0.975, 58) * expected.stderr)
    bounded = fit(replace(linear, lower=np.array([0, 0.5])), singles(60))
    assert list(bounded.estimate) == pytest.approx([np.mean(y - design[:, 1:] @ [0.5, -0.2]), 0.5])
    twice = replace(linear, model=lambda c: np.full(60, c[0] + 0.3 * c[1]))
    assert not fit(twice, singles(60)).identifiable.any()


def test_scatter_split_equals_the_analysis_of_variance():
    random = np.random.default_rng(0)
    logs = random.normal(0, 0.2, (30, 1)) + random.normal(0, 0.1, (30, 8))
    within = logs.var(axis=1, ddof=1).mean()
    ours = split_scatter(np.exp(logs.ravel()), clusters_of(np.repeat(np.arange(30), 8), "series"))
    assert [ours.sd_between**2, ours.sd_within**2] == pytest.approx(
        [logs.mean(axis=1).var(ddof=1) - within / 8, within], rel=0.01
    )


@pytest.mark.parametrize(
    ("n", "kn", "kdn"), [(4, 2.63, 11.40), (6, 2.18, 6.36), (10, 1.92, 4.51), (30, 1.73, 3.44), (500, 1.64, 3.04)]
)
def test_en1990_tables(n, kn, kdn):
    assert fractile_factors(n) == pytest.approx((kn, kdn), abs=0.03)


def test_en1990_by_hand():
    # s² = 0.005196; Vδ = 0.07218; Qδ, Qrt, Q = 0.07208, 0.09975, 0.12286; kn = 2.335, kd,n = 7.858
    found = design_values(np.array([100.0, 105, 110, 115, 120]), np.full(5, 100.0), 0.1)._asdict()
    names = ("b", "v_delta", "characteristic_factor", "design_factor", "partial_factor")
    assert [found[name] for name in names] == pytest.approx([1.1, 0.07218, 0.8660, 0.6122, 1.4146], rel=1e-3)


@pytest.mark.parametrize(("series", "case"), [(1, "labelled"), (3, "labelled"), (15, "labelled"), (4, "unlabelled")])
@pytest.mark.slow
def test_intervals_cover_the_truth_and_findings_are_seldom_false(series, case):
    outcomes = trials(120, series, case)
    shares = outcomes.mean()
    # The limits allow for so few trials. The benchmark makes 1,000.
    assert shares[list(COVERED)].min() >= 0.88 and shares[list(FALSE)].max() <= 0.10, shares
    assert outcomes.isna().mean(axis=None) < 0.1
    assert series not in (1, 15) or 0.92 <= shares[list(COVERED)].mean() <= 0.975, shares


def jackknife_the_long_way(statistic, series):
    sizes = np.bincount(series)
    shifts = np.array([statistic(series != label) for label in range(len(sizes))]) - statistic(series >= 0)
    return stats.t.ppf(0.975, sizes.sum() ** 2 / (sizes @ sizes) - 1) * np.sqrt((1 - 1 / len(sizes)) * shifts @ shifts)


def test_intervals_by_series_equal_a_jackknife_done_the_long_way():
    series, random = np.repeat(np.arange(4), [5, 10, 12, 25]), np.random.default_rng(0)
    first, second = np.exp(
        np.array([[0.3, -0.2, 0.1, 0], [0.6, 0.1, -0.5, 0]])[:, series] + random.normal(0, 0.03, (2, 52))
    )
    clusters = clusters_of(series, "series")
    found = summary.intervals(first, clusters, 0)
    half = jackknife_the_long_way(lambda rows: first[rows].mean(), series) / first.mean()
    assert [found.mean_low, found.mean_high] == pytest.approx(list(first.mean() * np.exp([-half, half])))
    (pair,) = compare({"first": first, "second": second}, clusters)[1]
    half = jackknife_the_long_way(
        lambda rows: stats.variation(second[rows], ddof=1) - stats.variation(first[rows], ddof=1), series
    )
    assert (pair.first, pair.ci_high - pair.cov_difference, pair.cov_difference - pair.ci_low) == (
        "first",
        pytest.approx(half),
        pytest.approx(half),
    )


@pytest.mark.parametrize("series", [3, 20])
def test_the_interval_of_the_cov_is_the_wider_of_the_jackknife_and_the_bootstrap_t(series):
    ratios, member = scattered(series, 6, seed=2)

    def log_cov_and_error(groups):
        """By the delta method: each series' influence, from a small change of its weight."""
        values = np.concatenate(groups)

        def log_cov(weights):
            mean = np.average(values, weights=weights)
            return np.log(np.average((values - mean) ** 2, weights=weights)) / 2 - np.log(mean)

        centre = log_cov(np.ones(len(values)))
        return centre, np.linalg.norm(
            [(log_cov(1 + 1e-6 * (member == label)) - centre) / 1e-6 for label in range(series)]
        )

    groups, random = ratios.reshape(series, 6), np.random.default_rng(5)
    centre, error = log_cov_and_error(groups)
    by_jackknife = jackknife_the_long_way(lambda rows: np.log(stats.variation(ratios[rows], ddof=1)), member)
    draws = [random.integers(series, size=series) for _ in range(1000 if series > 3 else 0)]
    t = [abs(value - centre) / own for value, own in (log_cov_and_error(groups[draw]) for draw in draws)]
    found = summary.intervals(ratios, clusters_of(member, "series"), 5)
    half = np.log(found.cov_high / stats.variation(ratios, ddof=1))
    if t:
        assert np.quantile(t, 0.95) * error > by_jackknife and half == pytest.approx(
            np.quantile(t, 0.95) * error, rel=1e-3
        )
    else:
        assert np.isnan(half) or half >= by_jackknife


def test_series_that_agree_by_chance_give_no_narrower_interval_than_single_tests():
    ratios = np.tile(np.linspace(0.8, 1.2, 10), 3)
    found = summary.intervals(ratios, clusters_of(np.repeat(range(3), 10), "series"), 0)
    assert np.log(found.mean_high) == pytest.approx(stats.t.ppf(0.975, 29) * stats.sem(ratios))


@pytest.mark.parametrize(("n", "characteristic", "design"), [(99, 0.67169, 0.47994), (100, 0.67713, 0.49581)])
def test_en1990_on_both_sides_of_a_hundred_tests(n, characteristic, design):
    # Qδ = 0.2, Qrt = 0.09975, Q = 0.22263. For 99 tests kn = 1.6689 and kd,n = 3.1915.
    logs = np.arange(n) - (n - 1) / 2
    ratios = np.exp(0.2 * logs / logs.std(ddof=1))
    found = design_values(ratios / ratios.mean(), np.ones(n), 0.1)
    assert (found.characteristic_factor, found.design_factor) == pytest.approx((characteristic, design), rel=2e-4)


def test_the_censored_interval_agrees_with_the_curvature_of_the_likelihood():
    logs = np.random.default_rng(3).normal(1, 0.3, 3000)
    censored, seen = logs > 0.85, np.minimum(logs, 0.85)
    ours = fit(problem(lambda c: np.full(3000, np.exp(c[0])), np.exp(seen), [1], censored=censored), singles(3000))

    def likelihood(p):
        return np.where(censored, stats.norm.logsf(seen, *p), stats.norm.logpdf(seen, *p)).sum()

    best = np.array(stats.norm.fit(stats.CensoredData.right_censored(seen, censored)))
    error = np.sqrt(np.linalg.inv(-approx_hess(best, likelihood))[0, 0])
    assert half_width(ours)[0] == pytest.approx(1.96 * error, rel=0.03)


def test_the_robust_interval_agrees_with_statsmodels():
    logs = 1 + 0.1 * np.random.default_rng(3).standard_t(3, 3000)
    ours = fit(problem(lambda c: np.full(3000, np.exp(c[0])), np.exp(logs), [1], "robust"), singles(3000))
    assert half_width(ours)[0] == pytest.approx(1.96 * sm.RLM(logs, np.ones(3000)).fit().bse[0], rel=0.03)


@pytest.mark.parametrize(("deviation", "wild"), [(0.48, []), (0.52, [100])])
def test_a_wild_test_makes_over_half_of_the_scatter(deviation, wild):
    assert summary.wild_tests(np.r_[np.tile([0.95, 1.05], 50), 1 + deviation]) == wild


def test_a_trend_with_an_input_below_one_is_a_power_law():
    steel = np.geomspace(0.005, 0.05, 40)
    found = regression(steel**0.3, {"rho": steel}, singles(40))["rho"]
    assert found.axis.is_logarithmic and found.slope == pytest.approx(0.3)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("seed", "between"), [(0, 0.2), (1, 0.05), (2, 0.0), (3, 0.0), (4, 2.0)])
def test_the_split_of_uneven_series_agrees_with_statsmodels(seed, between):
    random = np.random.default_rng(seed)
    series = np.repeat(np.arange(9), [1, 1, 2, 3, 5, 8, 13, 40, 90])
    logs = random.normal(0, between, 9)[series] + random.normal(0, 0.1, len(series))
    theirs = sm.MixedLM(logs, np.ones(len(logs)), series).fit(method="powell")
    expected = np.asarray(theirs.cov_re)[0, 0], theirs.scale
    ours = split_scatter(np.exp(logs), clusters_of(series, "series"))
    assert tuple(ours) == pytest.approx((*np.sqrt(expected), expected[0] / sum(expected)), rel=2e-3, abs=2e-4)


def test_series_without_scatter_of_their_own():
    means = np.array([0.8, 0.9, 1.0, 1.1, 1.3])
    split = split_scatter(np.repeat(means, 4), clusters_of(np.repeat(np.arange(5), 4), "series"))
    assert tuple(split) == pytest.approx((np.log(means).std(ddof=1), 0, 1))


@pytest.mark.slow
@pytest.mark.parametrize("series", [1, 3, 15])
def test_a_needless_term_is_seldom_chosen_and_a_real_one_seldom_dismissed(series):
    assert form_choice.trials(50, series, 0)["sized"] <= 0.08 and form_choice.trials(50, series, -0.25)["plain"] <= 0.1
