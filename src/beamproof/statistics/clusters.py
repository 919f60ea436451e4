"""Groups of tests that are not independent, and what they do to the uncertainty of an estimate."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

RESAMPLES = 1000


class Clusters(NamedTuple):
    codes: np.ndarray  # 0 to size − 1, for each test
    size: int
    kind: str  # "series" or "specimen"; "" where the series are unknown, so that no interval can be made

    @property
    def t_95(self) -> float:
        """Student's t for the effective number of clusters, (Σn)²/Σn², which is small where a few hold most tests."""
        counts = np.bincount(self.codes)
        return t_95(max(counts.sum() ** 2 / (counts @ counts) - 1, 1))


def clusters_of(labels: np.ndarray, kind: str) -> Clusters:
    unique, codes = np.unique(labels, return_inverse=True)
    return Clusters(codes, len(unique), kind)


def choose_clusters(series: np.ndarray, specimens: np.ndarray) -> Clusters:
    """Series, however few; within a single one, specimens. A negative series stands for tests of unknown series."""
    by_series = clusters_of(series, "series")
    if by_series.size > 1:
        return by_series
    return clusters_of(specimens, "" if (series < 0).all() else "specimen")


def singles(count: int) -> Clusters:
    return Clusters(np.arange(count), count, "specimen")


def t_95(degrees_of_freedom: float) -> float:
    return float(scipy.special.stdtrit(degrees_of_freedom, 0.975))


@lru_cache(maxsize=2)
def _draws(size: int, seed: int) -> np.ndarray:
    """How often each cluster is drawn in each resample."""
    drawn = np.random.default_rng(seed).integers(size, size=(RESAMPLES, size))
    drawn += size * np.arange(RESAMPLES)[:, None]
    return np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape).astype(float)


def _cluster_sums(values: np.ndarray, clusters: Clusters) -> list[np.ndarray]:
    """For each cluster: its size, and the sums of the deviations from the overall mean and of their squares."""
    deviations = values - values.mean()
    return [np.bincount(clusters.codes, part, clusters.size) for part in (None, deviations, deviations**2)]


def mean_and_sd_without_each(values: np.ndarray, clusters: Clusters) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the SD without each cluster in turn."""
    n, total, squares = (sums.sum() - sums for sums in _cluster_sums(values, clusters))
    with np.errstate(all="ignore"):
        sd = np.sqrt(np.maximum(squares - total**2 / n, 0) / (n - 1))
        return values.mean() + total / n, np.where(n > 1, sd, np.nan)


def log_cov_margin(values: np.ndarray, clusters: Clusters, seed: int) -> float:
    """Half a 95 % interval on ln(CoV), by the symmetric bootstrap-t: its plain standard error covers too little.

    Whole clusters are resampled. Each resample gives t = |its ln(CoV) − the sample's|/(its standard error), by the
    delta method. The margin is the 95 % point of t times the sample's standard error. SciPy has no bootstrap-t.
    """
    sums = np.column_stack(_cluster_sums(values, clusters))
    weights = np.vstack([np.ones(clusters.size), _draws(clusters.size, seed)])  # the sample itself comes first
    n, total, squares = (weights @ sums).T
    with np.errstate(all="ignore"):
        shift = total / n
        mean, variance = values.mean() + shift, squares / n - shift**2
        log_cov = np.log(variance) / 2 - np.log(mean)
        # A cluster's influence on ln(CoV) is linear in its three sums, with these factors.
        factors = np.column_stack(
            [(shift**2 / variance - 1) / 2 + shift / mean, -shift / variance - 1 / mean, 0.5 / variance]
        )
        products = (weights @ outer(sums).reshape(-1, 9)).reshape(-1, 3, 3)
        error = np.sqrt(np.einsum("ri,rij,rj->r", factors, products, factors)) / n
        t = np.abs(log_cov[1:] - log_cov[0]) / error[1:]
    return float(np.quantile(t[np.isfinite(t)], 0.95) * error[0]) if np.isfinite(t).any() else 0.0


class Jackknife:
    """Half a 95 % interval, from how far an estimate moves without each cluster.

    With G clusters and these moves δ, it is t·√((G − 1)/G · Σδ²).
    A few clusters may agree by chance, so it is never less than for independent tests.
    """

    def __init__(self, clusters: Clusters) -> None:
        self.groupings = (clusters, singles(len(clusters.codes)))
        self._factors = np.array([groups.t_95 * (1 - 1 / groups.size) ** 0.5 for groups in self.groupings])

    def margin(self, shifts: Iterable[np.ndarray]) -> float:
        """From the shifts for each of the `groupings`."""
        return float((self._factors * [np.sqrt(own @ own) for own in shifts]).max())


def _sum_without_each(per_test: np.ndarray, clusters: Clusters) -> np.ndarray:
    own = np.zeros((clusters.size, *per_test.shape[1:]))
    np.add.at(own, clusters.codes, per_test)
    return own.sum(axis=0) - own


def deletion_shifts(information: np.ndarray, scores: np.ndarray, clusters: Clusters) -> np.ndarray:
    """How far the estimates would move without each cluster, from each test's information (n, p, p) and score.

    It is one Newton step, (information of the others)⁻¹·(score of the cluster), which is exact for a linear model.
    """
    pull = scores.sum(axis=0) - _sum_without_each(scores, clusters)
    return np.einsum(
        "gij,gj->gi", np.linalg.pinv(_sum_without_each(information, clusters), rcond=1e-12, hermitian=True), pull
    )


def undetermined(information: np.ndarray) -> np.ndarray:
    """Which estimates an information matrix, or each of a stack of them, leaves open."""
    kept = np.linalg.pinv(information, rcond=1e-10, hermitian=True) @ information
    return np.diagonal(kept, axis1=-2, axis2=-1) < 1 - 1e-4


def covariance(
    information: np.ndarray, scores: np.ndarray, variance: float, degrees: int, clusters: Clusters
) -> tuple[np.ndarray, np.ndarray]:
    """The covariance of estimates, and the half-width of their 95 % intervals. `degrees` are those of `variance`.

    For independent tests it is the classical one. For clusters it is the jackknife over them (CR3), but no interval
    is narrower than the classical. An estimate that one cluster alone determines has none.

    classical = σ²·(JᵀJ)⁻¹, and jackknife = (G − 1)/G · Σ δ·δᵀ, where δ is the move without each of the G clusters.
    statsmodels, which the tests compare with, has CR3 for linear models only, and without these two safeguards.
    """
    n, p = scores.shape
    classical = variance * np.linalg.pinv(information.sum(axis=0), rcond=1e-12, hermitian=True)
    half_width = t_95(degrees) * np.sqrt(np.abs(np.diag(classical)))
    if not clusters.kind:
        return classical, np.full(p, np.nan)
    if clusters.size == 1 or (clusters.size == n and clusters.kind == "specimen"):
        return classical, half_width
    shifts = deletion_shifts(information, scores, clusters)
    jackknife = shifts.T @ shifts * (clusters.size - 1) / clusters.size
    half_width = np.maximum(half_width, clusters.t_95 * np.sqrt(np.diag(jackknife)))
    return jackknife, np.where(undetermined(_sum_without_each(information, clusters)).any(axis=0), np.nan, half_width)


def outer(rows: np.ndarray) -> np.ndarray:
    return rows[:, :, None] * rows[:, None, :]
