//! What a protocol asks of every file that is written, and what AP242 asks of every product in it.

use part21::{AnyId, Id, WriteError, Writer};
use schemas::{
    ApplicationContext, ApplicationContextElement, ApplicationProtocolDefinition,
    ContextDependentUnit, DimensionalExponents, NamedUnit, Product, ProductCategory,
    ProductContext, ProductDefinition, ProductDefinitionContext, ProductDefinitionFormation,
    ProductDefinitionShape, ProductRelatedProductCategory, PropertyDefinition,
    PropertyDefinitionRepresentation, ShapeDefinitionRepresentation,
};

const AP242: Protocol = Protocol {
    application: "managed model based 3d engineering",
    schema_name: "ap242_managed_model_based_3d_engineering_mim_lf",
    year: 2025,
    life_cycle_stage: "design",
};
/// The object identifier of edition 4, whose year that is.
const EDITION: &str = "{ 1 0 10303 442 7 1 4 }";

/// How a file names its application protocol.
pub(crate) struct Protocol {
    pub application: &'static str,
    pub schema_name: &'static str,
    pub year: i64,
    pub life_cycle_stage: &'static str,
}

/// The contexts in which new products stand.
#[derive(Clone, Copy)]
pub(crate) struct Preamble {
    application: Id<ApplicationContext<'static>>,
    pub of_product: Id<ProductContext<'static>>,
    life_cycle_stage: &'static str,
    /// Written with the first product, since a file may have none.
    of_definition: Option<Id<ProductDefinitionContext<'static>>>,
}

impl Preamble {
    /// What the header of a new file gives as its schema.
    pub(crate) fn file_schema() -> String {
        format!("{} {EDITION}", AP242.schema_name.to_uppercase())
    }

    /// Starts a new file of AP242.
    pub(crate) fn write(writer: &mut Writer) -> Result<Self, WriteError> {
        Self::write_for(writer, &AP242)
    }

    pub(crate) fn write_for(writer: &mut Writer, protocol: &Protocol) -> Result<Self, WriteError> {
        use ApplicationProtocolDefinition as Definition;
        let application = application(writer, protocol)?;
        (writer.build::<Definition>())
            .set(Definition::STATUS, "international standard")
            .set(Definition::APPLICATION_INTERPRETED_MODEL_SCHEMA_NAME, protocol.schema_name)
            .set(Definition::APPLICATION_PROTOCOL_YEAR, protocol.year)
            .set(Definition::APPLICATION, application)
            .add()?;
        Self::within(writer, application, protocol)
    }

    /// For additions to a file, which names its protocol already.
    pub(crate) fn append(writer: &mut Writer) -> Result<Self, WriteError> {
        let application = application(writer, &AP242)?;
        Self::within(writer, application, &AP242)
    }

    fn within(
        writer: &mut Writer,
        application: Id<ApplicationContext<'static>>,
        &Protocol { life_cycle_stage, .. }: &Protocol,
    ) -> Result<Self, WriteError> {
        let of_product = (writer.build::<ProductContext>())
            .set(ApplicationContextElement::NAME, "")
            .set(ApplicationContextElement::FRAME_OF_REFERENCE, application)
            .set(ProductContext::DISCIPLINE_TYPE, "mechanical")
            .add()?;
        Ok(Self { application, of_product, life_cycle_stage, of_definition: None })
    }

    pub(crate) fn definition_context(
        &mut self,
        writer: &mut Writer,
    ) -> Result<Id<ProductDefinitionContext<'static>>, WriteError> {
        if let Some(known) = self.of_definition {
            return Ok(known);
        }
        let context = (writer.build::<ProductDefinitionContext>())
            .set(ApplicationContextElement::NAME, "part definition")
            .set(ApplicationContextElement::FRAME_OF_REFERENCE, self.application)
            .set(ProductDefinitionContext::LIFE_CYCLE_STAGE, self.life_cycle_stage)
            .add()?;
        Ok(*self.of_definition.insert(context))
    }

    /// Writes a part whose shape is the representation `shape`, and gives its product definition.
    pub(crate) fn part(
        &mut self,
        writer: &mut Writer,
        id: &str,
        name: &str,
        shape: AnyId,
    ) -> Result<AnyId, WriteError> {
        let context = self.definition_context(writer)?;
        let product = (writer.build::<Product>())
            .set(Product::ID, id)
            .set(Product::NAME, name)
            .set(Product::FRAME_OF_REFERENCE, [self.of_product])
            .add()?;
        (writer.build::<ProductRelatedProductCategory>())
            .set(ProductCategory::NAME, "part")
            .set(ProductRelatedProductCategory::PRODUCTS, [product])
            .add()?;
        let version = (writer.build::<ProductDefinitionFormation>())
            .set(ProductDefinitionFormation::ID, "")
            .set(ProductDefinitionFormation::OF_PRODUCT, product)
            .add()?;
        let definition = (writer.build::<ProductDefinition>())
            .set(ProductDefinition::ID, "design")
            .set(ProductDefinition::FORMATION, version)
            .set(ProductDefinition::FRAME_OF_REFERENCE, context)
            .add()?;
        let property = (writer.build::<ProductDefinitionShape>())
            .set(PropertyDefinition::NAME, "")
            .set(PropertyDefinition::DEFINITION, definition.any())
            .add()?;
        (writer.build::<ShapeDefinitionRepresentation>())
            .set(PropertyDefinitionRepresentation::DEFINITION, property.any())
            .set(PropertyDefinitionRepresentation::USED_REPRESENTATION, shape)
            .add()?;
        Ok(definition.any())
    }
}

fn application(
    writer: &mut Writer,
    protocol: &Protocol,
) -> Result<Id<ApplicationContext<'static>>, WriteError> {
    (writer.build::<ApplicationContext>())
        .set(ApplicationContext::APPLICATION, protocol.application)
        .add()
}

/// A unit of no dimension, such as that of a count.
pub(crate) fn plain_unit(writer: &mut Writer, name: &str) -> Result<AnyId, WriteError> {
    let exponents = [
        DimensionalExponents::LENGTH_EXPONENT,
        DimensionalExponents::MASS_EXPONENT,
        DimensionalExponents::TIME_EXPONENT,
        DimensionalExponents::ELECTRIC_CURRENT_EXPONENT,
        DimensionalExponents::THERMODYNAMIC_TEMPERATURE_EXPONENT,
        DimensionalExponents::AMOUNT_OF_SUBSTANCE_EXPONENT,
        DimensionalExponents::LUMINOUS_INTENSITY_EXPONENT,
    ];
    let draft = writer.build::<DimensionalExponents>();
    let none =
        exponents.into_iter().fold(draft, |draft, exponent| draft.set(exponent, 0.)).add()?;
    let unit = writer.build::<ContextDependentUnit>().set(NamedUnit::DIMENSIONS, none);
    Ok(unit.set(ContextDependentUnit::NAME, name).add()?.any())
}
