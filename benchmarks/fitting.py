"""A fit to 165 units with about 33 failures, against lifelines on the same data in the same process."""

import numpy as np
import pandas
from lifelines import LogNormalAFTFitter, WeibullAFTFitter
from timing import seconds

from optolife.reliability import LifeData, arrhenius, fit_life
from optolife.reliability.rates.part_rate import BOLTZMANN_EV

ovens = np.repeat([283.15, 313.15, 333.15, 353.15], [30, 100, 20, 15])
lives = np.random.default_rng(0).lognormal(np.log([1300 / arrhenius(0.63, oven, 353.15) for oven in ovens]), 1)
hours, failed = lives.clip(0, 5000), lives < 5000
data = LifeData(hours, np.where(failed, hours, np.inf), np.ones(len(hours)), ovens)
frame = pandas.DataFrame({"hours": hours, "failed": failed, "x": 1 / BOLTZMANN_EV / ovens})


def row(family: str, rival: type) -> str:
    ours = seconds(lambda: fit_life(data, family).parameters(), 20)
    theirs = seconds(lambda: rival().fit(frame, "hours", "failed"), 5)
    gap = fit_life(data, family).log_likelihood - rival().fit(frame, "hours", "failed").log_likelihood_
    return f"| {family} | {ours * 1e3:.1f} | {theirs * 1e3:.0f} | {theirs / ours:.0f} | {gap:+.0e} |"


print("| Family | optolife, ms | lifelines, ms | Ratio | Log-likelihood, ours less theirs |\n|" + " --- |" * 5)
print(row("lognormal", LogNormalAFTFitter), row("weibull", WeibullAFTFitter), sep="\n")
