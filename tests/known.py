"""Generated tests whose ratios are chosen, so that every statistic of them is known beforehand."""

import numpy as np
import pandas as pd

import beamproof
from beamproof.analysis.fitting.jobs import refit
from beamproof.analysis.pool.pooling import pool_of
from beamproof.analysis.pool.tested import Tested
from beamproof.analysis.prediction.evaluation import evaluate
from beamproof.analysis.tables.storing import complete
from beamproof.analysis.verdicts.evidence import gather_evidence
from beamproof.analysis.verdicts.judge import judge
from beamproof.api.frames import from_frame
from beamproof.basics.frames import in_words
from beamproof.papers.additions import setup_with_papers
from beamproof.reading.dataset import SCREENING_COLUMNS
from beamproof.study.settings import Settings
from beamproof.vocabulary.quantities import QUANTITIES


@beamproof.method("shear.unit", predicts="V_test", valid={"d": (None, 600)}, free=[], independent=True)
def unit(b, d, *, k=1.0):
    """A shear stress of k MPa."""
    return k * b * d


def beams_with(ratios, series="Generated", name="G", **columns):
    """Beams on which `unit` has these ratios. Keywords are further columns, in N, mm and MPa."""
    count = len(ratios)
    values = {"b": 200.0 + 7 * (np.arange(count) % 41), "d": 400.0} | columns
    units = {name: quantity.unit for name, quantity in QUANTITIES.items()}
    headers = {"%": "{} [fraction]", "text": "{}"}
    table = {"specimen": [f"{name}{number}" for number in range(count)]}
    if series is not None:
        table["series"] = series if isinstance(series, str) else [f"Lab {label}" for label in series]
    table |= {headers.get(units[key], f"{{}} [{units[key]}]").format(key): value for key, value in values.items()}
    return pd.DataFrame(table | {"V_test [N]": np.asarray(ratios) * values["b"] * values["d"]})


def setup_of(methods, **settings):
    return setup_with_papers({method.id: method for method in methods}, Settings(**settings))


def evaluated(beams, methods=(unit,), name="generated"):
    dataset = from_frame(beams)
    dataset.name = name
    return dataset, evaluate(dataset, methods)[0]


def pooled(parts):
    return Tested(parts[0][1]["quantity"].iloc[0], pool_of([dataset for dataset, _ in parts]), parts)


def pool(parts):
    """The sample, and the findings on its repeats."""
    made = pool_of([dataset for dataset, _ in parts])
    return made.sample(parts), pd.DataFrame(made.repeats, columns=SCREENING_COLUMNS)


def analysed(beams, methods=(unit,), **settings):
    """The result tables of one dataset."""
    return analysed_pool([evaluated(beams, methods)], setup_of(methods, **settings))


def analysed_pool(parts, setup):
    tested = pooled(parts)
    fits = refit(tested, setup, {})
    verdicts = fits | judge(tested, setup, {}, fits)
    return worded(complete(verdicts | gather_evidence(tested.judged_by(fits), setup, verdicts), setup.tables))


def worded(tables):
    return {name: in_words(table) for name, table in tables.items()}


def one(table, **equal):
    """The only row with these values."""
    for column, value in equal.items():
        table = table[table[column] == value]
    assert len(table) == 1, f"{len(table)} rows have {equal}"
    return table.iloc[0]


def cov(values):
    return np.std(values, ddof=1) / np.mean(values)


def scattered(series, size, between=0.1, within=0.1, seed=0):
    """Lognormal ratios, and the series of each."""
    random, member = np.random.default_rng(seed), np.repeat(np.arange(series), size)
    return np.exp(random.normal(0, between, series)[member] + random.normal(0, within, len(member))), member


def generated_curves(exponent, factor=1.0):
    """Properties stand on each beam's first row only, as people write them."""
    rows = []
    for name, rho_v in (("C1", 0.003), ("C2", 0.005)):
        for step, F in enumerate(np.arange(0, 500e3 + 1, 50e3)):
            beam = {
                "b": 200,
                "h": 450,
                "d": 400,
                "l0": 1800,
                "fc_cyl": 30,
                "rho_l": 0.02,
                "rho_v": rho_v,
                "ft": 2.9,
                "Ec": 32e3,
            }
            delta = beamproof.get_method("deflection.zhang2016")(F=F, **beam, exponent=exponent) * factor
            units = {"fc_cyl": "MPa", "ft": "MPa", "Ec": "MPa", "rho_l": "-", "rho_v": "-"}
            first = {"specimen": name} | {f"{key} [{units.get(key, 'mm')}]": value for key, value in beam.items()}
            rows.append((first if step == 0 else {}) | {"F [N]": F, "delta_test [mm]": delta})
    return pd.DataFrame(rows)
