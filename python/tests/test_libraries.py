"""The real libraries, where they are installed. Each one's own solver is the second opinion."""
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import dmdpcert
from dmdpcert.testing import assert_optimal

pytestmark = pytest.mark.filterwarnings(
    "ignore::dmdpcert.Notice", "ignore::DeprecationWarning", "ignore:Comparing a sparse matrix",
)


def make(name, **options):
    gymnasium = pytest.importorskip("gymnasium")
    newest = max(key for key in gymnasium.registry if key.startswith(name + "-v"))
    return gymnasium.make(newest, **options)


def value_iteration(table, discount):
    values = np.zeros(len(table))
    while True:
        q = np.array([
            [sum(p * (r + discount * values[t] * (not done)) for p, t, r, done in table[s][a]) for a in table[s]]
            for s in table
        ])
        if np.abs(q.max(axis=1) - values).max() < 1e-11:
            return q
        values = q.max(axis=1)


@pytest.mark.parametrize("name", ["FrozenLake", "FrozenLake8x8", "Taxi", "CliffWalking"])
def test_gymnasium(name):
    environment = make(name)
    q = value_iteration(environment.unwrapped.P, 0.9)
    s = dmdpcert.solve(environment, discount=0.9, rows="snap")
    assert np.allclose(s.q, q)
    assert s.start_value == pytest.approx(environment.unwrapped.initial_state_distrib @ q.max(axis=1))
    assert_optimal(environment, discount=0.9, rows="snap", policy=q.argmax(axis=1), values=q.max(axis=1), q=q)
    assert not dmdpcert.audit(environment.unwrapped.P, discount=0.9, policy=q.argmin(axis=1)).passed


@pytest.mark.parametrize("name", ["FrozenLake", "FrozenLake8x8"])
def test_textbook_value_iteration_passes_as_the_thirds_are_thirds(name):
    environment = make(name)
    q = value_iteration(environment.unwrapped.P, 0.99)
    for model in (environment, environment.unwrapped.P):
        assert_optimal(model, discount=0.99, policy=q.argmax(axis=1), values=q.max(axis=1))


def test_what_the_table_of_an_environment_leaves_out_is_said():
    def notices(environment, **options):
        return " ".join(dmdpcert.solve(environment, **options).notices)

    lake = make("FrozenLake8x8")
    for question in ({"discount": 1}, {"discount": 0.99}, {"reach": 63}):
        assert "limit of 200 steps was dropped" in notices(lake, **question)
    assert "limit" not in notices(lake, discount=0.9) + notices(lake.unwrapped, discount=1)
    assert "limit of 7 steps" in notices(make("CliffWalking", max_episode_steps=7), discount=0.9)
    assert "wrapper" not in notices(lake, discount=0.9)
    shaped = pytest.importorskip("gymnasium.wrappers").TransformReward(lake, lambda reward: reward - 1)
    assert "its wrapper TransformReward" in notices(shaped, discount=0.9)


def test_one_entry_is_no_policy_for_the_cliff():
    cliff = make("CliffWalking")
    a = dmdpcert.audit(cliff, 0.9, policy={35: 2})
    assert (a.passed, a.policy_optimal, a.policy_incomplete) == (False, False, True)
    with pytest.raises(AssertionError, match="FAILED"):
        assert_optimal(cliff, 0.9, policy={35: 2})
    assert dmdpcert.audit(cliff, 0.9, policy={35: 2}, partial=True)


def test_taxi_has_ties():
    assert (dmdpcert.solve(make("Taxi"), discount=0.9).optimal_actions.sum(axis=1) > 1).sum() == 200


@pytest.mark.parametrize("name, value", [("FrozenLake", Fraction(14, 17)), ("CliffWalking", -13)])
def test_gymnasium_at_discount_1(name, value):
    s = dmdpcert.solve(make(name), discount=1, proof="exact")
    assert s.exact_start_value == value
    assert_optimal(make(name), discount=1, policy=s.policy, values=s.values, q=s.q)


