"""A set of Gerber and Excellon files as a layout."""

from dataclasses import replace
from pathlib import PurePosixPath

import shapely
from shapely import Polygon

from optolife.geometries.boards.layouts import BoardLayout, CopperLayer
from optolife.inputs.boards.gerber.edges import edge_of
from optolife.inputs.boards.gerber.file_sets import FileSet
from optolife.inputs.boards.gerber.holes import Holes
from optolife.inputs.boards.gerber.images import Image
from optolife.inputs.boards.gerber.layer_order import order_warnings
from optolife.inputs.boards.gerber.names import PHYSICAL, STATED, is_named_negative, is_named_plane
from optolife.inputs.boards.gerber.registration import Target
from optolife.inputs.boards.options import BoardOptions
from optolife.inputs.boards.shapes import in_metres, polygons_in
from optolife.inputs.boards.stack_ups import stack_up_of

_LEAST_PLANE_SHARE = 0.3


def gerber_layout(members: dict[str, bytes], options: BoardOptions) -> BoardLayout:
    files = FileSet(members, options)
    stack = stack_up_of(max(len(files.copper), 2), files.job.stack, options)
    drawn = [files.image(name) for name in files.copper]
    outline, edge_warnings = edge_of(files, drawn, options.outline)
    images = [_as_copper(files, name, image, outline) for name, image in zip(files.copper, drawn, strict=True)]
    holes = Holes(files, Target(images, outline))
    lands = _lands(files, "top"), _lands(files, "bottom")
    names = [PurePosixPath(name).name for name in files.copper]
    warnings = order_warnings(files.roles, files.copper) if files.is_ordered_by_roles else []
    warnings += [*_copper_warnings(files, images, outline), *edge_warnings, *holes.warnings, *stack.warnings]
    if len(images) == 1:
        is_bottom = not options.layers and files.roles[files.copper[0]].side == "bottom"
        names.insert(0 if is_bottom else 1, "no copper")
        images.insert(0 if is_bottom else 1, Image())
    inner = files.copper[1:-1]
    is_by_name = files.is_ordered_by_roles and any(files.roles[own].series not in (STATED, PHYSICAL) for own in inner)
    by_name = (
        ["The inner layers are in the order of the numbers in their names. Set `layers` if not."] if is_by_name else []
    )
    return BoardLayout(
        outline=in_metres([outline])[0],
        layers=tuple(
            CopperLayer(name, thickness, in_metres(image.shapes), tuple(image.erases))
            for name, thickness, image in zip(names, stack.copper, images, strict=True)
        ),
        dielectrics=stack.dielectrics,
        mask_thickness=stack.mask,
        holes=holes.plated,
        lands=lands,
        understood=tuple(
            f"{name}: {files.uses.get(name, 'not used')}."
            for name in dict.fromkeys([*files.copper, *files.uses, *members])
        ),
        assumed=(*by_name, *holes.assumed, *stack.assumed),
        warnings=tuple(warnings),
    )


def _as_copper(files: FileSet, name: str, image: Image, outline: Polygon) -> Image:
    """A negative file draws where there is no copper."""
    polarity = files.stated(name, "FilePolarity")
    is_negative = polarity == "negative" if polarity else is_named_negative(name, files.head(name))
    is_negative = is_negative or image.is_negative
    files.uses[name] = f"copper layer {files.copper.index(name) + 1}" + (", drawn in negative" if is_negative else "")
    if not is_negative:
        return image
    erases = [False, *(not own for own in image.erases)]
    return replace(image, shapes=[outline, *image.shapes], erases=erases, is_negative=True)


def _copper_warnings(files: FileSet, images: list[Image], outline: Polygon) -> list[str]:
    warnings = ["There is only one copper file. If the board has more layers, add theirs."] if len(images) == 1 else []
    for name, image in list(zip(files.copper, images, strict=True))[1:-1]:
        is_sparse = sum(shapely.area(image.shapes)) < _LEAST_PLANE_SHARE * outline.area
        # A layer of signals has more strokes than this.
        is_like_plane = is_named_plane(name) or len(image.paths) < 0.2 * len(image.shapes)
        if not image.shapes:
            warnings.append(f"{name} draws nothing, so its layer has no copper. Check the export.")
        elif is_sparse and is_like_plane and not files.stated(name, "FilePolarity"):
            warnings.append(
                f"{name} has little copper, and may be a plane drawn in negative. If it is, export it as a positive, "
                "or give it the extension .GP1 and list it in `layers`."
            )
    return warnings


def _lands(files: FileSet, side: str) -> tuple[Polygon, ...]:
    for kind in ("paste", "mask"):
        for name in files.of_kind(kind):
            if files.roles[name].side == side and (shapes := _openings(files.image(name))):
                also = f"{files.uses[name]}, and " if name in files.uses else ""
                files.uses[name] = f"{also}the {side} lands, from the solder {kind}"
                return in_metres(shapes)
    return ()


def _openings(image: Image) -> list[Polygon]:
    """Some tools paint a land with many strokes, so those that touch are joined."""
    whole, run = Polygon(), []
    for index, (shape, erases) in enumerate(zip(image.shapes, image.erases, strict=True), 1):
        run += polygons_in(shapely.make_valid(shape))
        if index == len(image.shapes) or image.erases[index] != erases:
            joined, run = shapely.union_all(run), []
            whole = whole.difference(joined) if erases else whole.union(joined)
    return polygons_in(whole)
