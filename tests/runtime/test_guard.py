"""A child dies with its owner, even if the owner is killed the moment that the child exists."""

import os
import select
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from rangeclust.runtime.guard import Guard
from rangeclust.runtime.posix import IS_POSIX

pytestmark = pytest.mark.skipif(not IS_POSIX, reason="a guard does nothing on Windows")

# The owner runs no line of its own once the child exists. Every child shares its standard output.
DOOMED_OWNER = """
import os, signal, subprocess, sys, time
from pathlib import Path
from rangeclust.fast_algorithms.cut import max_flow
from rangeclust.models import cbc
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.guard import Guard

def die(*_, **__):
    os.kill(os.getpid(), signal.SIGKILL)

def start_and_die(command, real=subprocess.Popen, **options):
    die(real(command, **{**options, "stdout": None}))

os.register_at_fork(after_in_parent=die)
"""
CHILDREN = {
    "CBC": "guard = Guard(); subprocess.Popen = start_and_die\n"
    "cbc._call(['sleep', '600'], Path('log'), Deadline(600), guard)",
    "a maximum flow": "max_flow._in_child(lambda: time.sleep(600), Deadline(600))",
}


@pytest.mark.parametrize("child", CHILDREN)
def test_a_child_dies_with_an_owner_that_is_killed_at_once(child, tmp_path):
    command = [sys.executable, "-c", DOOMED_OWNER + CHILDREN[child]]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, start_new_session=True) as owner:
        try:
            assert owner.wait() == -signal.SIGKILL
            all_have_ended = select.select([owner.stdout], [], [], 60)[0]
            assert all_have_ended
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(owner.pid, signal.SIGKILL)


def test_a_program_gets_its_arguments_as_they_are_and_no_input(tmp_path):
    script = "import os, sys; print(os.getpid(), sys.argv[1:], repr(sys.stdin.read())); sys.exit(5)"
    arguments = ["a b", "$HOME", "", "'*"]
    with Guard() as guard, (tmp_path / "log").open("w") as log:
        process = guard.start([sys.executable, "-c", script, *arguments], log)
        assert process.wait() == 5
    assert (tmp_path / "log").read_text() == f"{process.pid} {arguments} ''\n"
