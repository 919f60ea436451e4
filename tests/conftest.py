import io
import os
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis import settings

from beamproof.commands.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def table(self):
        assert self.status == 0, self.err
        return pd.read_csv(io.StringIO(self.out), dtype={"specimen": str})


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def study(tmp_path, cli):
    assert cli("init", tmp_path / "study").status == 0
    return tmp_path / "study"


@pytest.fixture(scope="session")
def databases():
    if "BEAMPROOF_DATABASES" not in os.environ:
        pytest.skip("set BEAMPROOF_DATABASES to the folder of the public databases")
    return Path(os.environ["BEAMPROOF_DATABASES"])
