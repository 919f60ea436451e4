"""The table that every paper has: a row for each specimen, and each method's prediction and ratio."""

import numpy as np
import pandas as pd

from beamproof.analysis.prediction.evaluation import is_counted

KEYS = ["dataset", "quantity", "row"]
FIRST, LAST = ["dataset", "specimen", "series", "measured"], ["unit", "quantity", "row", "status", "bars"]


def by_specimen(predictions: pd.DataFrame) -> pd.DataFrame:
    """A specimen with two kinds of result has a row for each. A ratio stands only where it counts in the statistics."""
    has_result = predictions["measured"].notna()
    is_tested = has_result.groupby([predictions["dataset"], predictions["quantity"]]).transform("any")
    is_planned = ~has_result.groupby(predictions["dataset"]).transform("any")
    shown = predictions[is_tested | is_planned]
    shown = shown.assign(ratio=shown["ratio"].where(is_counted(shown)))
    specimen = shown.groupby(KEYS).ngroup()
    is_excluded = (shown["status"] == "excluded").groupby(specimen).transform("all")
    is_bound = (shown["status"] == "lower_bound").groupby(specimen).transform("any")
    status = np.select([is_excluded, is_bound], ["excluded", "lower_bound"], "")
    table = shown.assign(status=status).drop_duplicates(KEYS)
    table = table.sort_values(KEYS, kind="stable")
    computed = shown[shown["predicted"].notna()]
    wide = computed.pivot(index=KEYS, columns="method", values=["predicted", "ratio"])
    wide = wide.reindex(pd.MultiIndex.from_frame(table[KEYS]))
    columns = {
        f"{id} {kind}": wide[kind, id].to_numpy()
        for id in sorted(set(computed["method"]))
        for kind in ("predicted", "ratio")
    }
    return pd.DataFrame({**table[FIRST].to_dict("list"), **columns, **table[LAST].to_dict("list")})


def with_mean_and_cov(table: pd.DataFrame) -> pd.DataFrame:
    """Beneath the ratios, after an empty row, for each dataset, result and kind of bar."""
    rows: list[dict[str, object]] = [{}]
    for (dataset, quantity, bars), part in table.groupby(["dataset", "quantity", "bars"], sort=False):
        ratios = part.filter(regex=" ratio$")
        for title, values in {"mean": ratios.mean(), "CoV": ratios.std() / ratios.mean()}.items():
            if values.notna().any():
                rows.append({"dataset": dataset, "specimen": title, "quantity": quantity, "bars": bars, **values})
    return pd.concat([table, pd.DataFrame(rows)], ignore_index=True)


def along_its_curve(steps: pd.DataFrame) -> float:
    """A beam's mean ratio over its load steps."""
    return float(steps["ratio"].mean())
