import gzip
import itertools
import json
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import dmdpcert


def enumerated_optimum(P, R, discount):
    states = np.arange(len(R))
    policies = map(list, itertools.product(range(len(P)), repeat=len(R)))
    return np.max([np.linalg.solve(np.eye(len(R)) - discount * P[pi, states], R[states, pi]) for pi in policies], 0)


@pytest.mark.parametrize("seed", range(20))
def test_results_agree_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    P = rng.multinomial(2, [0.25] * 4, size=(3, 4)) / 2
    R = rng.integers(0, 2, (4, 3))  # full of ties
    sign = -1 if seed % 2 else 1
    s = dmdpcert.solve((P, R), discount=0.5, minimize=sign < 0, proof="margin" if seed % 3 else "exact")
    values = sign * enumerated_optimum(P, sign * R, 0.5)
    q = R + 0.5 * (P @ values).T
    assert np.allclose(s.values, values)
    assert np.allclose(s.q, q)
    assert (s.optimal_actions == np.isclose(q, values[:, None], rtol=0, atol=1e-12)).all()
    assert s.optimal_actions[np.arange(4), s.policy].all()


def test_exact_values_are_fractions(pump):
    for discount in (0.9, "9/10", Fraction(9, 10), Decimal("0.9"), np.float32(0.9), np.array(0.9)):
        s = dmdpcert.solve(pump, discount=discount)
        assert s.exact_values[0] == Fraction(7885, 118)
    assert s.values.tolist() == [float(x) for x in s.exact_values]
    assert (s.claim, s.error_bound, s.loss_bound, s.start_value) == ("optimal", 0, 0, None)
    assert repr(s).startswith("optimal: proven") and "7885/118" in s._repr_html_()
    assert pickle.loads(pickle.dumps(s)).q.shape == (3, 2)


def test_long_fractions_solve_their_equations(large):
    P, R = large
    s = dmdpcert.solve(large, discount=0.99, proof="exact")
    v, a = s.exact_values, s.policy[7]
    assert v[7].denominator.bit_length() > 512
    assert v[7] == int(R[7, a]) + Fraction(99, 100) * sum(Fraction(p) * x for p, x in zip(P[a, 7], v) if p)
    assert "--" not in repr(s)


def test_a_margin_proof_has_a_bound(pump):
    s = dmdpcert.solve(pump, discount=0.9, proof="margin", digits=30)
    assert s.exact_values is None
    assert 0 < s.error_bound < Fraction(1, 10**27)


def test_named_actions_are_positions_and_missing_ones_are_worst():
    model = {"discount": 0.5, "objective": "min", "initial": "a", "states": {
        "a": {"slow": {"reward": 3, "next": {"end": 1}}, "fast": {"reward": Fraction(1, 3), "next": {"b": 1}}},
        "b": {"on": {"reward": 2, "next": {"end": 1}}},
        "end": {},
    }}
    s = dmdpcert.solve(model)
    assert s.states.tolist() == ["a", "b", "end"]
    assert s.policy.tolist() == [1, 0, -1]
    assert s.policy_names.tolist() == ["fast", "on", ""]
    assert s.action_names.tolist() == [["slow", "fast"], ["on", ""], ["", ""]]
    assert s.q.tolist() == [[3, 4 / 3], [2, np.inf], [np.inf, np.inf]]
    assert s.exact_start_value == Fraction(4, 3)
    assert dmdpcert.audit(model, policy=s.policy, values=s.values, q=s.q).passed


def test_numbered_actions_keep_their_numbers(pump):
    P, R = pump
    R[2, 0] = -np.inf
    s = dmdpcert.solve((P, R), discount=0.9)
    assert s.policy[2] == 1 and s.q[2, 0] == -np.inf
    assert s.pairs.a_indices.tolist() == [0, 1, 0, 1, 1]
    assert dmdpcert.audit((P, R), discount=0.9, policy=s.policy, q=s.q).passed


