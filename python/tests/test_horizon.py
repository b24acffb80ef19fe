from fractions import Fraction

import numpy as np
import pytest

import dmdpcert
from dmdpcert.testing import assert_optimal

pytestmark = pytest.mark.filterwarnings("ignore::dmdpcert.Notice")


def induce(P, R, terminal):
    """Backward induction in fractions, on P[stage][action, state, successor] and R[stage][state, action]."""
    exact = np.vectorize(lambda x: Fraction(str(x)), otypes=[object])
    values, q = [exact(terminal)], []
    for matrices, rewards in zip(P[::-1], R[::-1]):
        q.insert(0, exact(rewards) + (exact(matrices) @ values[0]).T)
        values.insert(0, q[0].max(axis=1))
    return np.array(values), np.array(q)


@pytest.mark.parametrize("terminal", [
    [30, 0.5, -7], np.array([30, 0.5, -7]), {2: -7, 0: 30, 1: Fraction(1, 2)}, [30, Fraction(1, 2), -7],
])
def test_results_are_arrays_of_stage_by_state(pump, terminal):
    P, R = pump
    values, q = induce([P] * 6, [R] * 6, [30, 0.5, -7])
    s = dmdpcert.solve(pump, horizon=6, terminal=terminal, start=1)
    assert (s.horizon, s.stages.tolist(), s.policy.shape) == (6, list(range(6)), (6, 3))
    assert s.exact_values == values.tolist() and s.exact_start_value == values[0, 1]
    assert s.values.tolist() == values.astype(float).tolist()
    assert s.q.tolist() == q.astype(float).tolist()
    assert s.optimal_actions.tolist() == (q == values[:-1, :, None]).tolist()
    assert np.take_along_axis(s.optimal_actions, s.policy[..., None], axis=2).all()
    assert "the policy" in repr(s)


def test_arrays_may_have_a_leading_stage_axis(pump):
    P, R = pump
    P, R = np.array([P, P[::-1], P, P]), np.array([R, R, 2 * R, -R])
    s = dmdpcert.solve((P, R))
    assert s.exact_values == induce(P, R, [0, 0, 0])[0].tolist()
    assert_optimal((P, R), policy=s.policy.tolist(), values=s.exact_values, tolerance=0)


def test_a_frame_has_its_stages_in_a_column(tmp_path):
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame([
        (61, "well", "wait", "ill", 1, 1), (60, "well", "wait", "well", 1, 3), (None, "well", "screen", "well", 1, 2),
        (None, "ill", "wait", "ill", 1, 0),
    ], columns=["age", "state", "action", "next", "probability", "reward"])
    problem = dmdpcert.Problem(frame, stage="age", terminal=pd.Series({"ill": 0, "well": 10}))
    s = dmdpcert.solve(problem)
    assert s.stages.tolist() == [60, 61] and s.values[0].tolist() == [15, 0]
    assert s.policy_names.tolist() == [["wait", "wait"], ["screen", "wait"]]
    plan = pd.DataFrame(s.policy_names, s.stages, s.states)
    for policy in plan, plan.T, plan.to_dict("index"), plan.stack().rename_axis(["stage", "state"]):
        assert_optimal(problem, policy=policy)
    assert dmdpcert.audit(problem, policy={"well": "wait"}).mistakes == [(1, "well", "wait", "screen", 11)]
    s.save_certificate(tmp_path / "c.json")
    assert dmdpcert.verify(tmp_path / "c.json", problem).horizon == 2
    assert not dmdpcert.verify(tmp_path / "c.json", frame, stage="age")


