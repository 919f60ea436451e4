"""How often new tests are said to change a conclusion, on generated tests: from the same truth, and from a weaker."""

from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import pandas as pd
from generated import generated_beams

from beamproof import method
from beamproof.analysis.changes.conclusions import CHANGED, STANDS
from beamproof.analysis.changes.recording import state_of
from beamproof.analysis.changes.since import Since
from beamproof.analysis.fitting.jobs import refit
from beamproof.analysis.fitting.trained import with_trained
from beamproof.analysis.pool.study_pools import pools_of
from beamproof.analysis.pool.tested import tested_in
from beamproof.analysis.prediction.evaluation import evaluate
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.storing import merge
from beamproof.analysis.verdicts.evidence import gather_evidence
from beamproof.analysis.verdicts.judge import judge
from beamproof.api.frames import from_frame
from beamproof.methods.catalogue import built_in
from beamproof.study.settings import Settings
from beamproof.study.training import source_of

CODES = ("shear.aci318_19", "shear.ec2_2004", "shear.zsutty")
# The earlier series and their size, and how many series or tests come.
CASES = {
    "2 more beams in a series of 14": (1, 14, 0, 2),
    "a series added to 6": (6, 20, 1, 0),
    "a series added to 25": (25, 20, 1, 0),
    "10 series added to 25": (25, 20, 10, 0),
}


@method("shear.generated", predicts="V_test", fit=True)
def fitted(b, d, fc_cyl, rho_v, fyv, *, k=0.2):
    return (k * fc_cyl**0.5 + rho_v * fyv) * b * d


def results(beams: pd.DataFrame) -> tuple:
    dataset = from_frame(beams)
    methods = with_trained({id: built_in()[id] for id in CODES} | {fitted.id: fitted}, None, [dataset])
    setup, sources = StudySetup(methods, Settings()), {fitted.id: source_of({}, methods[fitted.id], None)}
    tested = tested_in(pools_of([dataset], methods.values()), [(dataset, evaluate(dataset, methods.values())[0])])
    fits = refit(tested["V_test"], setup, sources)
    verdicts = fits | judge(tested["V_test"], setup, sources, fits)
    judged = tested["V_test"].judged_by(verdicts)
    return [dataset], {"V_test": judged}, merge([verdicts, gather_evidence(judged, setup, verdicts)]), setup


def trial(seed: int, case: str, strengths: tuple[float, ...] = (1, 0.7)) -> list[list[str]]:
    """The outcome of each conclusion, for new tests that are so many times as strong as the truth."""
    series, size, more_series, more_tests = CASES[case]
    beams = generated_beams((series + more_series) * size + more_tests, series + more_series, seed)
    is_new = (beams.index % (series + more_series) >= series) | (beams.index >= len(beams) - more_tests)
    before, outcomes = state_of(*results(beams[~is_new])), []
    for strength in strengths:
        now = beams.assign(**{"V_test [kN]": beams["V_test [kN]"].mask(is_new, beams["V_test [kN]"] * strength)})
        found = results(now)
        outcomes.append([one.outcome for one in Since(before, state_of(*found), *found).conclusions])
    return outcomes


if __name__ == "__main__":
    columns = "Conclusions | Some reads differently | Some is announced | Announced, of all | Some is, if 30 % weaker"
    print(f"| History | {columns} |\n" + "|---" * 6 + "|")
    for case in CASES:
        with ProcessPoolExecutor() as pool:
            same, weaker = zip(*pool.map(trial, range(100), repeat(case)), strict=True)
        count = sum(map(len, same))
        shares = [
            sum(bool(set(one) - {STANDS}) for one in same),
            sum(CHANGED in one for one in same),
            round(100 * sum(one.count(CHANGED) for one in same) / count, 1),
            sum(CHANGED in one for one in weaker),
        ]
        print(f"| {case} | {count / 100:.0f} | " + " | ".join(f"{share} %" for share in shares) + " |", flush=True)
