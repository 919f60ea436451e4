"""Saved refits whose formula has changed since they were fitted."""

from collections.abc import Iterable
from pathlib import Path

from beamproof.analysis.verdicts.holdout import Overlap
from beamproof.methods.base import Method
from beamproof.study.layout import Layout


def outdated_refits(study: Path, methods: Iterable[Method]) -> list[Method]:
    """Those that no longer fit their own tests best. That shows any change that matters to the coefficients, whether
    in the formula, in a file that it reads, or in a new release."""
    found = []
    for method in methods:
        if method.refit and (tests := Layout(study).own_methods / method.refit.tests).is_file():
            overlap = Overlap(None, method, [tests])
            if not len(overlap.target.positions) or not overlap.fits_as_written():
                found.append(method)
    return found


def refit_warnings(outdated: Iterable[Method]) -> list[str]:
    return [
        f"warning: {method.id}: its coefficients are no longer the best fit to its tests, since they or the formula of "
        f"{method.base.id} have changed. Delete its file in methods/, and fit and save it again."
        for method in outdated
        if method.base
    ]
