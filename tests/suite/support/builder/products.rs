//! Products, assemblies and stored validation properties.

use super::{Context, Frame, Id, Mass, Step, Xyz, list, real};

/// A written product with its shape.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub definition: Id,
    /// Its `product_definition_shape`.
    pub shape: Id,
    pub representation: Id,
    /// The placement at its origin.
    pub origin: Id,
    pub context: Context,
}

/// A written use of a product in an assembly.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// Its `next_assembly_usage_occurrence`.
    pub id: Id,
    /// The `product_definition_shape` of that.
    pub shape: Id,
    /// The representation relationship or the mapped item that places it.
    pub link: Id,
}

impl Step {
    /// A representation of the given entity in the current context.
    pub fn representation(&mut self, entity: &str, items: &[Id]) -> Id {
        self.add(format!("{entity}('',{},{})", list(items), self.context.id))
    }

    /// A product whose `shape_representation` holds `items`.
    pub fn part(&mut self, name: &str, items: &[Id]) -> Part {
        let product = self.add(format!("PRODUCT('{name}','{name}','',({}))", self.product_context));
        self.add(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('1','',{product})"));
        let definition = self.add(format!(
            "PRODUCT_DEFINITION('design','',{formation},{})",
            self.definition_context
        ));
        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        let origin = self.placement(Frame::identity());
        let representation =
            self.representation("SHAPE_REPRESENTATION", &[&[origin], items].concat());
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"));
        Part { definition, shape, representation, origin, context: self.context }
    }

    /// An assembly whose children are placed by `context_dependent_shape_representation`. It starts a context of its own.
    pub fn assembly(&mut self, name: &str, children: &[(Part, Frame)]) -> (Part, Vec<Usage>) {
        self.fork_context();
        let targets: Vec<Id> = children.iter().map(|&(_, frame)| self.placement(frame)).collect();
        let parent = self.part(name, &targets);
        let usages = children.iter().zip(targets).map(|(&(child, _), target)| {
            let transformation = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{},{target})", child.origin));
            let link = self.add(format!(
                "(REPRESENTATION_RELATIONSHIP('','',{},{}) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({transformation}) \
                 SHAPE_REPRESENTATION_RELATIONSHIP())",
                child.representation, parent.representation
            ));
            let usage = self.usage(parent, child, link);
            self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{})", usage.shape));
            usage
        });
        (parent, usages.collect())
    }

    /// An assembly whose children are placed by `mapped_item`. It starts a context of its own.
    pub fn mapped_assembly(
        &mut self,
        name: &str,
        children: &[(Part, Frame)],
    ) -> (Part, Vec<Usage>) {
        self.fork_context();
        let items: Vec<Id> = children
            .iter()
            .map(|&(child, frame)| {
                let target = self.placement(frame);
                self.mapped_item(child.origin, child.representation, target)
            })
            .collect();
        let parent = self.part(name, &items);
        let usages = children.iter().zip(items).map(|(&(child, _), item)| {
            let usage = self.usage(parent, child, item);
            let representation = self.representation("SHAPE_REPRESENTATION", &[item]);
            self.add(format!("SHAPE_DEFINITION_REPRESENTATION({},{representation})", usage.shape));
            usage
        });
        (parent, usages.collect())
    }

    pub fn mapped_item(&mut self, origin: Id, representation: Id, target: Id) -> Id {
        let map = self.add(format!("REPRESENTATION_MAP({origin},{representation})"));
        self.add(format!("MAPPED_ITEM('',{map},{target})"))
    }

    /// A transformation must join different contexts, so an assembly needs one with the same units.
    fn fork_context(&mut self) {
        self.context.id = self.add(self.context_record.clone());
    }

    fn usage(&mut self, parent: Part, child: Part, link: Id) -> Usage {
        let (name, parent, child) =
            (format!("use {}", link.0), parent.definition, child.definition);
        let id = self.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{name}','{name}','',{parent},{child},$)"
        ));
        Usage { id, shape: self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{id})")), link }
    }

    /// Stores `items` as one property, such as a `geometric validation property`, of `target`.
    pub fn store(&mut self, family: &str, target: Id, name: &str, items: &[Id]) -> Id {
        let property = self.add(format!("PROPERTY_DEFINITION('{family}','',{target})"));
        let representation =
            self.add(format!("REPRESENTATION('{name}',{},{})", list(items), self.context.id));
        self.add(format!("PROPERTY_DEFINITION_REPRESENTATION({property},{representation})"));
        property
    }

    /// A `measure_representation_item` for a length, an area or a volume: `power` 1, 2 or 3.
    pub fn measure_item(&mut self, name: &str, value: f64, power: i32) -> Id {
        let mut unit = self.context.length_unit;
        if power > 1 {
            let element = self.add(format!("DERIVED_UNIT_ELEMENT({unit},{power}.)"));
            unit = self.add(format!("DERIVED_UNIT(({element}))"));
        }
        let kind = ["LENGTH", "AREA", "VOLUME"][power as usize - 1];
        let value = real(value / self.context.millimetres.powi(power));
        self.add(format!("MEASURE_REPRESENTATION_ITEM('{name}',{kind}_MEASURE({value}),{unit})"))
    }

    pub fn point_item(&mut self, name: &str, at: Xyz) -> Id {
        self.add(format!("CARTESIAN_POINT('{name}',{})", self.coordinates(at)))
    }

    /// Stores a volume, an area and a centroid, and returns their items.
    pub fn store_mass(&mut self, target: Id, mass: Mass) -> [Id; 3] {
        let volume = self.measure_item("volume measure", mass.volume, 3);
        self.store("geometric validation property", target, "volume", &[volume]);
        let area = self.measure_item("surface area measure", mass.area, 2);
        self.store("geometric validation property", target, "surface area", &[area]);
        [volume, area, self.store_centroid(target, mass.centroid)]
    }

    /// Stores a centroid, and returns its item.
    pub fn store_centroid(&mut self, target: Id, at: Xyz) -> Id {
        let point = self.point_item("centre point", at);
        self.store("geometric validation property", target, "centroid", &[point]);
        point
    }
}