@pytest.mark.parametrize("example", ["small", "forest", "sparse forest", "rand", "sparse rand"])
def test_pymdptoolbox(example):
    examples = pytest.importorskip("mdptoolbox.example")
    np.random.seed(0)
    P, R = {
        "small": examples.small,
        "forest": examples.forest,
        "sparse forest": lambda: examples.forest(S=200, is_sparse=True),
        "rand": lambda: examples.rand(10, 3),
        "sparse rand": lambda: examples.rand(20, 4, is_sparse=True),
    }[example]()
    solver = pytest.importorskip("mdptoolbox.mdp").PolicyIteration(P, R, 0.9)
    solver.run()
    assert np.allclose(dmdpcert.solve(solver).values, solver.V)
    assert np.allclose(dmdpcert.solve((P, R), discount=0.9, axes="ast").values, solver.V)
    assert_optimal(solver, policy=solver.policy, values=solver.V)


def test_a_solver_of_the_average_can_be_given_a_discount():
    P, R = pytest.importorskip("mdptoolbox.example").forest()
    solvers = pytest.importorskip("mdptoolbox.mdp")
    average = solvers.RelativeValueIteration(P, R)
    assert dmdpcert.solve(average, 0.9).exact_values == dmdpcert.solve((P, R), 0.9).exact_values


@pytest.mark.filterwarnings("ignore:infinite horizon solution methods")
def test_quantecon_has_no_infinite_horizon_at_beta_1():
    problem = pytest.importorskip("quantecon.markov").DiscreteDP([[0]], [[[1]]], 1)
    assert "finite horizon" in dmdpcert.solve(problem).notices[0]
    assert "finite horizon" not in str(dmdpcert.solve(problem, 1).notices)


@pytest.mark.parametrize("form", [{}, {"sa_pair": True}, {"sa_pair": True, "sparse": True, "k": 5}])
def test_quantecon(form):
    problem = pytest.importorskip("quantecon.markov").random_discrete_dp(30, 30, beta=0.95, random_state=0, **form)
    answer = problem.solve("policy_iteration")
    s = dmdpcert.solve(problem)
    assert (s.policy == answer.sigma).all() and np.allclose(s.values, answer.v)
    assert_optimal(problem, policy=answer.sigma, values=answer.v)


def test_quantecon_with_missing_actions():
    DiscreteDP = pytest.importorskip("quantecon.markov").DiscreteDP
    stock, saved = np.arange(16)[:, None], np.arange(6)
    R = np.where(saved <= stock, np.sqrt(np.maximum(stock - saved, 0)), -np.inf)
    harvest = np.arange(16) - saved[:, None]
    Q = np.broadcast_to(((harvest >= 0) & (harvest <= 10)) / 11, (16, 6, 16))
    for problem in (DiscreteDP(R, Q, 0.9), DiscreteDP(R, Q, 0.9).to_sa_pair_form()):
        answer = problem.solve("policy_iteration")
        s = dmdpcert.solve(problem)
        assert (s.policy == answer.sigma).all() and (np.isinf(s.q) == np.isinf(R)).all()
        assert_optimal(problem, policy=answer.sigma, values=answer.v, q=s.q)


def test_the_readme_quotes_what_pymdptoolbox_answers():
    toolbox = pytest.importorskip("mdptoolbox.mdp")
    transitions, rewards = pytest.importorskip("mdptoolbox.example").forest()
    solver = toolbox.ValueIteration(transitions, rewards, 0.96)
    solver.run()
    examples = Path(__file__).resolve().parents[2] / "testdata" / "examples"
    quoted = np.loadtxt(examples / "forest-values.csv", delimiter=",", skiprows=1, usecols=1)
    assert solver.V == pytest.approx(quoted, abs=1e-12)
    real = dmdpcert.solve((transitions, rewards), discount=0.96)
    assert real.exact_values == dmdpcert.solve(examples / "forest.csv", discount=0.96).exact_values
