"""What `calibrate` prints."""

from rich.console import Console

from optolife.inputs.units import TEMPERATURE
from optolife.outputs.common.console import plain, print_table
from optolife.outputs.common.text import significant, temperature_scale
from optolife.studies.calibrate.results import Calibration, FittedValue, Interval

_MOST_ROWS = 40


def print_calibration(console: Console, done: Calibration, kelvin: bool = False) -> None:
    unit, zero = temperature_scale(kelvin)
    level = f"{100 * done.confidence:g} % interval"
    console.print(plain(done.case.title, "bold"))
    values = [[name, *_value_cells(fitted), fitted.unit] for name, fitted in done.unknowns.items()]
    print_table(console, "Fitted values", ["", "value", level, "unit"], values)
    shown = sorted(done.comparisons, key=lambda pair: -abs(pair.fitted - pair.reading.temperature))[:_MOST_ROWS]
    rows = [
        [f"{reading.sensor}, {reading.condition.label}", f"{reading.temperature - zero:.2f}"]
        + [f"{reading.temperature - model:+.2f}" for model in models]
        for reading, *models in sorted(shown)
    ]
    rows.append(["RMS", "", *(f"{rms:.2f}" for rms in (done.first_rms, done.rms, done.left_out_rms))])
    headings = ["", f"measured\n{unit}", "before\nK", "fitted\nK", "left out\nK"]
    print_table(console, "Readings, and how far each is above the model", headings, rows)
    for forecast in done.forecasts:
        hottest = sorted(forecast.temperatures.items(), key=lambda item: -item[1].value)[:_MOST_ROWS]
        rows = [
            [name, *_cells(interval, zero), f"{forecast.limits[name] - zero:.4g}" if name in forecast.limits else ""]
            for name, interval in hottest
        ]
        if forecast.mtbf:
            value, lower, upper = map(significant, forecast.mtbf)
            rows.append(["MTBF, h", value, f"{lower} to {upper}", ""])
        print_table(
            console, f"Predicted for {forecast.condition.label}", ["", f"hottest, {unit}", level, "limit"], rows
        )
    console.print()
    verdict = "The model fits" if done.fits else "NO VALUES FIT"
    freedom = f"{done.freedom} {'degree' if done.freedom == 1 else 'degrees'} of freedom"
    console.print(plain(f"{verdict}: χ² is {done.chi_square:.3g}, with {freedom}.", "bold"))
    console.print(plain("Intervals cover the readings' scatter and the grid, and not values that were held.", "dim"))


def _value_cells(own: FittedValue) -> list[str]:
    digits = 5 if own.unit == TEMPERATURE.usual else 4 if own.upper - own.lower < 0.05 * abs(own.value) else 3
    value, lower, upper = (significant(each, digits) for each in (own.value, own.lower, own.upper))
    return [value if own.identified else "not identified", f"{lower} to {upper}"]


def _cells(own: Interval, zero: float) -> list[str]:
    return [f"{own.value - zero:.1f}", f"{own.lower - zero:.1f} to {own.upper - zero:.1f}"]
