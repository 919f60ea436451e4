import hashlib
import json
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
from generated import generated_beams
from helpers import MINE, RAW, contents, write

import beamproof
from beamproof.commands import fetch

UNCLEAR = "试件编号,b,h0,a,fc,ρs,fyv,P\nG1,200,400,1200,37.5,0.3,400,360\n"
ANSWERS = [
    "--units",
    "si",
    "--column",
    "fc_cube=fc",
    "--column",
    "rho_v=ρs",
    "--unit",
    "rho_v=%",
    "--column",
    "P_symmetric=P",
]


def test_evaluate_in_each_format(cli):
    table = cli("evaluate", RAW / "db.csv", "--method", "cracking.wang1990", "--format", "csv").table
    assert list(table)[:10] == [
        "dataset",
        "specimen",
        "series",
        "method",
        "predicted",
        "measured",
        "unit",
        "ratio",
        "status",
        "note",
    ]
    assert (table["measured"][0], table["unit"][0]) == (31.9, "kN·m")
    records = json.loads(cli("evaluate", RAW / "db.csv", "--method", "shear.shi2013", "--format", "json").out)
    assert (records[0]["status"], records[0]["predicted"], records[0]["note"]) == (
        "missing_input",
        None,
        "missing: a, rho_v, fyv",
    )
    assert "cracking.wang1990 " in cli("evaluate", RAW / "db.csv").out
    assert "Did you mean 'shear.shi2013'" in cli("evaluate", RAW / "db.csv", "--method", "shear.shi2031").err


def test_a_method_for_point_loads_is_flagged_under_uniform_load(cli, tmp_path):
    beams = generated_beams(1).drop(columns="a [mm]").assign(**{"loading": "UDL", "l0 [mm]": 6000})
    table = cli("evaluate", write(tmp_path / "t.csv", beams.to_csv(index=False)), "--format", "csv").table.set_index(
        "method"
    )
    assert "point loads" in table.loc["shear.zsutty", "note"] and table.loc["shear.gb50010_2010", "status"] == "ok"


def test_explain_shows_each_step(cli):
    out = cli("explain", RAW / "db.csv", "DB-2", "--method", "cracking.wang1990").out
    for text in (
        "row 3",
        "assumed: 150 mm (inferred",
        "measured: column B",
        "derived: 10⁵/",
        "fc_cube",
        "γ",
        "regression (eq. 13)",
        "30.73",
    ):
        assert text in out
    assert "Did you mean 'DB-2'" in cli("explain", RAW / "db.csv", "db-2", "--method", "cracking.wang1990").err


def test_init_never_overwrites(cli, study):
    before = contents(study)
    assert cli("init", study).status == 1 and contents(study) == before
    assert "no study" in cli("run", study / "methods").err


def test_the_example_formula_works_once_uncommented(cli, study):
    lines = (study / "methods/example.py").read_text(encoding="utf-8").splitlines()
    write(study / "methods/example.py", "\n".join(line[2:] for line in lines[4:]))
    assert "k = 0.17 (refitted)" in cli("methods", "shear.mine", "--study", study).out


def test_add_asks_then_stores_the_file_unchanged(cli, study, tmp_path):
    table, before = write(tmp_path / "我的 tests.csv", UNCLEAR, "gbk"), contents(study)
    refused = cli("add", table, "--study", study)
    assert refused.status == 1 and refused.err.count("Say which") == 3 and contents(study) == before

    assert "fc_cube" in cli("add", table, "--study", study, *ANSWERS).out
    stored = study / "data/raw" / table.name
    assert stored.read_bytes() == table.read_bytes() and "format: 1" in stored.with_suffix(".yaml").read_text(
        encoding="utf-8"
    )
    row = cli("evaluate", stored, "--method", "shear.aci318_08", "--format", "csv").table.iloc[0]
    assert (row["predicted"], row["measured"]) == pytest.approx((170.49, 180), rel=1e-4)

    before = contents(study)
    assert "nothing is overwritten" in cli("add", table, "--study", study, *ANSWERS).err and contents(study) == before
    assert cli("add", table, "--study", study, "--name", "../out", *ANSWERS).status == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("fc_cyl", "fc_cly", "shear.mine (methods/mine.py, line 3): 'fc_cly' is no quantity. Did you mean 'fc_cyl'?"),
        ("fyv", "V_test", "takes the test result 'V_test'"),
        ('"V_test"', '"b"', "no test result"),
        ("* b * d", "* b * depth", "shear.mine failed (methods/mine.py, line 6): NameError"),
        ("* b * d", "* b * min(d, 500)", "use np.where"),
        ("* b * d", "* b *", "methods/mine.py, line 6: SyntaxError"),
        ("* b * d", "* b * (d - 500)", "negative, zero or non-finite result for"),
        ("* b * d", "/ (b - b)", "G0-0 (row 2): inf"),
        ("return", "_ =", "must return one real number per specimen"),
        ("shear.mine", "shear.zsutty", "is taken"),
        ("k=0.17", "k", "needs a number as its default"),
    ],
)
def test_faults_in_a_users_formula_are_located(cli, study, tmp_path, old, new, message):
    write(study / "methods/mine.py", MINE.replace(old, new))
    outcome = cli("evaluate", write(tmp_path / "t.csv", generated_beams(20).to_csv(index=False)), "--study", study)
    assert outcome.status == 1 and message in outcome.err


