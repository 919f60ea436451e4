"""The formulas that a run fits to one result, compared on the tests within the range of them all."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from beamproof.analysis.fitting.fit import Fit
from beamproof.analysis.fitting.tests import tests_of
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.tables.verdict_rows import FormRow
from beamproof.basics.notes import listing
from beamproof.methods.base import Method
from beamproof.statistics.clusters import choose_clusters
from beamproof.statistics.comparison import compare
from beamproof.statistics.forms import Form, choose_form
from beamproof.statistics.summary import cov, log_sd


def compare_forms(sample: Sample, methods: Mapping[str, Method]) -> Iterator[FormRow]:
    """`sample` has the held-out predictions. The simplest form comes first."""
    parts = {
        id: inside.set_index(sample.table["test"][inside["position"]])
        for id, part in sample.by_method.items()
        if methods[id].is_fitted_by_the_run and len(inside := part[part["status"] == "ok"])
    }
    if len(parts) < 2 or len(shared := reduce(np.intersect1d, [part.index for part in parts.values()])) < 2:
        return
    forms, fits = {}, dict[str, Fit]({id: methods[id].origin.fit for id in parts})
    for id, fit in fits.items():
        part, found = parts[id].loc[shared], fit.estimates
        problem = fit.formula.problem_on(tests_of(sample, fit.method, part))
        forms[id] = Form(replace(problem, start=found.estimate), found.low, found.high, part["ratio"].to_numpy())
    clusters = choose_clusters(*sample.groups(shared))
    outcomes = choose_form(forms, clusters)
    simplest, *others = outcomes
    pairs = compare({id: form.ratios for id, form in forms.items()}, clusters, [(simplest, id) for id in others])[1]
    differences = {id: pair.against(simplest) for id, pair in zip(others, pairs, strict=True)}
    for id, outcome in outcomes.items():
        row = FormRow(
            quantity=methods[id].predicts,
            method=id,
            coefficients=forms[id].size,
            n=sample.count(shared, methods[id].predicts),
            series=sample.count_series(shared),
            mean=forms[id].ratios.mean(),
            cov=cov(forms[id].ratios),
            verdict=outcome.verdict,
            beaten_by=outcome.beaten_by,
            log_sd=log_sd(forms[id].ratios),
            further=listing([fits[id].formula.free[index] for index in outcome.further]),
        )
        if id in differences:
            row.cov_difference, row.ci_low, row.ci_high = differences[id]
        yield row
