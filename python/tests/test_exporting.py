"""Runs each Python snippet of docs/exporting.md with its real library, and the command below it."""
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

PAGE = Path(__file__).resolve().parents[2] / "docs" / "exporting.md"
SNIPPETS = re.findall(r"(?s)```python\n(.*?)```\n\n    dmdpcert (solve (\S+)[^\n]*)", PAGE.read_text("utf-8"))


def frames():
    pandas = pytest.importorskip("pandas")
    pytest.importorskip("openpyxl")
    states = ["good", "worn"]
    return {
        "pd": pandas,
        "run": pandas.DataFrame([[0.5, 0.5], [0, 1]], states, states),
        "repair": pandas.DataFrame([[1, 0], [1, 0]], states, states),
        "rewards": pandas.DataFrame([[4, 0], [0, -1]], states, ["run", "repair"]),
    }


def forest():
    return dict(zip("PR", pytest.importorskip("mdptoolbox.example").forest(S=20, is_sparse=True)))


def quantecon(**form):
    return {"ddp": pytest.importorskip("quantecon.markov").random_discrete_dp(4, 4, 0.9, random_state=0, **form)}


def prism_program():
    pytest.importorskip("stormpy")
    Path("model.nm").write_text("mdp module m x : [0..1]; [go] true -> (x'=1-x); endmodule rewards x=0 : 1; endrewards")
    return {}


# What each snippet takes for granted, by the first file that it writes.
GIVEN = {
    "model.npz": dict,
    "model.xlsx": frames,
    "P0.npz": forest,
    "product.npz": quantecon,
    "pairs.npz": lambda: quantecon(sa_pair=True),
    "table.txt": lambda: {"env": pytest.importorskip("gymnasium").make("FrozenLake-v1")},
    "model.umb": prism_program,
}


def test_every_snippet_is_run():
    assert len(SNIPPETS) == PAGE.read_text("utf-8").count("```python") == len(GIVEN)


@pytest.mark.parametrize("code, command, first_file", SNIPPETS, ids=[snippet[2] for snippet in SNIPPETS])
def test_a_snippet_writes_a_model(code, command, first_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, {"np": np, **GIVEN[first_file]()})
    printed = subprocess.check_output([sys.executable, "-m", "dmdpcert", *shlex.split(command)], encoding="utf-8")
    assert printed.startswith("optimal: proven")
