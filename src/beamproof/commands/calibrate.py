from argparse import Namespace

from beamproof.analysis.calibration.on_request import calibrate_on_request, settings_with
from beamproof.analysis.study_setup import basis_of
from beamproof.analysis.tables.words import EVERY_RATIO
from beamproof.commands.given_tests import given_tests
from beamproof.commands.shared import show, tell
from beamproof.methods.catalogue import find
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import Study

SUMMARY = ["subset", "n", "series", "factor", "factor_low", "factor_high", "design_over_tested", "governs"]
TAIL = ["subset", "factor", "lowest_ratio", "lowest_expected", "lowest_sds", "n_below", "n_expected"]


def main(arguments: Namespace) -> None:
    pool, setup = given_tests(arguments)
    method, study = find(arguments.id, setup.methods), Study(arguments.study) if arguments.study else None
    members = read_dataset(arguments.members) if arguments.members else None
    for message in members.provenance.messages() if members else []:
        tell(message)
    options = {"basis": arguments.basis, "factor": arguments.factor}
    table = calibrate_on_request(pool, arguments.file, method, setup.methods, study, options, members)
    overall = table[table["load_ratio"] == EVERY_RATIO]
    basis = basis_of(settings_with(study, options).calibration)
    tell(
        f"Basis {table['basis'].iloc[0]}, assumed: "
        + ", ".join(f"{name} = {value:g}" for name, value in basis._asdict().items())
        + "."
    )
    tell(
        "The factor multiplies the method at nominal strengths, their 5 % fractiles, without material factors. It "
        "leaves out the load effect's model and a second variable load."
    )
    for row in overall[overall["note"] != ""].itertuples():
        tell(f"{row.subset}: {row.note}.")
    if arguments.format != "table":
        show(table, arguments.format)
    elif len(found := overall[overall["factor"].notna()]):
        show(found[SUMMARY])
        for row in found.itertuples():
            follows = f"; θ follows {row.follows}" if row.follows else ""
            print(f"{row.subset}: the tests span {row.span}{follows}.")
        print("\nThe factor under a heavier imposed load (mean 1.10·Qk, CoV 0.20), and without the doubtful tests")
        show(found[["subset", "factor", "factor_heavier_load", "factor_without_doubtful"]])
        print(
            "\nBy load ratio Qk/(Gk + Qk): the factor for the target, and the members' mean and lowest β at at_factor"
        )
        each = table[table["load_ratio"] != EVERY_RATIO]
        show(each[["subset", "load_ratio", "factor", "at_factor", "beta", "beta_min", "governs"]])
        print("\nThe lowest tests against the lognormal tail, and the tests below their design value at that factor")
        show(found[TAIL])
