from fractions import Fraction

import numpy as np
import pytest

import dmdpcert
from dmdpcert.testing import assert_optimal

pytestmark = pytest.mark.filterwarnings("error::dmdpcert.Notice")


def test_a_solution_has_the_gain_the_bias_and_the_shares(pump, tmp_path):
    P, R = pump
    s = dmdpcert.solve(pump, average=True)
    assert s.exact_gain == Fraction(51, 8) and s.gain == 6.375 and list(s.values) == [6.375] * 3
    assert np.allclose(s.q.max(axis=1), s.bias)
    assert np.allclose(s.q, R - s.gain + (P @ s.bias).T)
    assert np.allclose(np.array(s.exact_bias, dtype=float), s.bias) and s.bias_error_bound == 0
    assert s.shares_proven and list(s.shares) == [0.75, 0.25, 0]
    s.save_certificate(tmp_path / "c.json")
    verdict = dmdpcert.verify(tmp_path / "c.json", pump, average=True)
    assert verdict.gain == 6.375 and "long-run average" in repr(verdict)
    assert not dmdpcert.verify(tmp_path / "c.json", pump, discount=0.9)


def test_other_criteria_have_none_of_those(pump):
    s = dmdpcert.solve(pump, 0.9)
    assert [s.gain, s.exact_gain, s.bias, s.exact_bias, s.shares] == [None] * 5


def test_gains_that_differ_are_only_in_the_values():
    s = dmdpcert.solve((np.eye(2)[None], np.array([[1], [2]])), average=True)
    assert s.gain is None and s.shares is None and list(s.values) == [1, 2]


def test_a_large_model_is_proven_by_margins(large):
    s = dmdpcert.solve(large, average=True, proof="margin")
    assert s.exact_bias is None and 0 < s.bias_error_bound < 1e-6
    chain = large[0][s.policy, np.arange(300)]
    assert np.allclose(s.shares @ chain, s.shares) and np.allclose(s.q.max(axis=1), s.bias)
    assert_optimal(large, average=True, policy=s.policy, values=s.bias + 100, gain=s.values)


def test_rates_in_arrays_and_frames():
    frame = pytest.importorskip("pandas").DataFrame
    generator, earned = np.array([[[-1, 1], [3, -3]]]), np.array([[8], [0]])
    with pytest.warns(dmdpcert.Notice, match="for each unit of time"):
        assert dmdpcert.solve((generator, earned), rates=True, average=True).exact_gain == 6
    moves = {"state": ["up", "down"], "action": "go", "next": ["down", "up"]}
    rates = frame({**moves, "rate": [1, 3], "reward_rate": [8, 0]})
    assert list(dmdpcert.solve(rates, average=True).shares) == [0.75, 0.25]
    with pytest.warns(dmdpcert.Notice, match="discount rate"):
        assert dmdpcert.solve(rates, discount_rate=1).exact_values == [Fraction(32, 5), Fraction(24, 5)]
    durations = frame({**moves, "probability": 1, "reward": [8, 0], "duration": [3, 1]})
    assert dmdpcert.solve(durations, average=True).gain == 2


def test_an_audit_gives_the_gain_that_is_lost(pump, tmp_path):
    a = dmdpcert.audit(pump, average=True, policy=[0, 0, 0], gain=6)
    assert not a and a.max_loss == 6.375 and a.result_error == 0.375
    assert dmdpcert.audit(pump, average=True, gain=[6.375, 6.375, 7]).max_gain_error == 0.625
    with pytest.raises(dmdpcert.Error, match="no certificate"):
        a.save_certificate(tmp_path / "c.json")
    with pytest.raises(AssertionError, match="loses a gain"):
        assert_optimal(pump, average=True, policy=[0, 0, 1])


def test_relative_value_iteration_is_a_model_and_an_answer(pump):
    solvers = pytest.importorskip("mdptoolbox.mdp")
    solver = solvers.RelativeValueIteration(*pump, epsilon=1e-10)
    assert dmdpcert.solve(solver).gain == dmdpcert.solve(solver, solver.discount).gain == 6.375
    with pytest.raises(dmdpcert.InputError, match="run"):
        dmdpcert.audit(solver)
    solver.run()
    a = assert_optimal(solver)
    assert a.policy_optimal and a.max_value_error < 1e-9 and a.result_error < 1e-9
    assert_optimal(solver, policy=solver.policy, values=solver.V, result=solver.average_reward)
    assert_optimal(pump, average=True, policy=solver, values=solver, gain=solver)
    hasty = solvers.RelativeValueIteration(*pump, epsilon=1)
    hasty.run()
    assert not dmdpcert.audit(hasty)


def test_the_discount_of_an_object_is_set_aside(pump):
    solver = pytest.importorskip("mdptoolbox.mdp").PolicyIteration(*pump, 0.9)
    with pytest.warns(dmdpcert.Notice, match="discount 0.9 is set aside"):
        assert dmdpcert.solve(solver, average=True).gain == 6.375
