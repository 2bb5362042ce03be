"""`resize` with straight lines and with the nearest sample. OpenCV has one thread."""

from functools import partial

import numpy as np
import pytest

import ppha

IMAGES = {
    "grey float32": ((), np.float32),
    "RGB uint8": ((3,), np.uint8),
    "int32 labels": ((), np.int32),
}
CASES = [
    ("linear", "grey float32", 2500),
    ("linear", "RGB uint8", 2500),
    ("linear", "grey float32", 300),
    ("nearest", "int32 labels", 2500),
    ("nearest", "RGB uint8", 2500),
    ("nearest", "int32 labels", 300),
]


def by_zoom(image, side, method):
    """Take each channel alone, which is quicker than a zoom of 1 along the channels."""
    zoom = pytest.importorskip("scipy.ndimage").zoom
    options = {"order": int(method == "linear"), "mode": "nearest", "grid_mode": True}

    def call():
        out = np.empty((side, side, *image.shape[2:]), image.dtype)
        for plane, target in zip(np.atleast_3d(image).T, np.atleast_3d(out).T, strict=True):
            zoom(plane.T, side / len(image), target.T, **options)
        return out

    return call


def by_opencv(image, side, method):
    cv2 = pytest.importorskip("cv2")
    cv2.setNumThreads(1)
    flag = cv2.INTER_LINEAR if method == "linear" else cv2.INTER_NEAREST_EXACT
    return partial(cv2.resize, image, (side, side), interpolation=flag)


@pytest.mark.parametrize(("name", "peer"), [("ndimage.zoom", by_zoom), ("OpenCV", by_opencv)])
@pytest.mark.parametrize(("method", "kind", "side"), CASES)
def test_method(compare, method, kind, side, name, peer):
    channels, dtype = IMAGES[kind]
    image = np.random.default_rng(0).integers(256, size=(1024, 1024, *channels)).astype(dtype)
    ours = partial(ppha.resize, image, (side, side), method=method, dtype=dtype)
    compare(f'resize, "{method}", 1024² {kind} to {side}²', ours, name, peer(image, side, method))
