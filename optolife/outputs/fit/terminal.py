"""What `fit` prints."""

from rich.console import Console

from optolife.outputs.common.console import plain, print_table
from optolife.outputs.common.documents import Document
from optolife.outputs.common.text import significant, temperature_scale
from optolife.outputs.fit.json import bound_document, fit_document, why_no_wearout
from optolife.outputs.life.json import quantile_name
from optolife.studies.fit.results import Fit, RateBound

_PARAMETERS = {
    "activation_energy_eV": "activation energy, eV",
    "stress_exponent": "stress exponent",
    "sigma": "sigma",
    "shape": "shape",
}


def described(at: Document, kelvin: bool) -> str:
    """A condition in words."""
    unit, zero = temperature_scale(kelvin)
    terms = [(at["temperature_K"], zero, unit), (at["current_mA"], 0, "mA"), (at["voltage_V"], 0, "V")]
    text = ", ".join(f"{value - zero:.4g} {unit}" for value, zero, unit in terms if value) or "the test's condition"
    if at["model_temperature_K"] != at["temperature_K"]:
        text += f" (junction {at['model_temperature_K'] - zero:.4g} {unit})"
    return text


def print_fit(console: Console, fit: Fit, kelvin: bool = False) -> None:
    found = fit_document(fit)
    level = f"{100 * fit.confidence:g} %"
    title = f"{found['table']}: {found['distribution']} fit to {found['units']:,} units"
    console.print(plain(title + ("" if fit.degradation else f", of which {found['failures']:,} failed"), "bold"))
    for line in fit.understood:
        console.print(plain(line, "dim"))
    if fit.degradation:
        _print_paths(console, found["degradation"])
    rows = [
        [name, *(significant(value, 4) for value in each.values())]
        if each["std_error"]
        else [name, significant(each["value"], 4), "fixed", "", ""]
        for key, name in _PARAMETERS.items()
        if (each := found.get(key))
    ]
    print_table(console, "Model", ["", "value", "std error", f"lower {level}", f"upper {level}"], rows)
    rival = found["other_distribution_log_likelihood"]
    other = f"; the other distribution gives {rival:.3f}" if rival is not None else ""
    console.print(plain(f"Log-likelihood {found['log_likelihood']:.3f}{other}."))
    if 1 < len(found["conditions"]) <= 20:
        rows = [
            [described(at, kelvin), f"{at['units']:,}", f"{at['failures']:,}", significant(at["median_h"])]
            for at in found["conditions"]
        ]
        print_table(console, "Test conditions", ["", "units", "failures", "fitted median, h"], rows)
    if fit.use:
        rows = [
            [quantile_name(share), *map(significant, (h.value, h.lower, h.upper))] for share, h in fit.lives.items()
        ]
        print_table(
            console,
            f"Life at {described(found['at'], kelvin)}",
            ["", "hours", f"lower {level}", f"upper {level}"],
            rows,
        )
    console.print()
    console.print(plain(f"Bounds are two-sided, so each alone holds at about {50 + 50 * fit.confidence:g} %.", "dim"))
    if not fit.use:
        console.print(plain('For lives at a use condition, add one such as --at "55 °C".', "dim"))
    if reason := why_no_wearout(fit):
        console.print(plain(f"There is no wearout.toml for a case, because {reason}.", "dim"))


def _print_paths(console: Console, found: Document) -> None:
    rows = [
        [
            f"{path['path']} (used)" if path["path"] == found["path"] else path["path"],
            f"{path['median_exponent']:.3g}",
            f"{path['rms_share_of_limit']:.2%}",
            "" if path["activation_energy_eV"] is None else f"{path['activation_energy_eV']:.3f}",
            significant(path["median_h"]) if path["median_h"] else "",
        ]
        for path in found["paths"]
    ]
    headings = ["path", "exponent", "misfit, of limit", "Ea, eV", "median life, h"]
    print_table(console, f"Paths of '{found['reading']}' to {found['limit']}", headings, rows)
    console.print(
        f"The {found['path']} paths reach the limit at {significant(found['median_extrapolation'])} times the last "
        f"reading's time, at the median, and {significant(found['max_extrapolation'])} at most.",
        highlight=False,
    )
    if found["noise_share_of_limit"] is not None:
        console.print(plain(f"A reading's noise is {found['noise_share_of_limit']:.2%} of the limit."))


def print_bound(console: Console, bound: RateBound, kelvin: bool = False) -> None:
    at = described(bound_document(bound)["at"], kelvin)
    for line in bound.understood:
        console.print(plain(line, "dim"))
    console.print(
        plain(
            f"{bound.units:,} units, {bound.failures:,} failed: "
            f"{significant(bound.device_hours, 4)} device-hours at {at}"
        )
    )
    console.print(
        plain(
            f"The rate is at most {significant(bound.fit, 4)} FIT, with {100 * bound.confidence:g} % confidence", "bold"
        )
    )
    console.print(plain("This chi-square bound takes the rate as constant. It says nothing of wear-out.", "dim"))
