"""A child that is forked while another thread is smoothing can smooth too."""

import os
from pathlib import Path

import pytest

import ppha

from ..support import run_python

FORK_DURING = """
import os, signal, sys, threading, time
import ppha, shapely

def smooth():
    return ppha.refine_geometry(shapely.box(0, 0, 1, 1), shared_borders=True)

def linger(frame, event, _):
    code = frame.f_code
    if code.co_filename.endswith("pins.py") and code.co_name == {name!r}:
        reached.set()
        time.sleep(0.2)

reached = threading.Event()
threading.settrace(linger)
threading.Thread(target=smooth).start()
assert reached.wait(60)
if os.fork() == 0:
    signal.alarm(20)
    os._exit(7 if smooth().is_valid else 1)
print(os.waitstatus_to_exitcode(os.wait()[1]))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("name", ["<module>", "ids"], ids=["an import", "a lazy attribute"])
def test_a_fork_in_the_middle_of(name):
    assert run_python("-c", FORK_DURING.format(name=name)).stdout == "7\n"


def test_no_module_uses_the_property_that_locks():
    sources = Path(ppha.__file__).parent.rglob("*.py")
    users = [path.name for path in sources if "cached_property" in path.read_text("utf-8")]
    assert users == ["lazy.py"]  # which says why not
