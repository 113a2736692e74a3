"""Tables of failure times, and the conditions that aging tables share."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optolife.errors import InputError
from optolife.geometries.materials import Floats
from optolife.inputs import columns
from optolife.inputs.tables import Column, Row, Table, measures
from optolife.reliability import LifeData
from optolife.reliability.fitting.life_fit import varies

StressKind = Literal["current", "voltage"]


def _time(names: str) -> Column:
    return Column(names, measures.TIME, "h", doubtful=True)


def _bound(*words: str) -> Column:
    stems = ("hours", "time", "")
    names = [
        f"{name}=h" if stem == "hours" else name
        for stem in stems
        for word in words
        for name in (f"{stem} {word}".strip(), f"{word} {stem}".strip())
    ]
    return _time(",".join(names))


CONDITIONS = {
    "temperature": columns.TEMPERATURE,
    "junction": Column(columns.JUNCTION_NAMES, measures.TEMPERATURE),
    "current": columns.CURRENT,
    "voltage": columns.VOLTAGE,
}
TIME = _time(
    "time,hours=h,hour=h,hrs=h,hr=h,h=h,days=days,years=years,weeks=weeks,minutes=min,seconds=s,khours=kh,t,life,"
    "lifetime,ttf,time to failure,hours to failure=h,failure time,fail time,test time,test hours=h,aging time,age,"
    "elapsed time,elapsed,duration,state end time,median life,zeit,stunden=h,时间,小时=h,寿命"
)
UNIT = Column(
    "unit,device,serial,serial number,serial no,sn,id,unit id,device id,sample,sample id,dut,laser,specimen,part,"
    "unit no,unit number,device no,device number,编号,样品",
    yields=True,
)
FAILURE_COLUMNS = {
    "time": TIME,
    "lower": _bound("lower", "from", "start", "left", "low", "lo", "min", "last good", "last inspected", "lower bound"),
    "upper": _bound("upper", "to", "end", "right", "high", "hi", "max", "first failed", "upper bound"),
    **CONDITIONS,
    "failed": Column(
        "failed,status,state,event,fail,failure,failures,result,outcome,f/s,f or s,state f or s,is failed,状态,失效"
    ),
    "censored": Column("censored,suspended,survived,is censored,right censored,删失"),
    "censoring": Column("censoring,censor,cens,censoring indicator,censor type,type"),
    "count": Column(
        "count,quantity,qty,n,number,units,number of units,number in state,frequency,freq,weight,devices,anzahl,数量",
        numeric=True,
    ),
    "unit": UNIT,
}
_WORDS = {
    "failed": "f fail failed failure fails exact dead event interval 失效 故障",
    "survived": "s c r right rightcensored suspended suspension susp censored survived survivor running alive ok pass "
    "passed working removed notfailed nofailure 删失 未失效 正常",
    "earlier": "l left leftcensored",
    "yes": "1 true yes y x wahr ja 是",
    "no": "0 false no n falsch nein 否",
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}


@dataclass(frozen=True, eq=False)
class Stresses:
    """Each row's conditions, in kelvin and in amperes or volts."""

    temperature: Floats | None
    stress: Floats | None
    kind: StressKind | None
    at_junction: bool


def stresses(table: Table) -> Stresses:
    at_junction = "junction" in table
    if at_junction and "temperature" in table:
        table.notes.append(f"The junction's temperature is used, and not '{table.header('temperature')}'.")
    role = "junction" if at_junction else "temperature"
    temperature = np.array(table.numbers(role)) if role in table else None
    if temperature is not None and not 150 < temperature.min() <= temperature.max() < 650:
        table.warnings.append(
            f"The temperatures run from {temperature.min():.0f} to {temperature.max():.0f} K. Check their unit."
        )
    kinds: tuple[StressKind, ...] = ("current", "voltage")
    given = {kind: positive(table, kind) for kind in kinds if kind in table}
    varied = [kind for kind, values in given.items() if varies(None, values)[1]]
    if len(varied) > 1:
        raise InputError(
            "both current and voltage vary, and the model takes one. "
            f"Leave the other out, as in {table.options.spelt('column', '', 'voltage')}."
        )
    kind = next(iter(varied or given), None)
    return Stresses(temperature, given[kind] if kind else None, kind, at_junction)


def positive(table: Table, role: str) -> Floats:
    values = np.array(table.numbers(role))
    if values.min() <= 0:
        raise table.refusal(table.rows[values.argmin()], role, "it must be above zero. Correct it, or remove the row.")
    return values


