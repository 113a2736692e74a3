"""The tree of products among a file's entities: who holds which shapes, and who is placed where.

XCAF, the kernel's own reader of assemblies, silently turns a mirrored part and drops one that has no place.
"""

import re
from collections import defaultdict
from typing import Any

import numpy as np
from OCP import StepBasic, StepGeom, StepRepr, StepShape

from optolife.arrays import Floats
from optolife.errors import InputError, shortened
from optolife.inputs.cad.step.kernel.model import Model, damaged, kind_of, members_of, text_of
from optolife.inputs.cad.step.kernel.placements import Placements, items_of
from optolife.inputs.cad.step.names import first_meaningful
from optolife.inputs.cad.step.products import Item, Kind, Product, Use, check_depth

_SHAPES: dict[Kind, str] = {
    "solid": "ManifoldSolidBrep BrepWithVoids FacetedBrep FacetedBrepAndBrepWithVoids",
    "surface": "ShellBasedSurfaceModel FaceBasedSurfaceModel AdvancedFace FaceSurface OpenShell ClosedShell",
    "triangles": "TessellatedSolid TessellatedShell TriangulatedFace ComplexTriangulatedFace "
    "TriangulatedSurfaceSet ComplexTriangulatedSurfaceSet",
}
_KINDS = {name: kind for kind, names in _SHAPES.items() for name in names.split()}
_HARMLESS = re.compile("Axis|Placement|Point|Curve|[Ll]ine|Circle|Wire|Direction|Plane|Item|Operator|Annotation|Camera")


