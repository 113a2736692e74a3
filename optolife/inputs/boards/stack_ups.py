"""The thickness of each layer, from the options, the files and the usual values, in that order."""

from dataclasses import dataclass

from optolife.errors import InputError
from optolife.inputs.boards.limits import MAX_LAYERS, MAX_THICKNESS
from optolife.inputs.boards.options import BoardOptions
from optolife.inputs.boards.shapes import MM

USUAL_TOTAL, USUAL_COPPER, USUAL_MASK = 1.6e-3, 35e-6, 10e-6
_TOLERANCE = 0.02


@dataclass(frozen=True)
class StatedStack:
    """What the files say, in metres."""

    total: float | None = None
    copper: tuple[float, ...] = ()
    dielectrics: tuple[float, ...] = ()
    #: The mean of the two sides.
    mask: float | None = None


@dataclass(frozen=True)
class StackUp:
    copper: tuple[float, ...]
    dielectrics: tuple[float, ...]
    mask: float
    assumed: tuple[str, ...]
    warnings: tuple[str, ...]


def stack_up_of(count: int, stated: StatedStack, options: BoardOptions) -> StackUp:
    """The dielectrics take up whatever the copper and the masks leave of the total."""
    if count > MAX_LAYERS:
        raise InputError(f"has {count} copper layers, and the limit is {MAX_LAYERS}. Check that it is one board.")
    _check_lengths(stated, options)
    assumed, warnings = [], []
    copper, gaps = _each(options.copper, count, "copper"), _each(options.dielectrics, count - 1, "dielectrics")
    stated_copper, stated_gaps = _whole(stated.copper, count), _whole(stated.dielectrics, count - 1)
    if stated.copper and not (stated_copper and stated_gaps) and not (copper and gaps):
        warnings.append(f"The stack-up does not give all of the {count} layers. Set `copper` and `dielectrics`.")
    copper = copper or stated_copper
    if not copper:
        copper = (USUAL_COPPER,) * count
        assumed.append("Each copper layer is 35 µm thick, as the files do not say. Set `copper` if it is not.")
    mask = stated.mask
    if mask is None:
        mask = USUAL_MASK
        assumed.append("The solder mask is 10 µm thick on each side.")
    rest = sum(copper) + 2 * mask
    total = options.thickness or (rest + sum(gaps) if gaps else stated.total)
    if not total and stated_gaps:
        total = sum(stated_copper or copper) + 2 * mask + sum(stated_gaps)
    if not total:
        total = USUAL_TOTAL
        assumed.append("The board is 1.6 mm thick, as the files do not say. Set `thickness` if it is not.")
    if total - rest < 1e-6 * (count - 1):
        raise InputError(
            f"a thickness of {total / MM:.4g} mm leaves no room between {count} layers, whose copper and masks take "
            f"{rest / MM:.4g} mm. Correct `thickness` or `copper`."
        )
    summed = rest + sum(gaps or stated_gaps)
    differs = abs(summed - total) > _TOLERANCE * total
    if gaps and differs:
        raise InputError(
            f"`dielectrics`, the copper and the masks add up to {summed / MM:.4g} mm, but `thickness` is "
            f"{total / MM:.4g} mm. Correct one, or leave `thickness` out."
        )
    if stated_gaps and differs:
        warnings.append(
            f"The stack-up adds up to {summed / MM:.4g} mm, but the board's thickness is {total / MM:.4g} mm. "
            "The dielectrics were scaled to fit: set `dielectrics` if that is wrong."
        )
    if not (gaps or stated_gaps) and count > 2:
        assumed.append("The copper layers are evenly spaced, as the files do not say. Set `dielectrics` if not.")
    shares = gaps or stated_gaps or (1.0,) * (count - 1)
    dielectrics = tuple(share * (total - rest) / sum(shares) for share in shares)
    return StackUp(copper, dielectrics, mask, tuple(assumed), tuple(warnings))


def _check_lengths(stated: StatedStack, options: BoardOptions) -> None:
    given = [*options.copper, *options.dielectrics, *([] if options.thickness is None else [options.thickness])]
    read = [*stated.copper, *stated.dielectrics, stated.mask or 0, 0 if options.thickness else stated.total or 0]
    for length in [*given, *filter(None, read)]:
        if not 0 < length <= MAX_THICKNESS * MM:
            raise InputError(
                f"a thickness of {length / MM:g} mm is not above 0 and up to {MAX_THICKNESS:g} mm. "
                "Correct the stack-up, or `thickness`, `copper` or `dielectrics`."
            )


def _each(given: tuple[float, ...], count: int, key: str) -> tuple[float, ...]:
    if len(given) not in (0, 1, count):
        raise InputError(f"`{key}` has {len(given)} thicknesses, and the board needs {count}. Give one, or one each.")
    return tuple(given) * count if len(given) == 1 else tuple(given)


def _whole(lengths: tuple[float, ...], count: int) -> tuple[float, ...]:
    return lengths if len(lengths) == count and all(lengths) else ()
