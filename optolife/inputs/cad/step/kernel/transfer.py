"""One item of a representation as the kernel's shape."""

from typing import Any

from OCP.StepShape import StepShape_BrepWithVoids, StepShape_ConnectedFaceSet

from optolife.inputs.cad.step.kernel.model import Model, members_of
from optolife.inputs.cad.step.products import Item


def shape_of(model: Model, item: Item) -> Any:
    """Or None. The kernel takes units from a representation, so that is given this item alone for a while."""
    entity, representation, reader = model.wholly_sound(item.entity), item.representation, model.reader
    members = members_of(entity.CfsFaces()) if isinstance(entity, StepShape_ConnectedFaceSet) else [entity]
    every = representation.Items()
    alone = type(every)(1, len(members))
    for index, member in enumerate(members, 1):
        alone.SetValue(index, member)
    representation.SetItems(alone)
    reader.ClearShapes()
    reader.TransferOne(model.ranks[representation])
    representation.SetItems(every)
    reader.WS().TransferReader().TransientProcess().Clear()
    return reader.Shape(1) if reader.NbShapes() else None


def shell_count(item: Item) -> int:
    """The outer shell of a solid and its voids."""
    if isinstance(item.entity, StepShape_BrepWithVoids):
        return 1 + item.entity.NbVoids()
    return int(item.kind == "solid")
