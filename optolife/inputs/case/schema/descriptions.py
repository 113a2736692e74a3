"""What each key means: the docstring under it in its table's class.

They are read from the source only when the schema is printed. Pydantic's `use_attribute_docstrings` would parse every
class at import, which each command would pay for.
"""

import ast
import inspect
from functools import cache
from itertools import pairwise

from optolife.inputs.case.schema.fields import Table


def key_descriptions(table: type[Table]) -> dict[str, str]:
    """By the key as a case spells it, each on one line. A key with no docstring is left out."""
    found: dict[str, str] = {}
    for base in reversed(table.__mro__):
        if issubclass(base, Table):
            found |= _attribute_docstrings(base)
    return {field.alias or name: found[name] for name, field in table.model_fields.items() if name in found}


def table_description(table: type[Table]) -> str:
    return " ".join((table.__doc__ or "").split())


@cache
def _attribute_docstrings(table: type) -> dict[str, str]:
    (definition,) = ast.parse(inspect.getsource(table)).body
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for pair in pairwise(definition.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                found[name] = " ".join(text.split())
    return found