@pytest.mark.parametrize("proof", ["exact", "margin"])
def test_the_gambler_has_three_optimal_bets_at_64(proof):
    table = {0: {}, 100: {}}
    for s in range(1, 100):
        bets = range(1, min(s, 100 - s) + 1)
        table[s] = {bet: [(0.4, s + bet, int(s + bet == 100), False), (0.6, s - bet, 0, False)] for bet in bets}
    s = dmdpcert.solve(table, discount=1, proof=proof)
    assert np.flatnonzero(s.optimal_actions[64]).tolist() == [11, 14, 36]


def test_a_doomed_state_has_no_action_and_an_infinite_value():
    P = np.array([[[0, 1, 0], [0, 1, 0], [0, 0, 1]], [[0, 0, 1], [0, 1, 0], [0, 0, 1]]])
    R = np.array([[5, -1], [-1, -2], [0, 0]])
    s = dmdpcert.solve((P, R), discount=1, start=1)
    assert s.policy[:2].tolist() == [1, -1]
    assert s.exact_values == s.values.tolist() == [-1, -np.inf, 0]
    assert s.q[0].tolist() == [-np.inf, -1] and s.start_value == -np.inf
    assert dmdpcert.audit((P, R), discount=1, policy=s.policy, values=s.values, q=s.q, tolerance=0)


def test_a_start_is_a_state_a_mapping_or_a_vector(pump):
    v = dmdpcert.solve(pump, 0.9).exact_values
    assert dmdpcert.solve(pump, 0.9, start=0).exact_start_value == v[0]
    assert dmdpcert.solve(pump, 0.9, start={np.int64(2): 1}).exact_start_value == v[2]
    assert dmdpcert.solve(pump, 0.9, start=np.ones(3) / 3).exact_start_value == sum(v) / 3


def test_certificates_verify_and_altered_ones_do_not(pump, tmp_path):
    path = tmp_path / "c.json"
    s = dmdpcert.solve(pump, discount=0.9)
    s.save_certificate(path)
    verdict = dmdpcert.verify(path, pump, discount=0.9, claim="optimal")
    assert verdict and verdict.verified and verdict.error_bound == 0
    assert not dmdpcert.verify(path, pump, discount=0.8)

    s.save_certificate(tmp_path / "c.json.gz")
    assert gzip.decompress((tmp_path / "c.json.gz").read_bytes()) == path.read_bytes()
    certificate = json.loads(path.read_text())
    certificate["policy"]["0"] = "1"
    path.write_text(json.dumps(certificate))
    assert repr(dmdpcert.verify(path)).startswith("rejected: state ")


def test_outputs_are_keywords_too(pump, tmp_path):
    s = dmdpcert.solve(pump, 0.9, table=tmp_path / "t.csv", output=tmp_path / "c.json", detach=True)
    assert "7885/118" in (tmp_path / "t.csv").read_text()
    s.save_certificate(tmp_path / "again.json")
    for name in ("c.json", "again.json"):
        assert "model_digest" in (tmp_path / name).read_text()
        assert dmdpcert.verify(tmp_path / name, pump, discount=0.9)


def test_a_result_never_replaces_an_input(pump, tmp_path):
    path = tmp_path / "m.npz"
    np.savez(path, P=pump[0], R=pump[1])
    (tmp_path / "link").symlink_to(path)
    with pytest.raises(dmdpcert.InputError, match="would replace an input"):
        dmdpcert.solve(path, 0.9).save_certificate(tmp_path / "link")


def test_a_large_model_is_solved_again_but_never_after_a_change(large, tmp_path):
    P, R = large
    s = dmdpcert.solve(large, 0.9)
    asked = dmdpcert.solve(large, 0.9, q=True)
    assert np.allclose(s.q, R + 0.9 * (P @ s.values).T)
    s.save_certificate(tmp_path / "c.json")
    assert dmdpcert.verify(tmp_path / "c.json", large, discount=0.9)
    R[0, 0] += 1
    with pytest.raises(dmdpcert.Error, match="have changed"):
        s.save_certificate(tmp_path / "c.json")
    assert np.allclose(asked.q, s.q)