def test_a_formula_that_changes_its_inputs_harms_no_other():
    @beamproof.method("shear.careless", predicts="V_test")
    def careless(b, d):
        b *= 2
        return b * d

    beams = generated_beams(5)
    together = beamproof.evaluate(beams, [careless, beamproof.get_method("shear.zsutty")])
    assert list(together["predicted"][5:]) == list(beamproof.evaluate(beams, "shear.zsutty")["predicted"])


def test_an_edited_frame_never_keeps_stale_derived_values():
    beams = beamproof.read_table(RAW / "hb.csv")
    beams["fc_cube"] = 30.0
    with pytest.raises(beamproof.InputError, match="fc_cyl.*no longer follow"):
        beamproof.evaluate(beams)
    anew = beamproof.evaluate(beams.drop(columns=["fc_cyl", "fc_prism", "ft", "Ec"]), "cracking.aci318_19")
    assert anew["predicted"][0] == pytest.approx(0.62 * 24**0.5 * 2.25)


class Unsteady(SimpleHTTPRequestHandler):
    faults = []  # the statuses of its next answers

    def do_GET(self):
        return self.send_error(self.faults.pop(0)) if self.faults else super().do_GET()


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A generated database on a loopback server, in place of the public ones."""
    table = write(tmp_path / "site/owner/name/abc/t.csv", generated_beams(5).to_csv(index=False))
    download = {
        "repository": "owner/name",
        "commit": "abc",
        "file": "t.csv",
        "sha256": hashlib.sha256(table.read_bytes()).hexdigest(),
    }
    monkeypatch.setattr(
        fetch, "DESCRIPTIONS", {"generated": write(tmp_path / "generated.yaml", json.dumps({"download": download}))}
    )
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(fetch, "PAUSES", (0, 0, 0))
    monkeypatch.setattr(Unsteady, "faults", [])
    with HTTPServer(("127.0.0.1", 0), partial(Unsteady, directory=tmp_path / "site")) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield table, ["--mirror", f"http://127.0.0.1:{running.server_port}"]
        running.shutdown()


def test_fetch_installs_once_and_keeps_an_edited_description(cli, study, server):
    table, mirror = server
    outcome = cli("fetch", "--study", study, *mirror)
    assert outcome.status == 0 and "100%" in outcome.err
    assert (study / "data/raw/generated.csv").read_bytes() == table.read_bytes()
    write(study / "data/raw/generated.yaml", "source: mine")
    before = contents(study)
    assert "already there" in cli("fetch", "--study", study, *mirror).err and contents(study) == before


def test_a_failed_or_corrupt_fetch_leaves_nothing(cli, study, server):
    (table, mirror), before = server, contents(study)
    write(table, "something else")
    assert "checksum" in cli("fetch", "--study", study, *mirror).err
    assert "checksum" in cli("fetch", "--study", study, "--from", table.parent).err
    table.unlink()
    outcome = cli("fetch", "--study", study, *mirror)
    assert outcome.status == 1 and "--from" in outcome.err and contents(study) == before


@pytest.mark.parametrize(("faults", "status"), [([503, 429], 0), ([503, 503, 503], 1), ([404], 1)])
def test_a_passing_fault_is_retried_and_a_refusal_is_not(cli, study, server, faults, status):
    Unsteady.faults += faults
    assert cli("fetch", "--study", study, *server[1]).status == status
    assert (study / "data/raw/generated.csv").exists() == (status == 0)


def test_one_failed_download_does_not_stop_the_others(cli, study, server):
    fetch.DESCRIPTIONS["second"] = fetch.DESCRIPTIONS["generated"]
    Unsteady.faults += [404]
    outcome = cli("fetch", "--study", study, *server[1])
    assert outcome.status == 1 and "generated: " in outcome.err and (study / "data/raw/second.csv").exists()
