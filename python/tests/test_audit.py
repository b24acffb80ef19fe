import html

import numpy as np
import pytest

import dmdpcert
from dmdpcert.testing import assert_optimal

pandas = pytest.importorskip("pandas")


def test_right_answers_pass_in_each_form(pump, tmp_path):
    s = dmdpcert.solve(pump, 0.9, table=tmp_path / "t.csv")
    for policy in (
        s.policy, s.policy.tolist(), tuple(s.policy), dict(enumerate(s.policy)), np.eye(2)[s.policy],
        pandas.Series(s.policy)[::-1], pandas.DataFrame({"action": s.policy})[::-1], tmp_path / "t.csv",
    ):
        assert dmdpcert.audit(pump, 0.9, policy=policy, tolerance=0).policy_optimal
    assert dmdpcert.audit(pump, 0.9, policy=s.policy + 1, actions_from=1)
    assert dmdpcert.audit(pump, 0.9, values=s.exact_values, tolerance=0).max_value_error == 0
    assert not dmdpcert.audit(pump, 0.9, values=s.values, tolerance=0)
    for q in (s.q, s.q.tolist(), pandas.DataFrame(s.q), dict(np.ndenumerate(s.q))):
        assert dmdpcert.audit(pump, 0.9, q=q).passed


def test_a_wrong_answer_has_its_figures_and_its_report(pump, tmp_path):
    P, R = pump
    optimum = dmdpcert.solve(pump, 0.9).values
    never_repaired = np.linalg.solve(np.eye(3) - 0.9 * P[0], R[:, 0])
    a = dmdpcert.audit(pump, 0.9, policy=[0, 0, 0], values=optimum + 1, start=0)
    assert not a and a.passed is False
    assert a.max_loss == pytest.approx(max(optimum - never_repaired))
    assert a.initial_loss == pytest.approx((optimum - never_repaired)[0])
    assert a.max_value_error == pytest.approx(1) and a.max_q_error is None
    assert {(m.action, m.better) for m in a.mistakes} == {("0", "1")}
    assert np.allclose(a.optimal_values, optimum)
    assert repr(a).startswith("FAILED") and a.diagnoses

    a.save_report(tmp_path / "a.html")
    assert html.escape((tmp_path / "a.html").read_text("utf-8")) in a._repr_html_()
    a.save_certificate(tmp_path / "a.json")
    assert "the answer failed" in repr(dmdpcert.verify(tmp_path / "a.json"))


def test_only_what_matters_from_the_start_is_judged():
    P = np.array([np.eye(3), np.eye(3)[[1, 1, 2]]])  # state 2 cannot be reached
    R = np.array([[2, 0], [0, 1], [0, 1]])
    q = dmdpcert.solve((P, R), 0.5).q
    q[2] = np.nan
    assert_optimal((P, R), 0.5, policy=[0, 0, 0], q=q, start=0, reachable=True)
    assert not dmdpcert.audit((P, R), 0.5, policy=[0, 0, 0], start=0)
    a = dmdpcert.audit((P, R), 0.5, q=-q, start=0, reachable=True)
    assert (a.q_greedy_loss, a.values_greedy_loss) == (4, None)
    assert (a.states, a.optimal_values.tolist()) == (["0", "1"], [4, 2])


def test_the_report_of_a_large_audit_comes_on_demand(large):
    assert "FAILED" in dmdpcert.audit(large, 0.9, policy=np.zeros(300, dtype=int))._repr_html_()


def test_assert_optimal_is_exact_about_a_policy():
    model = (np.ones((2, 1, 1)), [[1, 1 - 1e-12]])
    options = {"discount": 0.5, "axes": "ast"}
    assert_optimal(model, policy=[0], values=[2.0000001], **options)
    assert_optimal(model, policy=[1], tolerance=1e-9, **options)
    with pytest.raises(AssertionError, match="not exactly optimal") as caught:
        assert_optimal(model, policy=[1], **options)
    assert "PASSED" not in str(caught.value)
    with pytest.raises(AssertionError, match="FAILED"):
        assert_optimal(model, values=[3], **options)
    with pytest.raises(dmdpcert.InputError, match="nothing to audit"):
        assert_optimal(model, **options)


@pytest.mark.parametrize("part", ["policy", "values", "q", "result"])
def test_assert_optimal_fails_on_an_answer_of_none(part, pump):
    s = dmdpcert.solve(pump, 0.9)
    with pytest.raises(AssertionError, match=f"`{part}` is None"):
        assert_optimal(pump, 0.9, **{"policy": s.policy, "values": s.values, part: None})


def test_a_relative_tolerance_is_a_share_of_the_true_value(pump):
    tiny = (pump[0], pump[1] * 1e-9)
    assert dmdpcert.audit(tiny, 0.9, values=np.zeros(3)).max_relative_value_error is None
    a = dmdpcert.audit(tiny, 0.9, values=np.zeros(3), relative=True)
    assert not a and a.max_relative_value_error == pytest.approx(1)
    assert_optimal(tiny, 0.9, values=dmdpcert.solve(tiny, 0.9).values, relative=True)


@pytest.mark.parametrize("form", [list, np.array, pandas.Series, lambda values: dict(enumerate(values))])
def test_nan_among_the_values_names_its_state(form, pump):
    with pytest.raises(dmdpcert.InputError, match='state "1"'):
        dmdpcert.audit(pump, 0.9, values=form([1, np.nan, 2]))
