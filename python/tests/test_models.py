"""Each form of a model gives the same exact values. The other libraries' objects are stand-ins."""
import collections
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import dmdpcert

sparse = pytest.importorskip("scipy.sparse")
pandas = pytest.importorskip("pandas")


def outcomes(P, R):
    return {
        s: {a: [(p, t, R[s, a], False) for t, p in enumerate(P[a, s]) if p] for a in range(2)} for s in range(3)
    }


def frame(P, R):
    rows = [(s, a, t, P[a, s, t], R[s, a]) for a, s, t in zip(*np.nonzero(P))]
    return pandas.DataFrame(rows, columns=["state", "action", "next", "probability", "reward"])


def object_vector(items):
    vector = np.empty(len(items), dtype=object)
    vector[:] = items
    return vector


def pairs(P, R, convert):
    s, a = np.divmod(np.arange(6), 2)
    return SimpleNamespace(Q=convert(P[a, s]), R=R[s, a], beta=0.9, s_indices=s, a_indices=a)


FORMS = {
    "arrays": lambda P, R: (P, R),
    "lists": lambda P, R: [P.tolist(), R.tolist()],
    "list of matrices": lambda P, R: (list(P), R),
    "float32": lambda P, R: (P.astype(np.float32), R.astype(np.float32)),
    "by state, not contiguous": lambda P, R: (P.transpose(1, 0, 2), R),
    "Fortran order": lambda P, R: (np.asfortranarray(P), R),
    "fractions": lambda P, R: (np.vectorize(lambda p: Fraction(str(p)))(P), R),
    "rewards by transition": lambda P, R: (P, np.broadcast_to(R.T[:, :, None], P.shape)),
    "sparse": lambda P, R: ([sparse.csc_matrix(P[0]), sparse.lil_matrix(P[1])], R),
    "sparse in an object array": lambda P, R: (object_vector([sparse.coo_matrix(p) for p in P]), R),
    "sparse rewards": lambda P, R: (
        [sparse.csr_matrix(p) for p in P], [sparse.csr_matrix((p > 0) * r[:, None]) for p, r in zip(P, R.T)]),
    "named arrays": lambda P, R: {"P": P, "R": R},
    "DiscreteDP": lambda P, R: SimpleNamespace(Q=P.transpose(1, 0, 2), R=R, beta=0.5, s_indices=None),
    "DiscreteDP of pairs": lambda P, R: pairs(P, R, np.array),
    "DiscreteDP of sparse pairs": lambda P, R: pairs(P, R, sparse.csr_matrix),
    "pymdptoolbox": lambda P, R: SimpleNamespace(P=tuple(P), R=tuple(R.T), S=3, A=2, discount=0.9),
    "table of outcomes": outcomes,
    "table in lists": lambda P, R: [list(actions.values()) for actions in outcomes(P, R).values()],
    "defaultdict": lambda P, R: collections.defaultdict(dict, outcomes(P, R)),
    "environment": lambda P, R: SimpleNamespace(unwrapped=SimpleNamespace(P=outcomes(P, R))),
    "frame": frame,
    "shuffled frame": lambda P, R: frame(P, R).sample(frac=1, random_state=1),
    "indexed frame": lambda P, R: frame(P, R).set_index(["state", "action"]),
    "two frames": lambda P, R: (
        frame(P, R).drop(columns="reward"), frame(P, R)[["state", "action", "reward"]].drop_duplicates()),
}


@pytest.mark.filterwarnings("ignore::dmdpcert.Notice")
@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_the_same_model(form, pump):
    s = dmdpcert.solve(FORMS[form](*pump), discount=0.9)
    assert s.exact_values[0] == Fraction(7885, 118)
    assert s.exact_values == dmdpcert.solve(pump, discount=0.9).exact_values


