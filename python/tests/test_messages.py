"""Notices, refusals, progress and Ctrl-C."""
import os
import re

import numpy as np
import pytest

import dmdpcert
from dmdpcert._options import in_keywords

needs_pipes = pytest.mark.skipif(os.name != "posix", reason="a named pipe makes the work last")


@pytest.mark.parametrize("message, wanted", [
    ("give one, for example --discount 0.99", "give one, for example discount=0.99"),
    ("see --rows rescale, snap or strict", 'see rows="rescale", "snap" or "strict"'),
    ("add --minimize for costs", "add minimize=True for costs"),
    ("name one with --reward NAME; see --reward-axes as", 'name one with reward=NAME; see reward_axes="as"'),
    ("leave out --axes and --reward-axes.", "leave out `axes` and `reward_axes`."),
    ("--q-table needs the optimum: add -o FILE", "`q_table` needs the optimum: add output=FILE"),
    ("give --columns state,-,next: it helps", 'give columns="state,-,next": it helps'),
    ("--epsilon proves a bound", "`epsilon` proves a bound"),
    ("--avoid goes only with --reach", "`avoid` goes only with `reach`"),
    ("--rows matters here; --start or else --until", "`rows` matters here; `start` or else `until`"),
    ("give --decimal point or --decimal comma", 'give decimal="point" or decimal="comma"'),
    ("give --decimal point or comma", 'give decimal="point" or "comma"'),
    ('give --reward "gain" or --table FILE.csv', 'give reward="gain" or table="FILE.csv"'),
    ('state "--rows snap" is unknown', 'state "--rows snap" is unknown'),
    ("export it with storm --prism m.nm --buildfull", "export it with storm --prism m.nm --buildfull"),
])
def test_flags_become_keywords(message, wanted):
    assert in_keywords(message) == wanted


def test_a_notice_is_a_warning_at_the_callers_line(pump):
    P, R = pump
    P[0, 0, 0] = 0.6999999
    with pytest.warns(dmdpcert.Notice, match='rows="rescale"') as caught:
        s = dmdpcert.solve((P, R), 0.9)
    assert caught[0].filename == __file__
    assert s.notices == [str(caught[0].message)]


def test_a_verdict_warns_of_a_gap_that_matters(pump):
    assert dmdpcert.solve(pump, 0.9999).warning is None
    pump[0][0, 0, 0] = 0.699999
    with pytest.warns(dmdpcert.Notice) as caught:
        results = [dmdpcert.solve(pump, 0.9999), dmdpcert.audit(pump, 0.9999, policy=[0, 1, 1])]
    for result in results:
        assert "can move the values" in result.warning and "--" not in result.warning
        assert result.warning in repr(result)
        assert result.warning in [str(warning.message) for warning in caught]


def test_a_refusal_speaks_of_keywords_and_of_no_temporary_file(pump):
    with pytest.raises(ValueError, match=r"^model: .*no discount.*discount=0\.99"):
        dmdpcert.solve(pump)
    with pytest.raises(dmdpcert.InputError, match='^proof="rough": use one of auto, exact, margin$'):
        dmdpcert.solve(pump, 0.9, proof="rough")
    with pytest.raises(dmdpcert.InputError, match="^policy: "):
        dmdpcert.audit(pump, 0.9, policy=np.zeros(7))
    with pytest.raises(TypeError, match="unexpected keyword argument 'max_iter'"):
        dmdpcert.solve(pump, 0.9, max_iter=5)
    with pytest.raises(dmdpcert.Stopped, match="max_states"):
        dmdpcert.solve(pump, 0.9, max_states=2)


@needs_pipes
def test_a_time_out_keeps_what_was_proven_and_shows_progress(pump, tmp_path, capsys):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(dmdpcert.Stopped, match="time-out") as caught:
        dmdpcert.solve(pump, 0.9, trace=tmp_path / "pipe", timeout=2, progress=True)
    assert caught.value.partial.claim == "optimal"
    assert re.search(r"\rdmdpcert: [\d.]+s writing .*\r +\r$", capsys.readouterr().err)


@needs_pipes
@pytest.mark.parametrize("with_output", [False, True])
def test_ctrl_c_ends_the_program_and_leaves_no_files(with_output, tmp_path):
    def press_ctrl_c(line):
        assert "reading" in line
        raise KeyboardInterrupt

    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(KeyboardInterrupt):
        dmdpcert.solve(tmp_path / "pipe", 0.9, progress=press_ctrl_c, output=with_output and tmp_path / "c.json")
    assert os.listdir(tmp_path) == ["pipe"]
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
