"""The real libraries, where they are installed. Each one's own solver is the second opinion."""
from fractions import Fraction

import numpy as np
import pytest

import dmdpcert
from dmdpcert.testing import assert_optimal

pytestmark = pytest.mark.filterwarnings("ignore::dmdpcert.Notice", "ignore::DeprecationWarning")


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
