"""A JSON Schema of the case format, for editors. It checks keys and kinds of value; `optolife check` does the rest."""

import json
from typing import Any

from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.studies import StudiesTable
from optolife.inputs.case.toml_files import FORMAT

# Bounds depend on the unit, and a variant or a BOM may supply what an entry lacks.
_DROPPED = {"title", "default", "required", "gt", "ge", "lt", "le", "minimum", "maximum"}
_DROPPED |= {"exclusiveMinimum", "exclusiveMaximum"}
_FILE = {"anyOf": [{"type": "string"}, {"$ref": "#/definitions/NamedFileTable"}]}


def case_schema() -> dict[str, Any]:
    design = DesignTable.model_json_schema(ref_template="#/definitions/{model}")
    studies = StudiesTable.model_json_schema(ref_template="#/definitions/{model}")
    definitions = design.pop("$defs") | studies.pop("$defs")
    definitions["WearOutTable"]["properties"]["file"] = {"type": "string"}
    for name, key, other in (("LaserTable", "wearout", {"type": "string"}), ("MissionTable", "bins", _FILE)):
        definitions[name]["properties"][key] = {"anyOf": [definitions[name]["properties"][key], other]}
    design = _loosened(design)
    own = {
        "format": {"const": FORMAT},
        "title": {"type": "string"},
        "variants": {"type": "object", "additionalProperties": {"$ref": "#/definitions/Variant"}},
    }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "optolife case",
        "type": "object",
        "required": ["format"],
        "additionalProperties": False,
        "properties": own | design["properties"] | _loosened(studies)["properties"],
        "definitions": {name: _loosened(each) for name, each in definitions.items()} | {"Variant": design},
    }


def _loosened(schema: Any) -> Any:
    if isinstance(schema, list):
        return [_loosened(each) for each in schema if each != {"type": "null"}]
    if not isinstance(schema, dict):
        return schema
    result = {}
    for key, value in schema.items():
        if key == "properties":
            result[key] = {name: _removable(_loosened(each)) for name, each in value.items()}
        elif key == "additionalProperties" and isinstance(value, dict):
            result[key] = _removable(_loosened(value))
        elif key not in _DROPPED:
            result["items" if key == "prefixItems" else key] = _loosened(value)
    return result


def _removable(schema: dict[str, Any]) -> dict[str, Any]:
    """In a variant, false removes a key."""
    return {"anyOf": [*schema.get("anyOf", [schema]), {"const": False}]}


def schema_text() -> str:
    """With a line for each key, which keeps it short enough to read."""

    def written(value: Any, indent: str) -> str:
        if not isinstance(value, dict) or "anyOf" in value or len(json.dumps(value)) < 100:
            return json.dumps(value)
        lines = (f"{indent}  {json.dumps(key)}: {written(each, indent + '  ')}" for key, each in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"

    return written(case_schema(), "") + "\n"
