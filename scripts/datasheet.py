"""Write resources/examples/datasheet.pdf: the graphs of a diode that does not exist."""

from pathlib import Path

import numpy as np
from pdf_writer import Axes, Sheet, pdf_of

TEMPERATURES = (-40, 25, 85, 150)
COLOURS = ((0, 0.45, 0.7), (0, 0.62, 0.45), (0.9, 0.62, 0), (0.84, 0.37, 0))


def forward_voltage(current, celsius):
    """Shockley's law with a series resistance."""
    kelvin = celsius + 273.15
    return 1.25 + 1.6 * 8.617e-5 * kelvin * np.log(current / 40) + 0.03 * current


def forward(sheet):
    axes = Axes(sheet, (80, 540, 280, 720), np.arange(1, 9) / 5, 10.0 ** np.arange(-3, 2), "y")
    axes.grid().numbers(0).numbers(1)
    axes.names("Forward voltage (V)", "Forward current (A)", "Figure 1. Forward characteristics")
    current = np.geomspace(1e-3, 10, 80)
    for celsius in TEMPERATURES:
        axes.plot(forward_voltage(current, celsius), current)
    for celsius, level in zip(TEMPERATURES, (0.003, 0.012, 0.05, 0.2)):
        tail = 1.25 if celsius < 50 else 0.6
        axes.label(tail + 0.02 * np.sign(50 - celsius), level, f"{celsius} °C", celsius > 50)
        axes.arrow((tail, level), (forward_voltage(level, celsius), level))


def reverse(sheet):
    axes = Axes(sheet, (345, 540, 545, 720), np.arange(0, 101, 20), 10.0 ** np.arange(-3, 4), "y")
    axes.grid().numbers(0).numbers(1)
    axes.names("Reverse voltage (V)", "Reverse current (µA)", "Figure 2. Reverse leakage")
    voltage = np.linspace(2, 100, 80)
    for celsius, colour in zip((25, 75, 125, 150), COLOURS):
        current = 0.02 * 2 ** ((celsius - 25) / 11) * np.sqrt(voltage / 20) * np.exp(voltage / 90)
        axes.plot(voltage, current, colour=colour)
        axes.label(60, 1.8 * current[50], f"{celsius} °C", colour=colour)


def capacitance(sheet):
    axes = Axes(sheet, (80, 270, 280, 450), 10.0 ** np.arange(-1, 3), np.arange(0, 61, 10), "x")
    axes.grid().numbers(0).numbers(1)
    axes.names("Reverse voltage (V)", "Capacitance (pF)", "Figure 3. Junction capacitance")
    voltage = np.geomspace(0.1, 100, 80)
    axes.plot(voltage, 55 / (1 + voltage / 0.7) ** 0.45)
    measured = np.array([0.2, 0.5, 1, 2, 5, 10, 20, 50])
    scatter = np.array([0.9, -0.7, 0.8, -0.9, 0.6, -0.5, 0.7, -0.4])
    axes.squares(measured, 55 / (1 + measured / 0.7) ** 0.45 + scatter, COLOURS[3])


def derating(sheet):
    axes = Axes(sheet, (345, 270, 545, 450), np.arange(0, 176, 25), np.arange(0, 8) / 2)
    axes.grid().numbers(0).numbers(1)
    axes.names("Ambient temperature (°C)", "Average current (A)", "Figure 4. Current derating")
    for row, (resistance, dashes) in enumerate(((20, ()), (30, (5, 2)), (45, (1.5, 1.5)))):
        axes.plot([0, 175 - 3 * resistance, 175], [3, 3, 0], dashes=dashes)
        level = 1.25 - 0.3 * row
        axes.plot([8, 28], [level, level], dashes=dashes)
        axes.label(32, level, f"{resistance} K/W")


if __name__ == "__main__":
    page = Sheet()
    page.text(50, 785, "BT100 rectifier diode", 18)
    page.text(50, 765, "An example for Batten. The part does not exist.", 10)
    for draw in (forward, reverse, capacitance, derating):
        draw(page)
    (Path(__file__).parents[1] / "resources/examples/datasheet.pdf").write_bytes(pdf_of(page))
