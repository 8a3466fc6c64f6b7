//! A part with its stock, and the order, approval and secrecy that AP224 demands of it.

use kernel::geometry::Frame;
use part21::{AnyId, Instance, Writer};
use schemas::{ap224, *};

use super::SCHEMA_NAME;
use super::sheet::{Sheet, Value, Written};
use crate::model::Node;
use crate::model::features::Design;
use crate::model::preamble::{Preamble, Protocol, plain_unit};
use crate::support::{OrRecord, time_stamp};

/// Edition 3.
const AP224: Protocol = Protocol {
    application: "process planning using machining features",
    schema_name: SCHEMA_NAME,
    year: 2006,
    life_cycle_stage: "manufacturing planning",
};
/// AP224 demands a material and an approver, and the original names neither.
const NOT_KNOWN: &str = "not specified";

/// What all parts of a file share.
pub(super) struct Shared {
    of_product: AnyId,
    of_definition: AnyId,
    order: AnyId,
    secrecy: AnyId,
    pub units: [AnyId; 2],
}

pub(super) struct Part {
    version: AnyId,
    definition: AnyId,
    pub shape: AnyId,
}

pub(super) struct Stock {
    is_block: bool,
    values: Vec<Value>,
}

/// None for what is no base. AP224 places a stock at the middle of one end.
pub(super) fn stock_sizes(design: &Design) -> Option<Stock> {
    use Value::{Length, Orientation};
    match *design {
        Design::Block(frame, [x, y, z]) => {
            let middle = Orientation(Frame { origin: frame.point(x / 2., y / 2., 0.), ..frame });
            let values = vec![middle, Length("width", x), Length("height", y), Length("length", z)];
            Some(Stock { is_block: true, values })
        }
        Design::Cylinder { frame, radius, height } => {
            let values =
                vec![Orientation(frame), Length("diameter", 2. * radius), Length("length", height)];
            Some(Stock { is_block: false, values })
        }
        _ => None,
    }
}

impl Shared {
    pub(super) fn write(writer: &mut Writer) -> Written<Self> {
        let mut preamble = Preamble::write_for(writer, &AP224)?;
        let (of_product, of_definition) =
            (preamble.of_product, preamble.definition_context(writer)?);
        let level = (writer.build::<SecurityClassificationLevel>())
            .set(SecurityClassificationLevel::NAME, "unclassified")
            .add()?;
        let secrecy = (writer.build::<SecurityClassification>())
            .set(SecurityClassification::NAME, "")
            .set(SecurityClassification::PURPOSE, NOT_KNOWN)
            .set(SecurityClassification::SECURITY_LEVEL, level)
            .add()?;
        let millimetre = (writer.build::<LengthUnit>().and::<SiUnit>())
            .set(SiUnit::PREFIX, SiPrefix::Milli)
            .set(SiUnit::NAME, SiUnitName::Metre)
            .add()?;
        let radian = (writer.build::<PlaneAngleUnit>().and::<SiUnit>())
            .set(SiUnit::NAME, SiUnitName::Radian)
            .add()?;
        // AP224 allows no unit that nothing uses, and the features may have no angle or no length.
        (writer.build::<LengthMeasureWithUnit>())
            .set(MeasureWithUnit::VALUE_COMPONENT, LengthMeasure(1.))
            .set(MeasureWithUnit::UNIT_COMPONENT, millimetre)
            .add()?;
        (writer.build::<PlaneAngleMeasureWithUnit>())
            .set(MeasureWithUnit::VALUE_COMPONENT, PlaneAngleMeasure(1.))
            .set(MeasureWithUnit::UNIT_COMPONENT, radian)
            .add()?;
        Ok(Self {
            of_product: of_product.any(),
            of_definition: of_definition.any(),
            order: order(writer)?,
            secrecy: secrecy.any(),
            units: [millimetre.any(), radian.any()],
        })
    }

