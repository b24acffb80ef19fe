"""Models in the PRISM language and JANI."""
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import dmdpcert

pytestmark = pytest.mark.filterwarnings("ignore:.*as in PRISM")

RETRY = Path(__file__).resolve().parents[2] / "testdata" / "jani" / "retry.jani"

COIN = """dtmc
const double p; const bool twice;
module coin x : [0..2];
  [] x=0 -> p:(x'=1) + 1-p:(x'=2);
  [] x=1 & twice -> p:true + 1-p:(x'=0);
endmodule
rewards true : 1; endrewards
"""


@pytest.fixture
def coin(tmp_path):
    path = tmp_path / "coin.pm"
    path.write_text(COIN)
    return path


@pytest.mark.parametrize("chosen", ["worst", 1, "Pmin=? [F delivered]"])
def test_a_property_is_a_name_a_position_or_a_text(chosen):
    solution = dmdpcert.solve(RETRY, const={"N": 3}, property=chosen, proof="exact")
    assert (solution.answer, solution.exact_answer, solution.answer_error_bound) == (0.875, Fraction(7, 8), 0)
    assert solution.holds is None
    assert (solution.states[0], solution.policy_names[0]) == ("tries=0,Sender=ready", "cheap")
    assert solution.q[0].tolist() == [0.875, 0.975]


@pytest.mark.parametrize("const, want", [
    ({"p": Fraction(1, 3), "twice": False}, Fraction(2, 3)),
    ({"p": np.float32(0.1), "twice": np.False_}, Fraction(9, 10)),
    ({"p": 0.1, "twice": True}, 1),
    ("p=1/3,twice=false", Fraction(2, 3)),
])
def test_constants_are_exact(coin, const, want):
    [found] = dmdpcert.answers(coin, const=const, property="P=? [F x=2]", proof="exact")
    assert (found.name, found.exact_answer) == (None, want)


def test_a_whole_file_gives_a_list():
    worst, likely, price, recurs = dmdpcert.answers(RETRY, const={"N": 3})
    assert (worst.name, worst.text, worst.answer) == ("worst", "Pmin=? [F delivered]", 0.875)
    assert (likely.holds, likely.answer, likely.exact_answer) == (True, None, None)
    assert price.answer == pytest.approx(1.75)
    assert "LTL" in recurs.unsupported
    with pytest.raises(dmdpcert.InputError, match=r"4 properties: call answers\(\), or give `property`"):
        dmdpcert.solve(RETRY, const={"N": 3})


def test_a_fault_stops_no_other_property(coin, tmp_path):
    properties = tmp_path / "coin.props"
    properties.write_text("const int k; P=? [F<=k x=1]; R=? [F x=1];")
    faulty, infinite = dmdpcert.answers([coin, properties], const={"p": 0.5, "twice": False})
    assert "const=" in faulty.error
    assert infinite.answer == infinite.exact_answer == float("inf")


def test_initial_states_that_differ_give_a_range(tmp_path):
    path = tmp_path / "m.pm"
    path.write_text("dtmc module m x : [0..2]; [] x=0 -> 0.5:(x'=1) + 0.5:(x'=2); endmodule init x<2 endinit")
    [found] = dmdpcert.answers(path, property="P=? [F x=1]", proof="exact")
    assert (found.answer, found.answer_range) == (None, (0.5, 1))


def test_a_problem_serves_a_solve_an_audit_and_a_check(tmp_path):
    problem = dmdpcert.Problem(RETRY, const={"N": 3}, property="worst")
    solution = dmdpcert.solve(problem)
    solution.save_certificate(tmp_path / "c.json")
    assert dmdpcert.verify(tmp_path / "c.json", problem).answer == 0.875
    assert not dmdpcert.verify(tmp_path / "c.json", RETRY, const={"N": 2}, property="worst")
    assert dmdpcert.audit(problem, result=0.875).passed
    assert not dmdpcert.audit(problem, result=0.9).passed


def test_a_threshold_is_audited_and_checked(tmp_path):
    problem = dmdpcert.Problem(RETRY, const={"N": 3}, property="P>0 [F delivered]")
    dmdpcert.answers(problem, output=tmp_path / "c.json")
    verdict = dmdpcert.verify(tmp_path / "c.json", problem)
    assert verdict.holds is True
    assert "policy" not in repr(verdict)
    assert dmdpcert.audit(problem, result=True).passed
    failed = dmdpcert.audit(problem, result=False)
    assert not failed.passed
    assert "FAILED" in failed._repr_html_()


def test_refusals_speak_of_keywords(pump):
    with pytest.raises(dmdpcert.InputError, match='const="N=VALUE"'):
        dmdpcert.answers(RETRY)
    with pytest.raises(dmdpcert.InputError, match="no property is asked"):
        dmdpcert.answers(pump, discount=0.9)


def test_a_limit_stops_the_answers():
    with pytest.raises(dmdpcert.Stopped):
        dmdpcert.answers(RETRY, const={"N": 100}, max_states=10)
