"""Each worked example runs as its page says, prints its result and draws its picture."""

import re

import pytest
from matplotlib.image import imread

from ..support import ROOT, run_python

PRINTED = {
    "gps_drive": "length: 1405 m; true 1406 m",
    "mask_to_svg": "traced: 2658 edges in 2 rings",
    "speed_profile": "time: 35.8 s",
    "fixed_size_batch": "batch: shape (4, 64, 2), float32",
    "ode_table": "The sun gave 13.24 kWh",
}


@pytest.mark.parametrize("name", PRINTED)
def test_worked_example(name, tmp_path):
    picture = tmp_path / "picture.png"
    finished = run_python(ROOT / f"examples/{name}.py", picture)
    assert finished.returncode == 0, finished.stderr
    assert PRINTED[name] in finished.stdout
    assert imread(picture).shape == imread(ROOT / f"docs/images/{name}.png").shape


def test_each_example_of_the_recipes_is_run():
    page = (ROOT / "docs/recipes.md").read_text("utf-8")
    assert set(re.findall(r"examples/(\w+)\.py", page)) == set(PRINTED)
