"""From uneven waypoints to a heading, a curvature and a speed profile.

Run it as `python examples/speed_profile.py [PICTURE]`. The picture needs matplotlib.
"""

import sys

import numpy as np

import ppha

# In metres: close together in the bends, and far apart on the straights.
WAYPOINTS = [
    (0, 0), (180, 0), (197, 3), (212, 12), (222, 27), (225, 45), (225, 110), (221, 122),
    (211, 130), (198, 130), (188, 122), (170, 92), (150, 74), (122, 68), (96, 78), (40, 120),
]  # fmt: skip
TOP_SPEED = 30.0  # m/s
GRIP = 6.0  # the largest acceleration sideways, in m/s²
ENGINE = 3.0  # forwards
BRAKES = 5.0  # backwards


def reachable(limits, s, acceleration):
    """Return the highest speeds under these limits, if speed is gained at this rate at most."""
    gain = 2 * acceleration * s  # v² rises by 2 a ds
    return np.sqrt(np.minimum.accumulate(limits**2 - gain) + gain)


def speed_profile(s, curvature):
    """Return the highest speeds at these arc lengths, from a standstill to a standstill."""
    limits = np.sqrt(GRIP / np.maximum(np.abs(curvature), GRIP / TOP_SPEED**2))
    limits[[0, -1]] = 0
    accelerating = reachable(limits, s, ENGINE)
    braking = reachable(limits[::-1], s[-1] - s[::-1], BRAKES)[::-1]
    return np.minimum(accelerating, braking)


def draw(curve, samples, heading, speed, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.5), layout="constrained")
    panels = figure.subplot_mosaic([["map", "heading"], ["map", "curvature"], ["map", "speed"]])
    dots = panels["map"].scatter(*samples.points.T, c=speed, s=8)
    panels["map"].plot(*np.transpose(WAYPOINTS), "o", color="black", markersize=4, fillstyle="none")
    panels["map"].set(aspect="equal", xlabel="x, m", ylabel="y, m")
    figure.colorbar(dots, location="bottom", label="speed, m/s", shrink=0.7)
    for name, unit, values in [
        ("heading", "°", heading),
        ("curvature", "1/m", samples.curvature),
        ("speed", "m/s", speed),
    ]:
        panels[name].plot(samples.s, values)
        panels[name].set(ylabel=f"{name}, {unit}")
        for station in curve.stations:
            panels[name].axvline(station, color="0.9", zorder=0)
    panels["speed"].set(xlabel="arc length, m")
    figure.savefig(path, dpi=100, metadata={"Software": None})


def main(picture=None):
    curve = ppha.Curve(WAYPOINTS)
    samples = curve.sample(step=0.5)
    heading = np.degrees(np.unwrap(np.arctan2(samples.tangent[:, 1], samples.tangent[:, 0])))
    speed = speed_profile(samples.s, samples.curvature)
    seconds = np.sum(2 * np.diff(samples.s) / (speed[:-1] + speed[1:]))

    print(f"length: {curve.length:.0f} m")
    print(f"tightest radius: {1 / np.abs(samples.curvature).max():.1f} m")
    print(f"top speed: {speed.max():.1f} m/s")
    print(f"time: {seconds:.1f} s")
    if picture:
        draw(curve, samples, heading, speed, picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
