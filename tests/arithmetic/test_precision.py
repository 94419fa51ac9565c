"""Arb's precision belongs to the whole process, which may have other threads and may fork."""

import os
import signal
import threading

import pytest
from flint import ctx

from exactstoch.arithmetic.enclosures import at_precision, log_bounds
from exactstoch.arithmetic.rational import Rational


def test_a_higher_precision_is_never_lowered():
    with ctx.workprec(1000):
        assert at_precision(100, lambda: ctx.prec) == 1000
        assert at_precision(2000, lambda: ctx.prec) == 2000
        assert ctx.prec == 1000


def test_a_precision_that_is_set_meanwhile_stays():
    with ctx.workprec(53):
        at_precision(100, lambda: setattr(ctx, "prec", 500))
        assert ctx.prec == 500


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_does_not_wait_for_a_thread_of_its_parent():
    held, done = threading.Event(), threading.Event()
    thread = threading.Thread(target=at_precision, args=(64, lambda: (held.set(), done.wait())))
    thread.start()
    held.wait()
    if not (child := os.fork()):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(30)
        os._exit(int(log_bounds(Rational(3))[0]))
    done.set()
    thread.join()
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 1
