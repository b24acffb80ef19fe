"""Storm's own exports, schedulers and results, through stormpy where it is installed."""
from fractions import Fraction

import numpy as np
import pytest

import dmdpcert

stormpy = pytest.importorskip("stormpy")
pytestmark = pytest.mark.filterwarnings("ignore::dmdpcert.Notice")

# A message is sent over a link that fails a third of the time, or over a dearer one that may lose it for good.
LINK = """
mdp
module link
  x : [0..5];
  [cheap] x<4 -> 2/3:(x'=x+1) + 1/3:(x'=0);
  [dear]  x<4 -> 0.9:(x'=x+1) + 0.1:(x'=5);
  [end]   x>3 -> true;
endmodule
label "sent" = x=4;
label "over" = x>3;
rewards "cost"
  x<4 : 0.5;
  [cheap] true : 1;
  [dear] true : 3;
endrewards
"""

# Value iteration gains too little in a sweep to notice that climbing reaches the goal with probability 0.9.
LADDER = """
mdp
module ladder
  x : [0..27];
  [quit]  x=0 -> 0.6:(x'=26) + 0.4:(x'=27);
  [climb] x=0 -> (x'=1);
  [step]  x>0 & x<25 -> 0.5:(x'=x+1) + 0.5:(x'=1);
  [draw]  x=25 -> 0.9:(x'=26) + 0.1:(x'=27);
  [end]   x>25 -> true;
endmodule
label "goal" = x=26;
"""

QUESTIONS = {
    'Pmax=? [F "sent"]': {"reach": "sent"},
    'Pmin=? [F "sent"]': {"reach": "sent", "minimize": True},
    'Rmin=? [F "over"]': {"until": "over", "minimize": True},
    'Rmax=? [F "over"]': {"until": "over"},
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, content):
    with open(name, "w", encoding="utf-8") as file:
        file.write(str(content))
    return name


def build(source, numbers=float):
    program = stormpy.parse_prism_program(write("m.nm", source))
    return stormpy.build_model[numbers](program, options=stormpy.BuilderOptions(build_full=True))


def export(model, form):
    getattr(stormpy.io, "export_to_" + form)(model, "m." + form)
    return "m." + form


def check(model, question, **options):
    return stormpy.model_checking(model, stormpy.parse_property(question), extract_scheduler=True, **options)


@pytest.mark.parametrize("form, numbers", [("drn", stormpy.Rational), ("umb", float)], ids=["drn", "umb"])
@pytest.mark.parametrize("question", QUESTIONS)
def test_an_export_has_storms_exact_values(question, form, numbers):
    values = [Fraction(str(value)) for value in check(build(LINK, stormpy.Rational), question).get_value_vector()]
    assert dmdpcert.solve(export(build(LINK, numbers), form), **QUESTIONS[question]).exact_values == values


@pytest.mark.parametrize("form", ["drn", "umb"])
@pytest.mark.parametrize("question", QUESTIONS)
def test_schedulers_pass_and_those_of_the_opposite_question_fail(question, form):
    model = build(LINK)
    path = export(model, form)
    right = check(model, question)
    wrong = check(model, question.replace("max", "min") if "max" in question else question.replace("min", "max"))
    for result, passes in [(right, True), (wrong, False)]:
        scheduler = result.get_scheduler()
        for file in (write("s.json", scheduler.to_json_str(model)), write("s.txt", scheduler)):
            assert dmdpcert.audit(path, policy=file, **QUESTIONS[question]).passed is passes
    assert dmdpcert.audit(path, values=np.array(right.get_value_vector()), tolerance=1e-4, **QUESTIONS[question])


def test_an_audit_finds_where_plain_value_iteration_quits_too_early():
    model = build(LADDER)
    result = check(model, 'Pmax=? [F "goal"]', environment=stormpy.Environment())
    policy = write("s.txt", result.get_scheduler())
    a = dmdpcert.audit(export(model, "drn"), reach="goal", policy=policy, result=result.get_value(0))
    assert not a and (a.initial_loss, a.result_error) == pytest.approx((0.3, 0.3))
    assert [(mistake.action, mistake.better) for mistake in a.mistakes] == [("quit", "climb")]


def test_drn_drops_transition_rewards_and_umb_keeps_them():
    files = [
        write("m.tra", "mdp\n0 0 0 0.5\n0 0 1 0.5\n1 0 1 1\n"),
        write("m.lab", "#DECLARATION\ninit goal\n#END\n0 init\n1 goal\n"),
        write("m.trans.rew", "0 0 0 2\n0 0 1 4\n"),
    ]
    model = stormpy.build_model_from_explicit(*files[:2], transition_rewards=files[2])
    assert dmdpcert.solve(files, until="goal").exact_start_value == 6
    assert dmdpcert.solve(export(model, "umb"), until="goal").exact_start_value == 6
    assert dmdpcert.solve(export(model, "drn"), until="goal").exact_start_value == 0