class Structure:
    def __init__(self, model: Model, placements: Placements) -> None:
        self.model, self.placements = model, placements
        self._definitions = model.of_kind(StepBasic.StepBasic_ProductDefinition)
        self._shapes: dict[Any, list[Any]] = defaultdict(list)
        self._usages: dict[Any, list[Any]] = defaultdict(list)
        self._linked: dict[Any, list[Any]] = defaultdict(list)
        self._placed_in: dict[Any, list[Any]] = defaultdict(list)
        self._relations: dict[Any, list[Any]] = defaultdict(list)
        self._products: dict[Any, Product] = {}
        self._open: list[Any] = []
        self._absorbed: set[Product] = set()
        self._index_shapes()
        self._index_relations()
        self._main = {shape for definition in self._definitions for shape in self._shapes[definition]}
        self._owners = {
            shape: definition for definition in self._definitions for shape in self._closure(self._shapes[definition])
        }

    def roots(self) -> list[Product]:
        products = [self._product(definition) for definition in self._definitions]
        if not products:
            return [self._filled(Product(""), self.model.of_kind(StepShape.StepShape_ShapeRepresentation))]
        used = {use.product for product in self._products.values() for use in product.uses} | self._absorbed
        roots = [product for product in products if product not in used]
        held = {item.entity for product in self._products.values() for item in product.items}
        solids = {*_SHAPES["solid"].split(), "TessellatedSolid"}
        for solid in (own for own in self.model.ranks if kind_of(own) in solids and own not in held):
            label = self.model.label(solid)
            fault = f"the solid {label} belongs to no part, so its place is unknown"
            roots.append(Product(_name_of(solid) or f"solid {label.removeprefix('#')}", fault=fault))
        return roots

    def _index_shapes(self) -> None:
        for link in self.model.of_kind(StepShape.StepShape_ShapeDefinitionRepresentation):
            shape, representation = link.Definition().PropertyDefinition(), link.UsedRepresentation()
            if shape and representation:
                subject = shape.Definition().Value()
                holds_solids = any(_KINDS.get(kind_of(item)) == "solid" for item in items_of(representation))
                if isinstance(subject, StepRepr.StepRepr_ShapeAspect) and holds_solids:
                    subject = subject.OfShape().Definition().Value()
                self._shapes[subject].append(representation)

    def _index_relations(self) -> None:
        model = self.model
        for link in map(model.sound, model.of_kind(StepShape.StepShape_ContextDependentShapeRepresentation)):
            usage = model.sound(link.RepresentedProductRelation()).Definition().Value()
            self._relations[usage].append(model.sound(link.RepresentationRelation()))
        for usage in map(model.sound, model.of_kind(StepRepr.StepRepr_NextAssemblyUsageOccurrence)):
            self._usages[usage.RelatingProductDefinition()].append(usage)
        of_usages = {relation for relations in self._relations.values() for relation in relations}
        for relation in model.of_kind(StepRepr.StepRepr_ShapeRepresentationRelationship):
            one, other = relation.Rep1(), relation.Rep2()
            if relation in of_usages or not (one and other):
                continue
            if _transformation(model.sound(relation)):
                self._placed_in[other].append(relation)
            else:
                self._linked[one].append(other)
                self._linked[other].append(one)

    def _closure(self, shapes: list[Any]) -> list[Any]:
        """With those that share their frame, short of any other product's own."""
        found = list(shapes)
        for shape in found:
            # Two products may share a shape, which must not lead from one to the other.
            found += [other for other in self._linked[shape] if other not in found and other not in self._main]
        return found

    def _product(self, entity: Any) -> Product:
        """That of a product's definition, or a nameless one for a representation that is placed by itself."""
        if entity in self._open:
            raise damaged(f"the assembly '{self._products[entity].name}' contains itself")
        if entity not in self._products:
            self._open.append(entity)
            check_depth(len(self._open))
            is_defined = isinstance(entity, StepBasic.StepBasic_ProductDefinition)
            product = self._products[entity] = Product(_product_name(entity) if is_defined else "")
            shapes = self._closure(self._shapes[entity] if is_defined else [entity])
            self._assemble(self._filled(product, shapes), entity, shapes)
            self._absorb_faces(product)
            is_empty = all("Axis" in kind_of(item) for shape in shapes for item in items_of(shape))
            if is_empty and not (product.items or product.uses or product.fault):
                self._refuse_external_files()
                product.fault = "the file gives it no shape"
            self._open.pop()
        return self._products[entity]

    def _absorb_faces(self, product: Product) -> None:
        """Open CASCADE writes each loose face as a nameless product. They can be sewn only as one part's."""
        faces = {index: use.product for index, use in enumerate(product.uses) if _is_loose_surface(use)}
        product.items += [item for face in faces.values() for item in face.items]
        product.uses = [use for index, use in enumerate(product.uses) if index not in faces]
        self._absorbed.update(faces.values())

    def _filled(self, product: Product, shapes: list[Any]) -> Product:
        for item, shape in {item: each for each in shapes for item in items_of(each)}.items():
            kind = kind_of(item)
            if kind in _KINDS:
                product.items.append(Item(item, shape, _KINDS[kind], _name_of(item)))
            elif kind == "MappedItem":
                origin, inner = item.MappingSource().MappingOrigin(), item.MappingSource().MappedRepresentation()
                placement = self.placements.mapping(origin, inner, item.MappingTarget(), shape)
                self._place(product, inner, _name_of(item), placement)
            elif kind == "GeometricSet":
                elements = [own.Value() for own in members_of(item.Elements())]
                if any(isinstance(own, StepGeom.StepGeom_BoundedSurface) for own in elements):
                    product.items.append(Item(item, shape, "surface", _name_of(item)))
            elif not _HARMLESS.search(kind):
                what = f"a shape of the kind {kind}" if item else "an unknown kind of shape"
                product.fault = f"it holds {what}, which cannot be read. Export it as a B-rep solid"
        for relation in (relation for shape in shapes for relation in self._placed_in[shape]):
            inner, outer = relation.Rep1(), relation.Rep2()
            self._place(product, inner, "", self.placements.relating(_transformation(relation), inner, outer))
        return product

    def _place(self, product: Product, shape: Any, name: str, placement: Floats) -> None:
        owner = self._owners.get(shape, shape)
        inner = self._product(shape if owner in self._open[-1:] else owner)
        product.uses.append(Use(inner, name, placement))

    def _assemble(self, product: Product, definition: Any, shapes: list[Any]) -> None:
        mapped, product.uses = product.uses, []
        for usage in sorted(self._usages[definition], key=self._order):
            part = usage.RelatedProductDefinition()
            names = usage.Name(), usage.ReferenceDesignator(), usage.Description(), usage.Id()
            inner, name = self._product(part), first_meaningful(*map(text_of, names))
            placement = self._placement(usage, shapes, part)
            # A file may place an instance by a mapped item as well, or by that alone.
            for index, use in enumerate(mapped):
                if use.product is inner and (placement is None or np.allclose(use.placement, placement, atol=1e-9)):
                    placement = mapped.pop(index).placement
                    break
            if placement is None and (inner.items or inner.uses):
                raise damaged(f"it does not say where '{inner.name}' lies in '{product.name}'")
            product.uses.append(Use(inner, name, np.eye(4) if placement is None else placement))
        product.uses += mapped

    def _order(self, usage: Any) -> tuple[int, int]:
        """SolidWorks shuffles its records, but counts its instances."""
        counted = re.fullmatch(r"NAUO(\d{1,9})", text_of(usage.Id()))
        return int(counted[1]) if counted else 0, self.model.number(usage)

    def _placement(self, usage: Any, outer: list[Any], part: Any) -> Floats | None:
        if not self._relations[usage]:
            return None
        relation = self._relations[usage][0]
        one, other, transformation = relation.Rep1(), relation.Rep2(), _transformation(relation)
        if not transformation:
            return np.eye(4)
        placement, inner = self.placements.relating(transformation, one, other), self._closure(self._shapes[part])
        is_reversed = (one in outer and other not in outer) or (other in inner and one not in inner)
        return np.asarray(np.linalg.inv(placement), dtype=float) if is_reversed else placement

    def _refuse_external_files(self) -> None:
        documents = self.model.of_kind(StepBasic.StepBasic_Document)
        words = [text_of(word) for own in documents for word in (own.Id(), own.Name())]
        words += [text_of(own.AssignedId()) for own in self.model.of_kind(StepBasic.StepBasic_IdentificationAssignment)]
        files = dict.fromkeys(word for word in words if re.search(r"(?i)\.(ste?pz?|p21|jt|\w*pa?rt)$", word))
        if files:
            raise InputError(
                f"keeps its parts in other files ({shortened(files, 3)}), which are not read. "
                "Export the assembly as one file, without external references."
            )


def _transformation(relation: Any) -> Any:
    is_moved = isinstance(relation, StepRepr.StepRepr_RepresentationRelationshipWithTransformation)
    return relation.TransformationOperator().Value() if is_moved else None


def _product_name(definition: Any) -> str:
    product = definition.Formation().OfProduct()
    return first_meaningful(text_of(product.Name()), text_of(product.Id()))


def _name_of(item: Any) -> str:
    return first_meaningful(text_of(item.Name()))


def _is_loose_surface(use: Use) -> bool:
    part = use.product
    is_bare = not (part.name or part.uses or part.fault or use.name.strip("0123456789"))
    kinds = {item.kind for item in part.items}
    return is_bare and kinds == {"surface"} and np.allclose(use.placement, np.eye(4), rtol=0, atol=1e-12)