def test_an_audit_takes_either_order_of_axes_and_never_guesses(pump, tmp_path):
    s = dmdpcert.solve(pump, horizon=8)
    for policy, values in (s.policy.copy(), s.values[:-1]), (s.policy.T, s.values.T), (s.policy, s.values[0]):
        assert_optimal(pump, horizon=8, policy=policy, values=values)
    assert_optimal(pump, horizon=8, policy=s.policy_names)
    assert_optimal(pump, horizon=8, policy=np.asfortranarray(s.policy_names), values=dict(np.ndenumerate(s.values)))
    backwards = dmdpcert.audit(pump, horizon=8, policy=s.policy[::-1])
    assert not backwards and "backwards" in backwards.diagnoses[0]
    backwards.save_certificate(tmp_path / "a.json")
    assert "the answer failed (max, horizon 8" in repr(dmdpcert.verify(tmp_path / "a.json"))
    with pytest.raises(AssertionError, match="off by one"):
        assert_optimal(pump, horizon=7, values=s.values[0])

    square = dmdpcert.solve(pump, horizon=3)
    assert_optimal(pump, horizon=3, policy=square.policy, values=square.values)
    with pytest.raises(dmdpcert.InputError, match='answer_axes="ns"'):
        dmdpcert.audit(pump, horizon=3, policy=square.policy.copy())
    assert_optimal(pump, horizon=3, policy=square.policy.T, answer_axes="sn")


@pytest.mark.parametrize("stages, h", [(3, None), (2, [5, 0, 1.5]), (7, np.array([0, 9, 0]))])
def test_a_toolbox_solver_is_a_model_and_an_answer(stages, h):
    solvers = pytest.importorskip("mdptoolbox.mdp")
    P, R = pytest.importorskip("mdptoolbox.example").forest()
    solver = solvers.FiniteHorizon(P, R, 0.9, stages, h)
    s = dmdpcert.solve(solver)
    with pytest.raises(dmdpcert.InputError, match="run"):
        dmdpcert.audit(solver)
    solver.run()
    np.testing.assert_allclose(s.values, solver.V.T)
    assert_optimal(solver)
    assert_optimal(solver, policy=solver.policy, values=solver.V)
    assert_optimal((P, R), 0.9, horizon=stages, terminal=h, policy=solver, values=solver)
    solver.V[1, 1] += 1
    assert dmdpcert.audit(solver).details["max_value_error_stage"] == 1


def test_an_environment_has_its_own_limit(tmp_path):
    gymnasium = pytest.importorskip("gymnasium")
    lake = gymnasium.make("FrozenLake8x8-v1")
    s = dmdpcert.solve(lake, horizon="env", output=tmp_path / "c.json")
    assert round(s.start_value, 4) == 0.9132 and s.policy.shape == (200, 64)
    assert "dropped" not in str(s.notices)
    assert dmdpcert.verify(tmp_path / "c.json", lake, horizon="env")
    assert not dmdpcert.verify(tmp_path / "c.json", lake, horizon=199)
    assert_optimal(lake, horizon="env", policy=s.policy, values=s.values)
    assert 'horizon="env"' in str(dmdpcert.solve(lake, horizon=201).notices)
    with pytest.raises(dmdpcert.InputError, match="no environment"):
        dmdpcert.solve(lake.unwrapped.P, horizon="env")


@pytest.mark.parametrize("question, complaint", [
    (dict(horizon=-1), "negative"),
    (dict(horizon=2.5), "not a whole number"),
    (dict(horizon=2, terminal={0: 1, 1: 1}), '"2"'),
    (dict(horizon=2, terminal=[1, 2]), "terminal"),
    (dict(horizon=2, terminal=0), "a value for each state"),
    (dict(discount=0.9, terminal=[1, 2, 3]), "horizon"),
])
def test_a_bad_question_is_named(pump, question, complaint):
    with pytest.raises(dmdpcert.InputError, match=complaint):
        dmdpcert.solve(pump, **question)


def test_horizon_0_has_only_the_terminal_values(pump):
    s = dmdpcert.solve(pump, horizon=0, terminal=[1, 2, 3])
    assert s.policy.shape == (0, 3) and s.values.tolist() == [[1, 2, 3]] and s.q.size == 0