def failure_times(table: Table) -> tuple[LifeData, Stresses]:
    if "unit" in table and not {"failed", "censored", "censoring"} & table.places.keys():
        repeated = len(set(table.texts("unit"))) <= len(table.rows) / 2
        if repeated and ("current" in table or any(map(table.is_numeric, table.spare))):
            raise InputError("units have several rows each, as degradation readings do. Give their limit with --limit.")
    states, ends = _states(table), [table.optional_numbers(role) for role in ("time", "lower", "upper")]
    spans = np.array([_span(table, *each) for each in zip(table.rows, states, *ends, strict=True)])
    count = np.array(table.numbers("count")) if "count" in table else np.ones(len(table.rows))
    if len(odd := np.flatnonzero((count < 0) | (count != count.round()) | (count > 1e9))):
        raise table.refusal(table.rows[odd[0]], "count", "it must be a whole number of units. Correct it.")
    found = stresses(table)
    for place in table.spare:
        if table.is_numeric(place) and 1 < len(set(table.texts_at(place))) <= len(table.rows) / 2:
            table.warnings.append(
                f"The column '{table.headers[place]}' varies but is not used. If it is a stress or a count, say "
                f"which, as in {table.options.spelt('column', table.headers[place], 'count')}."
            )
    kept = count > 0
    if not kept.any():
        raise InputError("every count is zero. Give the number of units in each row.")
    temperature, stress = (None if each is None else each[kept] for each in (found.temperature, found.stress))
    return LifeData(spans[kept, 0], spans[kept, 1], count[kept], temperature, stress), found


def _states(table: Table) -> list[str | None]:
    """failed, survived or earlier; None where the table does not say."""
    roles = [role for role in ("failed", "censored", "censoring") if role in table]
    if not roles:
        for place in table.spare:
            if all(measures.squashed(text) in _MEANING for text in table.texts_at(place) if text):
                raise _which_way(table, table.headers[place])
        if "upper" not in table:
            table.warnings.append("No column says which units failed, so all are taken to have.")
        return [None] * len(table.rows)
    each = [[_state(table, *cell, role) for cell in zip(table.rows, table.texts(role), strict=True)] for role in roles]
    for row, *said in zip(table.rows, *each, strict=True):
        if len(set(said)) > 1:
            raise table.refusal(row, roles[0], f"it disagrees with '{table.header(roles[1])}'. Correct one of them.")
    return each[0]


def _state(table: Table, row: Row, text: str, role: str) -> str | None:
    word = measures.squashed(text) if text not in ("1.0", "1,0", "0.0", "0,0") else text[0]
    if not text and "upper" in table:
        return None
    if (meaning := _MEANING.get(word)) is None or text.startswith("-"):
        raise table.refusal(
            row, role, f"'{text}' is not a state. Write F or S, or 1 or 0, and give numbers of units in a count column."
        )
    if meaning not in ("yes", "no"):
        return meaning
    if role == "censoring":
        raise _which_way(table, table.header(role))
    return "failed" if (meaning == "yes") == (role == "failed") else "survived"


def _which_way(table: Table, header: str) -> InputError:
    failed, censored = (table.options.spelt("column", header, role) for role in ("failed", "censored"))
    return InputError(
        f"the column '{header}' seems to mark which units failed. Say what 1 means: {failed} or {censored}."
    )


def _span(
    table: Table, row: Row, state: str | None, time: float | None, lower: float | None, upper: float | None
) -> tuple[float, float]:
    role = next(role for role in ("time", "upper", "lower") if role in table)
    if time is not None and upper is not None and lower is None:
        time, lower = None, time
    if time is not None and upper is None:
        timed = state or ("survived" if "upper" in table and "lower" not in table else "failed")
        lower, upper = {"failed": (lower or time, time), "survived": (time, None), "earlier": (0, time)}[timed]
    elif state == "survived":
        lower, upper = upper if lower is None else max(lower, upper or 0), None
    elif state and upper is None:
        lower, upper = (lower, lower) if state == "failed" else (0, lower)
    if lower is None and upper is None:
        raise table.refusal(row, role, "the row has no time. Fill it in, or remove the row.")
    ends = lower or 0.0, np.inf if upper is None else upper
    if ends[0] < 0 or ends[1] <= 0 or ends == (0, np.inf):
        raise table.refusal(row, role, "a time must be above zero. Leave out units that were dead at the start.")
    if ends[0] > ends[1]:
        raise table.refusal(row, role, "the interval ends before it starts. Swap its ends.")
    return ends
