"""Which rows of a table say that a unit failed."""

import re
from typing import Literal

from optolife.errors import InputError
from optolife.inputs.tables import Column, Row, Table
from optolife.inputs.tables.column_units import normalised

#: `earlier` is failed by then, at some unknown time.
State = Literal["failed", "survived", "earlier"]
STATE_COLUMNS = {
    "failed": Column(
        "failed,status,state,event,fail,failure,result,outcome,f/s,f or s,state f or s,is "
        "failed,pass/fail,p/f,状态,失效"
    ),
    "censored": Column("censored,suspended,survived,is censored,right censored,删失"),
    "censoring": Column("censoring,censor,cens,censoring indicator,censor type,type"),
}
_WORDS: dict[State, str] = {
    "failed": "f fail failed failure fails exact dead event interval ng 失效 故障",
    "survived": "s c r p right rightcensored suspended suspension susp censored survived survivor running stillrunning "
    "alive ok good pass passed working removed notfailed nofailure 删失 未失效 正常",
    "earlier": "l left leftcensored",
}
_STATES = {word: state for state, words in _WORDS.items() for word in words.split()}
_FLAGS = dict.fromkeys(("1", "true", "t", "yes", "y", "x", "wahr", "ja", "是"), True)
_FLAGS |= dict.fromkeys(("0", "false", "no", "n", "falsch", "nein", "否"), False)


def failure_states(table: Table, may_be_blank: bool) -> list[State | None]:
    """None where the table does not say."""
    roles = [role for role in STATE_COLUMNS if role in table]
    if not roles:
        _refuse_unread_states(table)
        return [None] * len(table.rows)
    each = []
    for role in roles:
        meanings = _meanings(table, role)
        each.append(
            [
                _state(table, *cell, role, meanings, may_be_blank)
                for cell in zip(table.rows, table.texts(role), strict=True)
            ]
        )
    for row, *said in zip(table.rows, *each, strict=True):
        if len(set(said)) > 1:
            raise table.refusal(row, roles[0], f"it disagrees with '{table.header(roles[1])}'. Correct one of them.")
    return each[0]


def _word(text: str) -> str:
    return text if re.match(r"-\d", text) else normalised(re.sub(r"^([01])[.,]0+$", r"\1", text))


def _meanings(table: Table, role: str) -> dict[str, State]:
    """A legend in the header, such as "0=failed", comes before custom."""
    header, used = table.header(role), set(map(_word, table.texts(role)))
    legend = {
        code: _STATES[word] for code, word in re.findall(r"(\w+) ?[=:] ?([a-z]+)", header.lower()) if word in _STATES
    }
    flags = _FLAGS | ({"f": False} if "t" in used else {}) | ({"": False} if used == {"", "x"} else {})
    if len(legend) == 1 and legend.keys() <= {"0", "1"}:
        ((code, state),) = legend.items()
        legend[str(1 - int(code))] = "survived" if state == "failed" else "failed"
    if role == "censoring" and used & flags.keys() - legend.keys():
        raise _which_way(table, header)
    by_flag: dict[str, State] = {
        word: "failed" if flag == (role == "failed") else "survived" for word, flag in flags.items()
    }
    meanings = _STATES | by_flag | legend
    said = [f"{word or 'blank'} is {meanings[word]}" for word in sorted(used & (flags.keys() | legend.keys()))]
    if said:
        table.notes.append(f"In '{header}', {' and '.join(said)}.")
    return meanings


def _state(
    table: Table, row: Row, text: str, role: str, meanings: dict[str, State], may_be_blank: bool
) -> State | None:
    word = _word(text)
    if word in meanings or (may_be_blank and not word):
        return meanings.get(word)
    counts = table.options.spelt("column", table.header(role), "failures")
    raise table.refusal(
        row, role, f"'{text}' is not a state. Write F or S, or 1 or 0. If it counts failures, set {counts}."
    )


def _refuse_unread_states(table: Table) -> None:
    for place in table.spare:
        header, words = table.headers[place], {_word(text) for text in table.texts_at(place)}
        if words - {""} <= _STATES.keys() | _FLAGS.keys() and words - {"1"}:
            raise _which_way(table, header)
        if re.search("fail|surviv|running|suspend|censor", " ".join([header.lower(), *words])):
            raise InputError(
                f"the column '{header}' speaks of failures, but is not a plain state. Add a column 'state' with F or S."
            )


def _which_way(table: Table, header: str) -> InputError:
    failed, censored = (table.options.spelt("column", header, role) for role in ("failed", "censored"))
    return InputError(
        f"the column '{header}' seems to mark which units failed. Say what 1 means: {failed} or {censored}."
    )
