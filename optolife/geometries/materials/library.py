"""The built-in materials. Every emissivity here is assumed: it belongs to a surface finish, not to a material."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from optolife.geometries.materials.properties import Law, Material, MaterialKind, PowerLaw

_SONG = "Song et al. (2011)"
_DIEMAT = "Diemat's table of packaging materials, low end of its range"
_SEMICONDUCTOR = "Customary power law; its 300 K value agrees with Diemat's table, its exponent is unchecked"


def _isotropic(name: str, conductivity: float, emissivity: float, source: str, law: Law | None = None) -> Material:
    return Material(name, (conductivity,) * 3, emissivity, law=law, source=source)


_LIBRARY = (
    Material(
        "air",
        (0.0264,) * 3,
        transparent=True,
        law=PowerLaw(0.82, valid=(230, 600)),
        source="Power law within 1.5 % of Lemmon and Jacobsen (2004) at 1 atm",
    ),
    _isotropic("zamak3", 113, 0.3, _SONG),
    _isotropic("aisi304", 16, 0.2, _SONG),
    _isotropic("al2a12", 190, 0.1, _SONG),
    _isotropic("psf", 0.26, 0.9, _SONG),
    _isotropic("gap_pad", 1.5, 0.9, _SONG),
    Material("pcb", (16.5, 16.5, 0.25), 0.9, source=_SONG),
    Material("fr4", (0.81, 0.81, 0.29), 0.9, source="Azar and Graebner (1996), second-hand"),
    _isotropic("silicon", 148, 0.7, _SEMICONDUCTOR, PowerLaw(-1.3, valid=(220, 600))),
    _isotropic("gaas", 45, 0.7, _SEMICONDUCTOR, PowerLaw(-1.28, valid=(220, 600))),
    _isotropic("inp", 68, 0.7, _SEMICONDUCTOR, PowerLaw(-1.42, valid=(220, 600))),
    _isotropic("copper", 391, 0.1, _DIEMAT),
    _isotropic("aluminium", 180, 0.1, _DIEMAT),
    _isotropic("cuw", 167, 0.1, _DIEMAT),
    _isotropic("kovar", 17, 0.2, _DIEMAT),
    _isotropic("ausn", 57, 0.1, _DIEMAT),
    _isotropic("snpb", 36, 0.1, _DIEMAT),
    _isotropic("aln", 180, 0.8, _DIEMAT),
    _isotropic("alumina", 20, 0.8, _DIEMAT),
)

# In MJ/(m³·K): customary values at room temperature, not checked against a source.
_HEAT_CAPACITIES = {
    **{"air": 0.00118, "zamak3": 2.8, "aisi304": 3.9, "al2a12": 2.5, "psf": 1.4, "gap_pad": 2.0, "pcb": 1.9},
    **{"fr4": 1.8, "silicon": 1.65, "gaas": 1.75, "inp": 1.5, "copper": 3.44, "aluminium": 2.42, "cuw": 2.8},
    **{"kovar": 3.7, "ausn": 2.2, "snpb": 1.4, "aln": 2.4, "alumina": 3.0},
}

# The solders are not among the metals, since they bond to what they touch.
_METALS = ("zamak3", "aisi304", "al2a12", "copper", "aluminium", "cuw", "kovar")
_KINDS: dict[str, MaterialKind] = {"gap_pad": "pad", "pcb": "laminate", "fr4": "laminate"}
_KINDS |= dict.fromkeys(_METALS, "metal")

MATERIALS: Mapping[str, Material] = MappingProxyType(
    {
        each.name: replace(each, heat_capacity=1e6 * _HEAT_CAPACITIES[each.name], kind=_KINDS.get(each.name, "other"))
        for each in _LIBRARY
    }
)
"""The built-in materials, by name."""
