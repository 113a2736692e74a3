"""The built-in materials. Every emissivity here is assumed: it belongs to a surface finish, not to a material."""

from collections.abc import Mapping
from types import MappingProxyType

from optolife.geometries.materials import Law, Material, PowerLaw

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

MATERIALS: Mapping[str, Material] = MappingProxyType({material.name: material for material in _LIBRARY})
