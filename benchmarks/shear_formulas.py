"""The tables of docs/shear-formulas.md, from a study that has run with the public databases.

python benchmarks/shear_formulas.py STUDY
"""

import sys
from pathlib import Path

import pandas as pd

from beamproof import get_method
from beamproof.analysis.pool.pooling import pool_of
from beamproof.analysis.pool.tested import Tested, with_excluded
from beamproof.analysis.prediction.evaluation import COUNTED, evaluate
from beamproof.screening.screen import read_dataset

DATABASES = ("megahed2024", "megahed2024_early", "feng2021")
SPANS = [0, 1, 1.5, 2, 2.5, 10]


def pooled_tests(study: Path, id: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each test, held out where the method has seen it: without the excluded rows, and with them."""
    datasets = [read_dataset(study / f"data/raw/{name}.xlsx") for name in DATABASES]
    parts = [(dataset, evaluate(dataset, [get_method(id)])[0]) for dataset in datasets]
    sample = Tested("V_test", pool_of(datasets), parts, pd.read_csv(study / "reports/tables/held_out.csv")).fair
    tests, also = (
        own.predictions.join(own.specimens[["a_d", "rho_v", "cluster"]], on="position")
        for own in (sample, with_excluded(sample, parts))
    )
    return tests[tests["status"].isin(COUNTED)], also[also["status"].isin(COUNTED)]


def figures(tests: pd.DataFrame) -> pd.Series:
    ratios = tests["ratio"]
    series, cov = tests["cluster"].nunique(), ratios.std() / ratios.mean()
    return pd.Series(
        {"n": len(ratios), "series": series, "mean": ratios.mean(), "cov": cov, "5 %": ratios.quantile(0.05)}
    )


def by_class(tests: pd.DataFrame) -> pd.DataFrame:
    classes = [tests["rho_v"].gt(0).rename("stirrups"), pd.cut(tests["a_d"].round(6), SPANS, right=False)]
    return tests.groupby(classes).apply(figures)


def main(study: Path) -> None:
    for title, tests in zip(
        ("as pooled", "with the excluded rows"), pooled_tests(study, "shear.arch_beam"), strict=True
    ):
        print(f"shear.arch_beam, {title}", by_class(tests).round(4), figures(tests).round(4), sep="\n")
        print(tests.groupby(tests["governs"].map(str)).apply(figures).round(4))
    for title, tests in zip(
        ("as pooled", "with the excluded rows"), pooled_tests(study, "shear.beamproof"), strict=True
    ):
        unseen = tests[~tests["seen"]]
        groups = {
            "in megahed2024_early": unseen[unseen["dataset"] == "megahed2024_early"],
            "without stirrups, a/d from 2": unseen.query("rho_v == 0 and a_d >= 2"),
            "within its range": unseen[unseen["status"] == "ok"],
        }
        print(f"shear.beamproof, unseen, {title}")
        print(pd.DataFrame({name: figures(group) for name, group in groups.items()}).T.round(4))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
