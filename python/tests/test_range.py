import html
import re
from fractions import Fraction

import numpy as np
import pytest

import dmdpcert

NAMES = {"state_names": ["new", "worn", "broken"], "action_names": ["run", "repair"]}


def policy_of(model, discount):
    s = dmdpcert.solve(model, discount, **NAMES)
    return dict(zip(s.states.tolist(), s.policy_names.tolist()))


def test_the_policy_holds_at_the_inner_end_and_not_at_the_outer(pump, tmp_path):
    r = dmdpcert.range(pump, 0.9, vary="discount", **NAMES)
    assert r.given == Fraction(9, 10) and r.policy == policy_of(pump, r.low.inner) != policy_of(pump, r.low.outer)
    assert r.low.change == dmdpcert.Change("broken", "repair", "run", None)
    assert (r.high.status, r.high.outer, r.high.change) == ("limit", None, None)
    assert repr(r).startswith("range:")
    r.save_certificate(tmp_path / "c.json")
    assert repr(dmdpcert.verify(tmp_path / "c.json")).startswith("verified range: each policy")


def test_a_map_is_a_frame(pump):
    pytest.importorskip("pandas")
    r = dmdpcert.range(pump, 0.9, vary="action=repair", between=(-100, 30), map=True, **NAMES)
    frame = r.to_frame()
    assert r.policy is None and len(r.policies) == len(frame) == 4
    assert frame.iloc[0].tolist() == ["run"] * 3 and frame.iloc[-1].tolist() == ["repair"] * 3
    assert "Map of policies for a model" in r._repr_html_()


@pytest.mark.filterwarnings("ignore:.*was read as the transitions")
def test_a_weight_among_named_arrays(pump):
    P, R = pump
    model = {"P": P, "income": np.maximum(R, 0), "cost": np.maximum(-R, 0)}
    r = dmdpcert.range(model, 0.9, reward="income - cost", vary="reward=cost")
    at = dmdpcert.solve(model, 0.9, reward=f"income - {-r.low.outer}*cost")
    assert r.given == -1 and at.policy_names.tolist() != list(r.policy.values())


def test_a_second_model_has_any_form_and_no_name_of_ours(pump, tmp_path):
    P, R = pump
    dearer = (P, R - [0, 100])
    r = dmdpcert.range(pump, 0.9, towards=dearer)
    by_action = dmdpcert.range(pump, 0.9, vary="action=1")
    assert float(r.high.inner) == pytest.approx(float(-by_action.low.inner / 100), abs=1e-5)
    assert "the way to the other model" in repr(r)
    assert not re.search(r"\.npz|dmdpcert-", html.unescape(r._repr_html_()))
    r.save_certificate(tmp_path / "c.json")
    assert dmdpcert.verify(tmp_path / "c.json", pump, discount=0.9, towards=dearer)
    assert not dmdpcert.verify(tmp_path / "c.json", pump, discount=0.9, towards=(P, R + 1))


def test_a_star_import_keeps_the_built_in_range():
    names = {}
    exec("from dmdpcert import *", names)
    assert "range" not in names and "Range" in names
