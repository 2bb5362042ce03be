"""From a noisy GPS drive with stops to its heading, speed and length.

Run it as `python examples/gps_drive.py [PICTURE]`. The picture needs matplotlib.
"""

import sys

import numpy as np

import ppha

EARTH_RADIUS = 6_371_000  # m
START = (11.57, 48.14)  # longitude and latitude, in degrees


def to_metres(degrees):
    """Return how far east and north of the first reading the others are. It suits a town."""
    east, north = EARTH_RADIUS * np.radians(degrees - degrees[0]).T
    return np.c_[east * np.cos(np.radians(degrees[0, 1])), north]


def made_up_drive():
    """Return the times and the readings of a drive, and its true distances and headings."""
    rng = np.random.default_rng(1)
    times = np.arange(0, 200, 0.5)
    changes = [0, 8, 18, 45, 53, 80, 90, 125, 133, 150, 160]  # s
    speeds = np.interp(times, changes, [0, 0, 12, 12, 0, 0, 9, 13, 0, 0, 11])
    s = speeds.cumsum() / 2
    road = np.arange(0, s[-1] + 1, 0.1)
    bends = [(200, 90, 30), (520, -70, 50), (760, -110, 25), (1100, 60, 60)]  # at, degrees, metres
    headings = sum(turn * (1 + np.tanh((road - at) / width)) / 2 for at, turn, width in bends)
    places = np.interp(s, road, 0.1 * np.exp(1j * np.radians(headings)).cumsum())

    metres = np.c_[places.real, places.imag] + rng.normal(0, 1.5, (len(s), 2))
    metres[rng.choice(len(s), 8, replace=False)] += rng.normal(0, 30, (8, 2))  # reflections
    degrees = START + np.degrees(metres / EARTH_RADIUS) / (np.cos(np.radians(START[1])), 1)
    heard = (times < 168) | (times > 176)  # a tunnel
    truth = {"s": s[heard], "speed": speeds[heard], "heading": np.interp(s, road, headings)[heard]}
    return times[heard], degrees[heard], truth


def heading_of(vectors):
    """Return the angles from east, anticlockwise, in degrees."""
    return np.degrees(np.arctan2(vectors[:, 1], vectors[:, 0]))


def draw(times, points, curve, found, truth, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.5), layout="constrained")
    panels = figure.subplot_mosaic([["map", "heading"], ["map", "speed"]])
    panels["map"].plot(*points.T, ".", color="0.6", markersize=3, label="readings")
    panels["map"].plot(*curve.sample(step=1).points.T, linewidth=1, label="ppha")
    panels["map"].set(aspect="equal", xlabel="east, m", ylabel="north, m")
    panels["map"].legend()
    steps = np.gradient(points, times, axis=0)
    for name, unit, raw, limits in [
        ("heading", "°", heading_of(steps), (-180, 180)),
        ("speed", "m/s", np.linalg.norm(steps, axis=1), (-1, 24)),
    ]:
        panels[name].plot(times, raw, ".", color="0.6", markersize=3, label="from the readings")
        panels[name].plot(times, found[name], label="ppha")
        panels[name].plot(times, truth[name], "--", color="black", linewidth=0.8, label="true")
        panels[name].set(ylabel=f"{name}, {unit}", ylim=limits)
    panels["speed"].set(xlabel="time, s")
    panels["speed"].legend(loc="upper center", ncols=3)
    figure.savefig(path, dpi=100, metadata={"Software": None})


def main(picture=None):
    times, degrees, truth = made_up_drive()
    points = to_metres(degrees)

    # The shape needs no times. A real receiver's error drifts, so give its size if you know it.
    curve = ppha.Curve(points, noise="auto", robust=True)
    heading = heading_of(curve.tangent(curve.stations))
    # The speed does: see how far along the curve each reading is, and smooth that in time.
    s = curve.project(points, near=curve.stations, extend=True).s
    speed = ppha.smooth(s, times, noise=curve.noise, nu=1, robust=True)

    polyline = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    print(f"noise: {curve.noise:.1f} m")
    print(f"length: {curve.length:.0f} m; true {truth['s'][-1]:.0f} m; readings {polyline:.0f} m")
    print(f"heading: {np.abs(heading - truth['heading']).mean():.1f} degrees off on average")
    print(f"speed: {np.abs(speed - truth['speed']).mean():.2f} m/s off on average")
    if picture:
        draw(times, points, curve, {"heading": heading, "speed": speed}, truth, picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
