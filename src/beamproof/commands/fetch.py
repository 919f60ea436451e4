import logging
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path

from beamproof.basics.errors import InputError, explain_os_error, raise_together, suggestion
from beamproof.basics.files import checksum, copy_new
from beamproof.reading.description import Description, Download, description_path
from beamproof.reading.public import DESCRIPTIONS
from beamproof.study.folder import Study

PAUSES = (0, 1, 3)  # seconds before each attempt
HOST = "https://raw.githubusercontent.com"


def from_folder(download: Download, name: str, folder: Path) -> bytes:
    for path in (
        folder / download.file,
        folder / Path(download.file).name,
        folder / f"{name}{Path(download.file).suffix}",
    ):
        if path.is_file():
            if checksum(path) != download.sha256:
                raise InputError(
                    f"{path}: its checksum is not that of the pinned file. Download it again, and do not save it from "
                    "Excel."
                )
            return path.read_bytes()
    raise InputError(f"{folder} has no {download.file}. Download it from {address(download, HOST)}")


def address(download: Download, host: str) -> str:
    return f"{host.rstrip('/')}/{download.repository}/{download.commit}/{download.file}"


def from_network(download: Download, host: str) -> bytes:
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)
    url = address(download, host)
    for pause in PAUSES:
        time.sleep(pause)
        with tempfile.TemporaryDirectory() as folder:
            try:
                return Path(
                    pooch.retrieve(url, f"sha256:{download.sha256}", path=folder, progressbar=True)
                ).read_bytes()
            except (OSError, ValueError) as error:
                cause = "its checksum is not that of the pinned file" if "hash" in str(error) else str(error)
                if _is_final(error):
                    break
    raise InputError(
        f"{url} could not be downloaded: {cause}. Try again, or get the file another way and use --from FOLDER."
    )


def _is_final(error: Exception) -> bool:
    """A refusal is. A dropped connection, a cut-off file and a busy server may pass."""
    status = getattr(getattr(error, "response", None), "status_code", None)
    return status is not None and status < 500 and status not in (408, 429)


def download_of(name: str) -> Download:
    download = Description.load(DESCRIPTIONS[name]).download
    assert download, "every shipped description has its address"
    return download


def install(study: Study, name: str, folder: Path | None, host: str) -> str:
    download = download_of(name)
    table, files = study.raw / f"{name}{Path(download.file).suffix}", {}
    if not description_path(table):
        files[table.with_suffix(".yaml")] = DESCRIPTIONS[name].read_bytes()
    present = study.all_tables().get(name)
    if present is None:
        files[table] = from_folder(download, name, folder) if folder else from_network(download, host)
    elif checksum(present) != download.sha256:
        raise InputError(f"{present} is not the pinned file, and nothing is overwritten. Rename it, and fetch again.")
    copy_new(files)
    return f"{name}: {'installed' if files else 'already there'}, checksum verified"


def main(arguments: Namespace) -> None:
    study, problems = Study(arguments.study).require(), []
    for name in set(arguments.names) - set(DESCRIPTIONS):
        raise InputError(
            f"There is no database '{name}'.{suggestion(name, DESCRIPTIONS)} There are: {', '.join(DESCRIPTIONS)}."
        )
    for name in arguments.names or [name for name in DESCRIPTIONS if not download_of(name).by_name_only]:
        try:
            print(install(study, name, arguments.folder, arguments.mirror or HOST), file=sys.stderr)
        except InputError as error:
            problems.append(f"{name}: {error}")
        except OSError as error:
            problems.append(f"{name}: {explain_os_error(error)}")
    raise_together(problems)
    print("Next: beamproof run", file=sys.stderr)
