import json

import literal
import numpy as np
import pandas as pd
import pytest

import trimtail as tt
from trimtail.cli.main import main

VALUES, CENSORED = literal.draw(0, n=400)
HEADER = r"paid $\nope$"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame(
        {HEADER: [*VALUES, 0], "status": np.where([*CENSORED, 0], "open", "closed")}
    )
    table.to_csv("claims.csv", index=False)
    table.assign(**{HEADER: table[HEADER] ** 6}).to_csv("wild.csv", index=False)
    table.assign(date=["1900-01-01"] + ["2004-05-06"] * 400).to_csv("dated.csv", index=False)
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")

    def run_command(line):
        return main(line.split()), *capsys.readouterr()

    return run_command


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_json_holds_the_literal_estimates(run):
    status, out, err = run("fit claims.csv --k 35 --json")
    report, (z, e) = strict(out), literal.ranked(VALUES, CENSORED)
    assert (status, err) == (0, "")
    assert (report["rows_read"], report["rows_left_out"], report["n_censored"]) == (
        401,
        1,
        CENSORED.sum(),
    )
    assert (report["k"], report["threshold"]) == (35, z[35])
    for name in ("K0", "K1", "K2", "Worms"):
        assert report["estimates"][name]["xi"] == pytest.approx(literal.estimate(z, e, name, 35))
    ours = tt.fit_tail(tt.CensoredSample(VALUES, censored=CENSORED))
    assert report["estimates"][report["recommended"]]["xi"] == pytest.approx(ours.xi)


def test_an_infinite_layer_stays_strict_json(run):
    report = strict(run("fit wild.csv --retention 1e6 --json")[1])
    answers = report["estimates"]["K2"]
    assert (answers["layer_loss"], answers["layer_loss_is_infinite"]) == (None, True)
    assert "infinite_mean" in {warning["code"] for warning in report["warnings"]}


def test_text_says_what_was_assumed_and_what_is_doubtful(run):
    _, out, _ = run("fit claims.csv --level 0.1 --return-period 50 --claims-per-year 20")
    for part in ("1 (1 zero)", "Took 'open' as censored", "Recommended *", "once in 50 years"):
        assert part in out
    assert out.count("The quantile lies below the threshold") == 1


def test_a_dollar_in_a_header_stays_text(run, tmp_path):
    assert run("fit claims.csv --plot tail.png")[0] == 0  # as mathematics, \nope would fail
    assert (tmp_path / "tail.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("fit absent.csv", "No such file"),
        ("fit .", "Cannot read"),
        ("fit broken.xlsx", "workbook"),
        ("fit claims.csv --value cost", "no column 'cost'"),
        ("fit claims.csv --k 400", "out of range"),
        ("fit claims.csv --k many", "integer"),
        ("fit claims.csv --level 99.5", "0.995"),
        ("fit claims.csv --level nan", "invalid number"),
        ("fit claims.csv --plot tail.doc", ".png"),
        ("fit claims.csv --plot absent/tail.png", "Cannot write"),
        ("fit claims.csv --limit 5", "--retention"),
        ("fit claims.csv --retention -5", "retention >= 0"),
        ("fit claims.csv --return-period 10", "--claims-per-year"),
        ("fit dated.csv --date date", "1900-01-01 lies far"),
        ("fit claims.csv --colour", "unrecognized"),
    ],
)
def test_a_mistake_gives_one_line_and_status_2(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