def test_paths(pump, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("-P.npy", pump[0])
    np.save("R.npy", pump[1])
    with pytest.warns(dmdpcert.Notice, match='"-P" was read as the transitions'):
        s = dmdpcert.solve(["-P.npy", tmp_path / "R.npy"], discount=0.9)
    assert s.exact_values[0] == Fraction(7885, 118)


def test_large_arrays_are_handed_over_in_any_order(large):
    P, R = large
    values = dmdpcert.solve(large, 0.9, proof="margin").values
    for same in (np.asfortranarray(P), P.astype(">f8"), np.ascontiguousarray(P.transpose(1, 0, 2)).transpose(1, 0, 2)):
        assert np.allclose(dmdpcert.solve((same, R), 0.9, proof="margin").values, values)


def test_objects_know_their_axes_where_the_shape_does_not():
    P = np.array([[[1, 0], [1, 0]], [[0, 1], [0, 1]]], dtype=float)  # action a leads to state a
    R = np.array([[0, 0], [1, 2]], dtype=float)
    toolbox = SimpleNamespace(P=tuple(P), R=tuple(R.T), S=2, A=2, discount=0.5)
    quantecon = SimpleNamespace(Q=P.transpose(1, 0, 2), R=R, beta=0.5, s_indices=None)
    assert dmdpcert.solve(toolbox).exact_values == dmdpcert.solve(quantecon).exact_values == [2, 4]
    for unknown in (P, list(P)):
        with pytest.raises(dmdpcert.InputError, match='axes="ast".* axes="sat"'):
            dmdpcert.solve((unknown, R), 0.5)
    with pytest.raises(dmdpcert.InputError, match="one for each action"):
        dmdpcert.solve(([sparse.csr_matrix(p) for p in P], R), 0.5, axes="sat")


def test_an_environment_brings_its_start(pump):
    environment = SimpleNamespace(P=outcomes(*pump), initial_state_distrib=np.array([0.5, 0, 0.5]))
    s = dmdpcert.solve(environment, 0.9)
    assert s.exact_start_value == (s.exact_values[0] + s.exact_values[2]) / 2
    assert dmdpcert.solve(environment, 0.9, start=1).exact_start_value == s.exact_values[1]


@pytest.mark.filterwarnings("ignore::dmdpcert.Notice")
def test_only_the_rounding_of_floats_is_repaired_in_a_table_of_outcomes(tmp_path):
    def table(*probabilities):
        return {0: {0: [(p, 0, 1, False) for p in probabilities]}}

    thirds = table(0.3333333333333333, 0.3333333333333333, 0.3333333333333333)
    assert dmdpcert.solve(thirds, 0.5).exact_values == [2]
    assert dmdpcert.solve(thirds, 0.5, rows="keep", output=tmp_path / "c.json").exact_values != [2]
    assert dmdpcert.verify(tmp_path / "c.json", thirds, discount=0.5)
    assert dmdpcert.solve(table(0.333333, 0.666666), 0.5).exact_values != [2]
    with pytest.raises(dmdpcert.InputError, match="sum"):
        dmdpcert.solve(table(0.5, 0.4), 0.5)


def test_states_may_be_tuples():
    table = {(0, 0): {"go": [(1.0, (0, 1), 1, False)]}, (0, 1): {"go": [(Fraction(1), (0, 1), 4, True)]}}
    assert dmdpcert.solve(table, 0.5, start=(0, 0)).start_value == 3
    assert dmdpcert.audit(table, 0.5, values={(0, 0): 3, (0, 1): 4}, tolerance=0)


@pytest.mark.parametrize("model, error, message", [
    (3, TypeError, "not a model"),
    (SimpleNamespace(unwrapped=object()), dmdpcert.InputError, "has no table P"),
    (([[1], [0.5, 0.5]], [1]), dmdpcert.InputError, "differ in length"),
    ((np.ones((1, 1, 1)), np.ma.masked_all((1, 1))), dmdpcert.InputError, "masked"),
    ("no-such-file.csv", dmdpcert.InputError, "no-such-file.csv: cannot be read"),
])
def test_what_is_no_model_is_refused(model, error, message):
    with pytest.raises(error, match=message):
        dmdpcert.solve(model, 0.9)
