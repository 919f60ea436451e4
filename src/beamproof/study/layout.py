"""Where a study keeps what. It imports little, for the jobs that only draw or copy."""

from pathlib import Path

TRAINING = "training"  # the folder in methods/ for the tests behind saved refits


def visible_files(folder: Path) -> list[Path]:
    """Without hidden files and the lock files of Excel."""
    files = folder.iterdir() if folder.is_dir() else []
    return sorted(
        (path for path in files if path.is_file() and not path.name.startswith((".", "~$"))), key=lambda path: path.name
    )


class Layout:
    def __init__(self, folder: Path | str = ".") -> None:
        self.folder = Path(folder)
        self.raw = self.folder / "data" / "raw"
        self.processed = self.folder / "data" / "processed"
        self.reports = self.folder / "reports"
        self.own_methods = self.folder / "methods"
        self.baseline = self.folder / "baseline.json"
        self.last_state = self.processed / "history" / "last.json"
        self.previous_state = self.processed / "history" / "previous.json"
        self.settings_file = self.folder / "study.yaml"

    def method_files(self) -> list[Path]:
        return [path for path in visible_files(self.own_methods) if path.suffix == ".py"]

    def rule_files(self) -> list[Path]:
        """The user's own rules for Snakemake."""
        return [path for path in visible_files(self.folder / "rules") if path.suffix == ".smk"]

    def inputs(self) -> list[Path]:
        """Every file of the study that beamproof itself may read in a run."""
        folders = (self.raw, self.raw / "printed", self.own_methods / TRAINING)
        files = [*(path for folder in folders for path in visible_files(folder)), *self.method_files()]
        return files + [path for path in (self.settings_file, self.baseline) if path.is_file()]
