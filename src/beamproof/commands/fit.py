from argparse import Namespace

from beamproof.analysis.brief import Brief
from beamproof.analysis.refit import refit_dataset
from beamproof.analysis.tables import Tables
from beamproof.basics.errors import InputError
from beamproof.basics.files import copy_new
from beamproof.commands.shared import read, show, tell, tell_screening
from beamproof.methods.base import check_id
from beamproof.papers.additions import brief_with_papers
from beamproof.study.folder import Study, available_methods
from beamproof.study.settings import FitSettings, Settings


def save(arguments: Namespace, brief: Brief, request: FitSettings, tables: Tables, dataset: str) -> None:
    study, fits = Study(arguments.study or ".").require(), tables["fits"]
    check_id(arguments.save)
    if arguments.id in brief.regressions:
        raise InputError(f"{arguments.id} is a regression, not a method, so it cannot be saved as one.")
    if fits["estimate"].isna().any() or fits["note"].str.contains("not converged").any():
        raise InputError("The refit is not saved, since it has not settled every coefficient. Fix those with --fix.")
    path = study.folder / "methods" / f"{arguments.save.replace('.', '_')}.py"
    if arguments.save in study.all_methods or path.exists():
        raise InputError(f"The study already has {arguments.save}, and nothing is overwritten. Choose another id.")
    coefficients = request.fixed | dict(zip(fits["coefficient"], fits["estimate"].tolist(), strict=True))
    lines = [
        f"{arguments.save!r}",
        f"base={arguments.id!r}",
        f"coefficients={coefficients!r}",
        f"fitted_to={dataset!r}",
    ]
    copy_new(
        {
            path: (
                "from beamproof import refitted\n\nrefitted(\n" + "".join(f"    {line},\n" for line in lines) + ")\n"
            ).encode()
        }
    )
    tell(f"Saved {arguments.save} as {path}.")


def main(arguments: Namespace) -> None:
    dataset = read(arguments)
    options = {
        "method": arguments.id,
        "free": [name.strip() for names in arguments.free for name in names.split(",")],
        "fixed": dict(arguments.fix),
        "bounds": {name: ends.split(":") for name, ends in arguments.bounds},
    }
    options |= {key: getattr(arguments, key) for key in ("where", "in_range", "loss", "lower_bounds")}
    request = FitSettings.checked(options, "the options")
    seed = Study(arguments.study).settings.seed if arguments.study else 0
    brief = brief_with_papers(available_methods(arguments.study, dataset.quantities), Settings(seed=seed))
    tables = refit_dataset(dataset, brief, request)

    tell_screening(arguments.file.name, dataset.screening())
    about, validation = tables["fit_summary"].iloc[0], tables["crossvalidation"]
    if arguments.format == "table":
        show(tables["fits"][["coefficient", "published", "estimate", "ci_low", "ci_high", "note"]])
        print(
            f"\n95 % intervals by {about['intervals_by']}; R = {about['R']:.3f}"
            + (f"; F = {about['F']:.4g}" if about["F"] > 0 else "")
            + "\n"
        )
        show(validation[["scheme", "n", "mean", "cov", "mean_published", "cov_published", "note"]])
        if len(tables["influence"]):
            print("\nMost influential:")
            show(tables["influence"][["specimen", "row", "cooks_distance"]])
    else:
        show(tables["fits"], arguments.format)
        for row in validation.itertuples():
            tell(f"{row.scheme}: " + (row.note or f"n = {row.n}, mean = {row.mean:.3f}, CoV = {row.cov:.3f}"))
    if about["warnings"]:
        tell(f"warning: {about['warnings']}")
    if arguments.save:
        save(arguments, brief, request, tables, dataset.name)
