"""What `learn` and `predict` print."""

from rich.console import Console

from optolife.outputs.common.console import plain, print_table
from optolife.outputs.common.text import significant, temperature_scale
from optolife.reliability.lasers.wearout import HOURS_PER_YEAR
from optolife.studies.learn import SYNTHETIC, Learned, Prediction


def print_learned(console: Console, learned: Learned, kelvin: bool = False) -> None:
    unit, zero = temperature_scale(kelvin)
    low, high = learned.band or (0, 0)
    titles = {
        "unseen": "Unseen points",
        "unseen_under_100_years": "Those with an MTTF under 100 years",
        "at_10_mW_50_to_85_C": "At 10 mW, with the case from 50 to 85 °C",
        "band_left_out": f"Junctions from {low - zero:.0f} to {high - zero:.0f} {unit}, left out of a second training",
    }
    console.print(
        plain(f"Learned from {learned.rows:,} rows of {learned.model.table or 'a synthetic DFB laser'}", "bold")
    )
    for line in learned.understood:
        console.print(plain(line, "dim"))
    for trial, ranked in learned.trials.items():
        rows = [
            [
                name,
                f"{score.median_error:.2%}",
                *map(significant, (score.worst_years, score.mse_years2)),
                "overflows" if score.score is None else significant(score.score),
            ]
            for name, score in ranked.items()
        ]
        title = f"{titles[trial]} ({next(iter(ranked.values())).points:,})"
        print_table(console, title, ["best first", "median error", "worst, years", "MSE, years²", "score"], rows)
    console.print(plain("The score sums exp(years too long / 10) − 1 and exp(years too short / 13) − 1.", "dim"))
    if not learned.table:
        console.print(plain(SYNTHETIC, "bold"))


def print_prediction(console: Console, found: Prediction, kelvin: bool = False) -> None:
    for line in found.understood:
        console.print(plain(line, "dim"))
    rows = [
        [name, significant(hours), significant(hours / HOURS_PER_YEAR), why]
        for name, hours, why in zip(found.names, found.hours, found.outside, strict=True)
    ]
    headings = ["", "hours", "years", "outside training" if any(found.outside) else ""]
    print_table(console, "Predicted MTTF", headings, rows[:100])
    more = f" The first 100 of {len(rows):,} rows are shown." if len(rows) > 100 else ""
    console.print(plain(f"The model's median error on unseen points was {found.model.median_error:.2%}.{more}", "dim"))
    if not found.model.table:
        console.print(plain(SYNTHETIC, "bold"))
