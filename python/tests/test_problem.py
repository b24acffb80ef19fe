"""A Problem stands for a model and its keywords."""
import pickle

import pytest

import dmdpcert
from dmdpcert import Problem
from dmdpcert.testing import assert_optimal


@pytest.mark.parametrize("question", [
    dict(discount=0.9),
    dict(discount="1/2", minimize=True, start={0: 0.5, 2: 0.5}),
    dict(reach=[2], avoid=1, start=0),
    dict(discount=0.9, axes="ast", rows="strict"),
])
def test_every_function_takes_a_problem_as_it_takes_the_keywords(question, pump, tmp_path):
    problem = Problem(pump, **question)
    s = dmdpcert.solve(problem, output=tmp_path / "problem.json")
    dmdpcert.solve(pump, **question, output=tmp_path / "keywords.json")
    written = [dmdpcert.verify(tmp_path / name, problem) for name in ("problem.json", "keywords.json")]
    assert all(written) and written[0].details == written[1].details
    assert not dmdpcert.verify(tmp_path / "problem.json", Problem(pump, discount=0.8))
    assert assert_optimal(problem, values=s.values)
    assert not dmdpcert.audit(problem, values=s.values + 1)


def test_a_call_adds_to_the_question_and_never_overrides_it(pump):
    problem = Problem(pump, discount=0.9, minimize=True)
    s = dmdpcert.solve(problem, start=2)
    assert s.exact_start_value == dmdpcert.solve(pump, 0.9, minimize=True).exact_values[2] < 0
    assert problem.question == {"discount": 0.9, "minimize": True}
    with pytest.raises(TypeError, match="already has `discount`"):
        dmdpcert.solve(problem, 0.5)
    with pytest.raises(TypeError, match="already has `minimize`"):
        dmdpcert.audit(problem, policy=[0, 1, 1], minimize=True)
    with pytest.raises(TypeError, match="unexpected keyword argument 'proof'"):
        Problem(pump, proof="exact")


def test_a_problem_does_not_change(pump):
    goal = [2]
    problem = Problem(pump, reach=goal, avoid=iter([1]), discount=None)
    goal.append(0)
    with pytest.raises(AttributeError):
        problem.model = None
    with pytest.raises(TypeError):
        problem.question["reach"] = 0
    assert repr(problem) == "Problem(<tuple>, reach=[2], avoid=[1])"
    assert pickle.loads(pickle.dumps(problem)).question == problem.question
