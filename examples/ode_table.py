"""A table inside an ODE: a room follows hourly weather. It needs SciPy and Matplotlib.

Usage: python examples/ode_table.py [PICTURE]
"""

import sys

import numpy as np
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp

import ppha

HOURS_A_YEAR = 8760
FIRST_HOUR, LAST_HOUR = 2400, 2472  # three days in April


def made_up_weather():
    """Return a year's hours, and a table of temperature (°C), wind (m/s) and sunshine (W/m²)."""
    rng = np.random.default_rng(3)
    hours = np.arange(HOURS_A_YEAR)
    summer = -np.cos(2 * np.pi * hours / HOURS_A_YEAR)
    noon = -np.cos(2 * np.pi * hours / 24)
    temperature = 10 + 8 * summer + 4 * np.roll(noon, 2) + rng.normal(0, 0.3, HOURS_A_YEAR)
    wind = rng.gamma(4, 1, HOURS_A_YEAR)
    clouds = rng.choice([0.3, 1, 1], HOURS_A_YEAR)
    sunshine = 700 * noon.clip(0) * clouds
    return hours, np.column_stack([temperature, wind, sunshine])


def solve(weather):
    """Return the room's temperature as a function of the hour, and the number of look-ups."""

    def warming(hour, inside):
        outside, wind, sunshine = weather(hour)
        return (0.08 + 0.01 * wind) * (outside - inside) + 0.004 * sunshine

    # With longer steps, the solver could pass over an hour of sunshine without seeing it.
    span = FIRST_HOUR, LAST_HOUR
    solution = solve_ivp(warming, span, [14.0], rtol=1e-6, max_step=0.5, dense_output=True)
    return solution.sol, solution.nfev


def draw(path, weather, table, room):
    hours = np.arange(FIRST_HOUR, LAST_HOUR + 1)
    fine = np.linspace(FIRST_HOUR, LAST_HOUR, 2000)
    outside, _, sunshine = weather(fine).T
    figure = Figure(figsize=(8, 5), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True)
    upper.plot(fine - FIRST_HOUR, sunshine, color="C1", label="Interpolator")
    upper.plot(hours - FIRST_HOUR, table[hours, 2], "k.", markersize=4, label="table")
    upper.set(ylabel="sunshine, W/m²")
    lower.plot(fine - FIRST_HOUR, room(fine)[0], color="C3", label="room, from the ODE")
    lower.plot(fine - FIRST_HOUR, outside, color="C0", label="outside")
    lower.plot(hours - FIRST_HOUR, table[hours, 0], "k.", markersize=4)
    lower.set(xlabel="hours", ylabel="temperature, °C")
    for axes in (upper, lower):
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    figure.savefig(path, dpi=100)


def main(picture=None):
    hours, table = made_up_weather()
    # Sunshine cannot be negative, and monotone=True keeps each piece between its two samples.
    weather = ppha.Interpolator(hours, table, monotone=True, bounds_error=True)
    room, n_lookups = solve(weather)

    fine = np.linspace(FIRST_HOUR, LAST_HOUR, 2000)
    energy = weather.integrate(FIRST_HOUR, LAST_HOUR)[2] / 1000
    print(f"The solver looked up the weather {n_lookups:,} times.")
    print(f"The room stayed between {room(fine).min():.1f} and {room(fine).max():.1f} °C.")
    print(f"The sun gave {energy:.2f} kWh/m².")
    print(f"The outside temperature rose by up to {weather(fine, nu=1)[:, 0].max():.1f} K an hour.")
    if picture is not None:
        draw(picture, weather, table, room)


if __name__ == "__main__":
    main(*sys.argv[1:])