    pub(super) fn part(
        &self,
        sheet: &mut Sheet<'_, '_>,
        node: &Node,
        solids: &[Instance<'_>],
    ) -> Written<Part> {
        let original = sheet.file.instance(node.label).cast::<ProductDefinition>();
        // The model has recorded a version that cannot be read.
        let revision = original.and_then(|own| own.formation().probe()?.id().probe());
        let writer = &mut *sheet.writer;
        let product = (writer.build::<Product>())
            .set(Product::ID, node.product.as_ref().map_or("", |own| &own.id))
            .set(Product::NAME, node.name())
            .set(Product::FRAME_OF_REFERENCE, [self.of_product])
            .add()?;
        let version = (writer.build::<ProductDefinitionFormation>())
            .set(ProductDefinitionFormation::ID, revision.unwrap_or_default())
            .set(ProductDefinitionFormation::OF_PRODUCT, product)
            .add()?
            .any();
        (writer.build::<ap224::FeatureBasedPpActionAssignment>())
            .set(ap224::ActionAssignment::ASSIGNED_ACTION, self.order)
            .set(ap224::FeatureBasedPpActionAssignment::ITEMS, [version])
            .add()?;
        (writer.build::<ap224::FeatureBasedPpSecurityClassificationAssignment>())
            .set(
                ap224::SecurityClassificationAssignment::ASSIGNED_SECURITY_CLASSIFICATION,
                self.secrecy,
            )
            .set(ap224::FeatureBasedPpSecurityClassificationAssignment::ITEMS, [version])
            .add()?;
        let definition = self.definition(writer, "part", version)?;
        let shape = sheet.property::<ProductDefinitionShape>(definition)?;
        let items = solids.iter().map(|&solid| solid.into()).collect();
        sheet.represent::<AdvancedBrepShapeRepresentation>(shape, "", items)?;
        Ok(Part { version, definition, shape })
    }

    fn definition(&self, writer: &mut Writer, id: &str, version: AnyId) -> Written {
        let definition = (writer.build::<ProductDefinition>())
            .set(ProductDefinition::ID, id)
            .set(ProductDefinition::FORMATION, version)
            .set(ProductDefinition::FRAME_OF_REFERENCE, self.of_definition)
            .add()?;
        (writer.build::<MaterialDesignation>())
            .set(MaterialDesignation::NAME, NOT_KNOWN)
            .set(MaterialDesignation::DEFINITIONS, [definition.any()])
            .add()?;
        Ok(definition.any())
    }

    pub(super) fn stock(
        &self,
        sheet: &mut Sheet<'_, '_>,
        part: &Part,
        stock: Stock,
    ) -> Written<()> {
        let writer = &mut *sheet.writer;
        let material = self.definition(writer, "stock", part.version)?;
        let piece = plain_unit(writer, "piece")?;
        let one = (writer.build::<MeasureWithUnit>())
            .set(MeasureWithUnit::VALUE_COMPONENT, CountMeasure(1.))
            .set(MeasureWithUnit::UNIT_COMPONENT, piece)
            .add()?;
        (writer.build::<MakeFromUsageOption>())
            .set(ProductDefinitionRelationship::ID, "")
            .set(ProductDefinitionRelationship::NAME, "")
            .set(ProductDefinitionRelationship::RELATING_PRODUCT_DEFINITION, part.definition)
            .set(ProductDefinitionRelationship::RELATED_PRODUCT_DEFINITION, material)
            .set(MakeFromUsageOption::RANKING, 1)
            .set(MakeFromUsageOption::RANKING_RATIONALE, "the base of the history")
            .set(MakeFromUsageOption::QUANTITY, one)
            .add()?;
        let property = sheet.property::<ProductDefinitionShape>(material)?;
        let items = sheet.values(&stock.values)?;
        let shape = sheet.writer.build::<ap224::Representation>();
        let shape = match stock.is_block {
            true => shape.and::<ap224::BlockShapeRepresentation>(),
            false => shape.and::<ap224::CylindricalShapeRepresentation>(),
        };
        let shape = (shape.set(ap224::Representation::NAME, "base shape"))
            .set(ap224::Representation::ITEMS, items)
            .set(ap224::Representation::CONTEXT_OF_ITEMS, sheet.context)
            .add()?;
        sheet.link(property, shape.any())
    }
}

/// A project order that is not yet approved.
fn order(writer: &mut Writer) -> Written {
    use ap224::{Action, ActionDirective, ActionMethod, DirectedAction, VersionedActionRequest};
    let request = (writer.build::<VersionedActionRequest>())
        .set(VersionedActionRequest::ID, "")
        .set(VersionedActionRequest::VERSION, "")
        .set(VersionedActionRequest::PURPOSE, "")
        .add()?;
    let directive = (writer.build::<ActionDirective>())
        .set(ActionDirective::NAME, "")
        .set(ActionDirective::ANALYSIS, "")
        .set(ActionDirective::COMMENT, "")
        .set(ActionDirective::REQUESTS, [request])
        .add()?;
    let method = (writer.build::<ActionMethod>())
        .set(ActionMethod::NAME, "")
        .set(ActionMethod::CONSEQUENCE, "")
        .set(ActionMethod::PURPOSE, "")
        .add()?;
    let order = (writer.build::<DirectedAction>())
        .set(Action::NAME, "project order")
        .set(Action::CHOSEN_METHOD, method)
        .set(DirectedAction::DIRECTIVE, directive)
        .add()?;
    let status =
        writer.build::<ApprovalStatus>().set(ApprovalStatus::NAME, "not yet approved").add()?;
    let approval =
        writer.build::<Approval>().set(Approval::STATUS, status).set(Approval::LEVEL, "").add()?;
    (writer.build::<ap224::FeatureBasedPpApprovalAssignment>())
        .set(ap224::ApprovalAssignment::ASSIGNED_APPROVAL, approval.any())
        .set(ap224::FeatureBasedPpApprovalAssignment::ITEMS, [order.any()])
        .add()?;
    let now = time_stamp::now();
    let mut fields = now.split(['-', 'T']).map(|field| field.parse::<i64>().ok());
    let [year, month, day] = [(); 3].map(|()| fields.next().flatten());
    let today = (writer.build::<CalendarDate>())
        .set(Date::YEAR_COMPONENT, year)
        .set(CalendarDate::MONTH_COMPONENT, month)
        .set(CalendarDate::DAY_COMPONENT, day)
        .add()?;
    (writer.build::<ApprovalDateTime>())
        .set(ApprovalDateTime::DATE_TIME, today)
        .set(ApprovalDateTime::DATED_APPROVAL, approval)
        .add()?;
    let approver = writer.build::<Organization>().set(Organization::NAME, NOT_KNOWN).add()?;
    let role = writer.build::<ApprovalRole>().set(ApprovalRole::ROLE, "approver").add()?;
    (writer.build::<ApprovalPersonOrganization>())
        .set(ApprovalPersonOrganization::PERSON_ORGANIZATION, approver)
        .set(ApprovalPersonOrganization::AUTHORIZED_APPROVAL, approval)
        .set(ApprovalPersonOrganization::ROLE, role)
        .add()?;
    Ok(order.any())
}
