import math

import pytest

import dmdpcert
from dmdpcert.testing import assert_optimal

# Action 0 pushes into a wall. Action 1 crosses the ice to state 1, and falls in at state 2 one time in four.
LAKE = {
    0: {0: [(1.0, 0, 0, False)], 1: [(0.75, 1, 1, True), (0.25, 2, 0, True)]},
    1: {0: [(1.0, 1, 0, True)], 1: [(1.0, 1, 0, True)]},
    2: {0: [(1.0, 2, 0, True)], 1: [(1.0, 2, 0, True)]},
}


def test_a_policy_of_optimal_actions_may_loop():
    a = dmdpcert.audit(LAKE, discount=1, policy=[0, 0, 0], values=[0.75, 0, 0], start=0)
    assert not a and a.policy_optimal is False and a.mistakes == []
    assert a.loops == [dmdpcert.Loop([("0", "0")], 0.75)]
    assert (a.initial_loss, a.max_value_error) == (0.75, 0)
    assert "0 at 0: earns nothing, and loses 0.75" in repr(a)
    assert "earns nothing" in a._repr_html_()

    assert assert_optimal(LAKE, discount=1, policy=[1, 0, 0]).loops == []
    with pytest.raises(AssertionError, match="loops for ever"):
        assert_optimal(LAKE, discount=1, policy=[0, 0, 0])


def test_losses_and_values_may_be_infinite():
    model = {"states": {
        "hall": {"wait": {"reward": -1, "next": {"hall": 1}}, "leave": {"reward": -2, "stop": 1}},
        "pit": {"dig": {"reward": -1, "next": {"pit": 1}}},
    }}
    a = dmdpcert.audit(model, discount=1, policy={"hall": "wait"}, values=[-2, -math.inf])
    assert a.loops == [([("hall", "wait")], math.inf)]
    assert (a.max_loss, a.max_value_error) == (math.inf, 0)
    assert list(a.optimal_values) == [-2, -math.inf]


def test_a_result_for_the_start_is_enough():
    assert dmdpcert.audit(LAKE, discount=1, result=0.75, start=0, tolerance=0)
    assert dmdpcert.audit(LAKE, discount=1, result=0, start=0).result_error == 0.75


@pytest.mark.filterwarnings("ignore::dmdpcert.Notice")
def test_an_infinite_maximum_has_a_verdict_but_no_certificate(tmp_path):
    model = {"states": {"s": {"again": {"reward": 1, "next": {"s": 1}}, "on": {"next": {"goal": 1}}}, "goal": {}}}
    a = dmdpcert.audit(model, until="goal", start="s", result=math.inf)
    assert a
    with pytest.raises(dmdpcert.Error, match="no certificate"):
        a.save_certificate(tmp_path / "c.json")
