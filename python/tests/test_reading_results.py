"""Names for arrays, frames, summaries and pages."""
import html
import re
import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import dmdpcert

pd = pytest.importorskip("pandas")

NAMES = {"state_names": ["new", "worn", "broken"], "action_names": ["run", "repair"]}


def test_names_change_no_number_in_any_form_of_arrays(pump):
    P, R = pump
    fractions = np.array([Fraction(str(p)) for p in P.flat]).reshape(P.shape)
    pairs = {"Q": P.reshape(6, 3), "R": R.T.ravel(), "s_indices": [0, 1, 2] * 2, "a_indices": [0] * 3 + [1] * 3}
    for model in [pump, ([sparse.csr_matrix(p) for p in P], R), (fractions, R), pairs]:
        s = dmdpcert.solve(model, 0.9, start="new", **NAMES)
        assert s.states.tolist() == NAMES["state_names"] and s.policy_names.tolist() == ["run", "repair", "repair"]
        assert s.policy.tolist() == [0, 1, 1] and s.exact_start_value == Fraction(7885, 118)


def test_a_problem_has_its_names_in_every_call(pump, tmp_path):
    problem = dmdpcert.Problem(pump, discount=0.9, **NAMES)
    dmdpcert.solve(problem).save_certificate(tmp_path / "c.json")
    assert dmdpcert.verify(tmp_path / "c.json", problem)
    frame = dmdpcert.audit(problem, policy=[0, 0, 1]).to_frame()
    assert frame[["state", "action", "better"]].values.tolist() == [["worn", "run", "repair"]]
    assert dmdpcert.audit(problem, policy=dmdpcert.solve(problem).to_frame()["action"])


def test_a_number_stays_a_column_where_states_lack_named_actions():
    P = np.stack([np.eye(2)] * 4)
    R = np.array([[-np.inf, -np.inf, 2, 1], [-np.inf, 1, -np.inf, 2]])
    problem = dmdpcert.Problem((P, R), discount=0.5, axes="ast", action_names=list("wxyz"))
    s = dmdpcert.solve(problem)
    assert s.policy.tolist() == [2, 3] and s.policy_names.tolist() == ["y", "z"]
    assert dmdpcert.audit(problem, policy=s.policy, q=s.q)
    assert dmdpcert.audit(problem, policy=[3, 1]).mistakes[0].action in "zx"
    with pytest.raises(dmdpcert.InputError):
        dmdpcert.audit(problem, policy=[0, 1])  # the positions of the optimal actions


def test_numbers_that_may_be_names_or_columns_are_refused(pump):
    problem = dmdpcert.Problem(pump, discount=0.9, action_names=[1, 2])
    assert dmdpcert.audit(problem, policy=dmdpcert.solve(problem).policy)
    with pytest.raises(dmdpcert.InputError, match="actions_by"):
        dmdpcert.audit(problem, policy=[1, 1, 1])


@pytest.mark.parametrize("names, message", [
    (["a", "b"], "2 names for 3 states"),
    (["a", "b", "a"], "comes twice"),
    ([3, 2, 1], "do not increase"),
])
def test_names_that_do_not_fit_are_refused(pump, names, message):
    with pytest.raises(dmdpcert.InputError, match=message):
        dmdpcert.solve(pump, 0.9, state_names=names)
    with pytest.raises(dmdpcert.InputError, match="is for arrays"):
        dmdpcert.solve("model.csv", 0.9, state_names=["a"])


def test_a_frame_has_a_row_for_each_state_and_stage(pump):
    frame = dmdpcert.solve(pump, 0.9, **NAMES).to_frame()
    assert frame.loc["new"].tolist() == ["run", 7885 / 118]
    week = dmdpcert.solve(pump, horizon=4, **NAMES)
    assert week.to_frame().shape == (12, 2) and week.to_frame().loc[3, "worn"].tolist() == ["run", 6]
    assert list(dmdpcert.solve(pump, average=True).to_frame()) == ["action", "gain", "bias", "share"]


def test_pairs_of_names_make_a_map():
    names = [(i, j) for i in range(2) for j in range(3)]
    R = [[1, 2 * (j > i)] for i, j in names]
    s = dmdpcert.solve((np.stack([np.eye(6)] * 2), R), 0.5, state_names=names, action_names=["wait", "go"])
    assert re.search(r"0  w  g  g\n +1  w  w  g", s.summary())
    assert s.summary_details["ties"] == 0 and s.summary_details["closest"]["margin"] == "1"


def test_no_page_is_named_after_our_files(pump, tmp_path):
    for result in [dmdpcert.solve(pump, 0.9), dmdpcert.audit(pump, 0.9, policy=np.array([0, 0, 1]))]:
        page = html.unescape(result._repr_html_())
        assert "<svg" in page and not re.search(r"\.np[yz]|dmdpcert-", page)
        result.save_report(tmp_path / "page.html", title=r"<Pump> \1")
        assert (tmp_path / "page.html").read_text("utf-8").count(r"&lt;Pump&gt; \1") == 2
    assert "<h1>Pump</h1>" in html.unescape(dmdpcert.solve(pump, 0.9, title="Pump")._repr_html_())


def test_a_notebook_gets_the_page_from_the_first_run(large, monkeypatch):
    with monkeypatch.context() as notebook:
        notebook.setitem(sys.modules, "ipykernel", sys)
        shown = dmdpcert.solve(large, 0.9, progress=False)
    plain = dmdpcert.solve(large, 0.9)
    large[1][0, 0] += 1
    assert "closest decision" in shown._repr_html_()
    assert plain._repr_html_().startswith("<p><strong>optimal")
