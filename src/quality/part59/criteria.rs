//! The instances that state criteria, with their limits.

use std::collections::BTreeMap;

use part21::{AnyId, Builder, Writer};
use schemas::*;

use super::super::contact::JOINT_FACTOR;
use super::super::criteria::{Criterion, Test};
use super::super::definitions::{CURVATURE_RATIO, FLAT_RADIUS};
use super::super::limits::{Limit, Quantity, Thresholds};
use super::super::result::Scope;
use super::Part59Error;
use super::host::Host;
use crate::model::Units;
use crate::model::preamble::plain_unit;

type Draft<'w> = Builder<'w, DataQualityCriterion<'static>>;

/// The criteria that were applied with one set of limits. Representations share it where they can.
pub(super) struct CriteriaSet {
    thresholds: Thresholds,
    units: Units,
    pub criteria: BTreeMap<Criterion, AnyId>,
    /// Those for exact shapes, and those for meshes.
    pub representations: [Option<AnyId>; 2],
}

impl CriteriaSet {
    pub fn suits(&self, scope: &Scope, host: &Host) -> bool {
        self.thresholds == scope.thresholds
            && self.units == host.units
            && self.criteria.keys().copied().eq(scope.criteria())
    }

    pub fn write(writer: &mut Writer, scope: &Scope, host: &Host) -> Result<Self, Part59Error> {
        let (mut criteria, mut items) = (BTreeMap::new(), [Vec::new(), Vec::new()]);
        for criterion in scope.criteria() {
            let own = &mut items[usize::from(criterion.is_for_meshes())];
            criteria.insert(
                criterion,
                write_criterion(writer, criterion, &scope.thresholds, host.units, own)?,
            );
        }
        let mut representations = [None; 2];
        for (index, items) in items.into_iter().enumerate().filter(|(_, items)| !items.is_empty()) {
            let draft = writer.build::<DataQualityCriteriaRepresentation>();
            let draft = match index {
                0 => draft.and::<ShapeDataQualityCriteriaRepresentation>(),
                _ => draft.and::<A3mDataQualityCriteriaRepresentation>(),
            };
            let draft = draft
                .set(Representation::NAME, "quality criteria")
                .set(Representation::ITEMS, items);
            representations[index] =
                Some(draft.set(Representation::CONTEXT_OF_ITEMS, host.context).add()?.any());
        }
        Ok(Self {
            thresholds: scope.thresholds.clone(),
            units: host.units,
            criteria,
            representations,
        })
    }
}

/// Adds to `items` the criterion and whatever else must be in its representation.
fn write_criterion(
    writer: &mut Writer,
    criterion: Criterion,
    thresholds: &Thresholds,
    units: Units,
    items: &mut Vec<AnyId>,
) -> Result<AnyId, Part59Error> {
    let assessment = assessment(writer, criterion, thresholds.of(criterion), items)?;
    let draft = typed(writer.build(), criterion).set(RepresentationItem::NAME, criterion.name());
    let draft = if criterion.is_for_meshes() {
        draft.set(A3mDataQualityCriterion::ASSESSMENT_SPECIFICATION, assessment)
    } else {
        draft.set(ShapeDataQualityCriterion::ASSESSMENT_SPECIFICATION, assessment)
    };
    let written = with_tolerances(draft, criterion, thresholds, units).add()?.any();
    items.push(written);
    let own = thresholds.of(criterion);
    let applied: &[_] = match criterion {
        Criterion::MeshFaceGap => &[("offset_radius", own)],
        Criterion::MeshShellGap => &[
            ("approximation_tolerance", thresholds.of(Criterion::MeshFreeEdge)),
            ("offset_radius", own),
        ],
        _ => &[("approximation_tolerance", thresholds.of(Criterion::MeshFreeEdge))],
    };
    for &(name, length) in applied {
        if let Some(draft) = applied_value(writer, criterion) {
            let value = draft
                .set(RepresentationItem::NAME, name)
                .set(
                    A3mDataQualityCriterionSpecificAppliedValue::CRITERION_TO_ASSIGN_THE_VALUE,
                    written,
                )
                .set(
                    A3mDataQualityCriterionSpecificAppliedValue::APPLIED_VALUE,
                    PositiveLengthMeasure(length / units.length),
                );
            items.push(value.add()?.any());
        }
    }
    request::<SummaryReportRequest>(writer, written)
        .set(SummaryReportRequest::SUMMARY_REPORT_REQUEST_TYPE, SummaryReportType::FullStatistics)
        .add()?;
    request::<DetailedReportRequest>(writer, written)
        .set(
            DetailedReportRequest::DETAILED_REPORT_REQUEST_TYPE,
            DetailedReportType::InferiorQualityElement,
        )
        .set(DetailedReportRequest::REPORT_SEQUENCE, PreferredOrdering::ExtremityOrder)
        .add()?;
    Ok(written)
}

fn request<'w, E: part21::Entity<'static>>(
    writer: &'w mut Writer,
    criterion: AnyId,
) -> Builder<'w, E> {
    let draft = writer.build().set(DataQualityReportRequest::DESCRIPTION, "");
    draft.set(DataQualityReportRequest::CRITERION_OF_REPORT_REQUEST, criterion)
}

/// A value above a lower limit, or below an upper one, is a defect.
fn assessment(
    writer: &mut Writer,
    criterion: Criterion,
    value: f64,
    items: &mut Vec<AnyId>,
) -> Result<AnyId, Part59Error> {
    let (limit, is_lower) = match criterion.entry().test {
        Test::Above(limit) => (limit, true),
        Test::Below(limit) => (limit, false),
        Test::Logical | Test::Within(_) => {
            let test = writer.build::<ShapeDataQualityAssessmentByLogicalTest>();
            return Ok(test
                .set(DataQualityAssessmentSpecification::DESCRIPTION, "true is a defect")
                .add()?
                .any());
        }
    };
    let bound = if is_lower { "minimum" } else { "maximum" };
    let qualifier = writer.build::<TypeQualifier>().set(TypeQualifier::NAME, bound).add()?;
    let unit = unit(writer, limit.quantity())?;
    let draft = writer.build::<ShapeDataQualityValueLimit>();
    let draft = if is_lower {
        draft.and::<ShapeDataQualityLowerValueLimit>()
    } else {
        draft.and::<ShapeDataQualityUpperValueLimit>()
    };
    let component = MeasureWithUnit::VALUE_COMPONENT;
    let threshold = match (limit.quantity(), criterion.is_for_meshes()) {
        (Quantity::Length, false) => draft.set(component, LengthMeasure(value)),
        (Quantity::Length, true) => draft.set(component, PositiveLengthMeasure(value)),
        (Quantity::Angle, false) => draft.set(component, PlaneAngleMeasure(value)),
        (Quantity::Angle, true) => draft.set(component, PositivePlaneAngleMeasure(value)),
        (Quantity::Area, _) => draft.set(component, AreaMeasure(value)),
        (Quantity::Volume, _) => draft.set(component, VolumeMeasure(value)),
        (Quantity::Parameter, _) => draft.set(component, ParameterValue(value)),
        (Quantity::Count, _) => draft.set(component, CountMeasure(value)),
    }
    .set(RepresentationItem::NAME, limit.name())
    .set(MeasureWithUnit::UNIT_COMPONENT, unit)
    .set(QualifiedRepresentationItem::QUALIFIERS, [qualifier])
    .add()?;
    items.push(threshold.any());
    let description =
        format!("a value {} the threshold is a defect", if is_lower { "above" } else { "below" });
    let test = writer
        .build::<ShapeDataQualityAssessmentByNumericalTest>()
        .set(DataQualityAssessmentSpecification::DESCRIPTION, description)
        .set(ShapeDataQualityAssessmentByNumericalTest::THRESHOLD, threshold);
    Ok(test.add()?.any())
}

fn unit(writer: &mut Writer, quantity: Quantity) -> Result<AnyId, Part59Error> {
    let power = match quantity {
        Quantity::Length => 1.,
        Quantity::Area => 2.,
        Quantity::Volume => 3.,
        Quantity::Angle => {
            let radian = writer.build::<PlaneAngleUnit>().and::<SiUnit>();
            return Ok(radian.set(SiUnit::NAME, SiUnitName::Radian).add()?.any());
        }
        Quantity::Parameter | Quantity::Count => return plain_number(writer, quantity),
    };
    let metre = writer.build::<LengthUnit>().and::<SiUnit>().set(SiUnit::NAME, SiUnitName::Metre);
    let millimetre = metre.set(SiUnit::PREFIX, SiPrefix::Milli).add()?;
    if quantity == Quantity::Length {
        return Ok(millimetre.any());
    }
    let element = writer.build::<DerivedUnitElement>().set(DerivedUnitElement::UNIT, millimetre);
    let element = element.set(DerivedUnitElement::EXPONENT, power).add()?;
    Ok(writer.build::<DerivedUnit>().set(DerivedUnit::ELEMENTS, [element]).add()?.any())
}

fn plain_number(writer: &mut Writer, quantity: Quantity) -> Result<AnyId, Part59Error> {
    let name = if quantity == Quantity::Count { "count" } else { "parameter" };
    Ok(plain_unit(writer, name)?)
}

/// Sets the attributes that only some criteria have, in the units of their context.
fn with_tolerances<'w>(
    draft: Draft<'w>,
    criterion: Criterion,
    thresholds: &Thresholds,
    units: Units,
) -> Draft<'w> {
    let length = thresholds.of(criterion) / units.length;
    macro_rules! transition {
        ($entity:ident) => {
            draft
                .set($entity::ANGLE_TOLERANCE, thresholds.get(Limit::Angle) / units.angle)
                .set($entity::CURVATURE_RATIO_TOLERANCE, CURVATURE_RATIO)
                .set($entity::DISTANCE_TOLERANCE, length)
                .set($entity::FLAT_CURVATURE_RADIUS_TOLERANCE, FLAT_RADIUS / units.length)
        };
    }
    match criterion {
        Criterion::CurveTransition => transition!(InconsistentCurveTransitionCode),
        Criterion::SurfaceTransition => transition!(InconsistentSurfaceTransitionCode),
        Criterion::EdgeDirection => {
            draft.set(InconsistentEdgeAndCurveDirections::DISTANCE_TOLERANCE, length)
        }
        Criterion::LoopsIntersect => {
            draft.set(IntersectingLoopsInFace::INTERFERENCE_TOLERANCE, length)
        }
        Criterion::ShellsIntersect => {
            draft.set(IntersectingShellsInSolid::INTERFERENCE_TOLERANCE, length)
        }
        Criterion::NarrowFace => draft.set(EntirelyNarrowFace::WIDTH_TOLERANCE, length),
        Criterion::NarrowSolid => draft.set(EntirelyNarrowSolid::WIDTH_TOLERANCE, length),
        Criterion::CurveCrossesItself => draft
            .set(SelfIntersectingCurve::ARC_LENGTH_SEPARATION_FACTOR, JOINT_FACTOR)
            .set(SelfIntersectingCurve::INTERFERENCE_TOLERANCE, length),
        Criterion::LoopCrossesItself => draft
            .set(SelfIntersectingLoop::ARC_LENGTH_DISTANCE_FACTOR, JOINT_FACTOR)
            .set(SelfIntersectingLoop::INTERFERENCE_TOLERANCE, length),
        _ => draft,
    }
}

/// Mesh criteria take their tolerances as instances of their own.
fn applied_value(
    writer: &mut Writer,
    criterion: Criterion,
) -> Option<Builder<'_, A3mDataQualityCriterionSpecificAppliedValue<'static>>> {
    let draft = writer.build();
    Some(match criterion {
        Criterion::MeshFreeEdge => {
            draft.and::<TsdqPositiveLengthMeasureForTriangleEdgeInFreeEdgeLoop>()
        }
        Criterion::MeshNonManifoldEdge => {
            draft.and::<TsdqPositiveLengthMeasureForNonManifoldAtTriangleEdge>()
        }
        Criterion::MeshNonManifoldVertex => {
            draft.and::<TsdqPositiveLengthMeasureForNonManifoldAtTriangleVertex>()
        }
        Criterion::MeshFaceNormals => {
            draft.and::<TsdqPositiveLengthMeasureForInconsistentNormalsOfAdjacentFaces>()
        }
        Criterion::MeshFaceGap => draft.and::<TsdqPositiveLengthMeasureForGapInTriangulatedFace>(),
        Criterion::MeshShellGap => {
            draft.and::<TsdqPositiveLengthMeasureForGapInTriangulatedShellOrSolid>()
        }
        _ => return None,
    })
}

fn typed(draft: Draft<'_>, criterion: Criterion) -> Draft<'_> {
    macro_rules! entities {
        ($($variant:ident => $entity:ident,)*) => {
            match criterion { $(Criterion::$variant => draft.and::<$entity>(),)* }
        };
    }
    entities! {
        OpenShell => OpenClosedShell,
        OpenLoop => OpenEdgeLoop,
        Disconnected => DisconnectedFaceSet,
        AdjacentNormals => InconsistentAdjacentFaceNormals,
        ShellNormals => InconsistentFaceAndClosedShellNormals,
        SurfaceNormals => InconsistentFaceAndSurfaceNormals,
        EdgeDirection => InconsistentEdgeAndCurveDirections,
        MisplacedLoop => WronglyPlacedLoop,
        LoopsIntersect => IntersectingLoopsInFace,
        ShellsIntersect => IntersectingShellsInSolid,
        VoidDirection => WronglyOrientedVoid,
        MisplacedVoid => WronglyPlacedVoid,
        VoidCount => SolidWithWrongNumberOfVoids,
        BadSplineCurve => ErroneousBSplineCurveDefinition,
        BadSplineSurface => ErroneousBSplineSurfaceDefinition,
        CurveTransition => InconsistentCurveTransitionCode,
        SurfaceTransition => InconsistentSurfaceTransitionCode,
        VertexEdgeGap => GapBetweenVertexAndEdge,
        VertexSurfaceGap => GapBetweenVertexAndBaseSurface,
        EdgeSurfaceGap => GapBetweenEdgeAndBaseSurface,
        AdjacentEdgesGap => GapBetweenAdjacentEdgesInLoop,
        FacesGap => GapBetweenFacesRelatedToAnEdge,
        PcurvesGap => GapBetweenPcurvesRelatedToAnEdge,
        FreeEdge => FreeEdge,
        NonManifoldEdge => NonManifoldAtEdge,
        NonManifoldVertex => NonManifoldAtVertex,
        ShortEdge => ShortLengthEdge,
        ShortCurve => ShortLengthCurve,
        SmallFace => SmallAreaFace,
        NarrowFace => EntirelyNarrowFace,
        SmallSolid => SmallVolumeSolid,
        NarrowSolid => EntirelyNarrowSolid,
        TwinVertices => MultiplyDefinedVertices,
        TwinEdges => MultiplyDefinedEdges,
        TwinFaces => MultiplyDefinedFaces,
        TwinSolids => MultiplyDefinedSolids,
        CurveKink => G1DiscontinuousCurve,
        SurfaceKink => G1DiscontinuousSurface,
        FacesKink => G1DiscontinuityBetweenAdjacentFaces,
        CurveKnots => IndistinctCurveKnots,
        SurfaceKnots => IndistinctSurfaceKnots,
        CurveDegree => ExcessivelyHighDegreeCurve,
        SurfaceDegree => ExcessivelyHighDegreeSurface,
        ZeroNormal => ZeroSurfaceNormal,
        CurveCrossesItself => SelfIntersectingCurve,
        LoopCrossesItself => SelfIntersectingLoop,
        MeshFreeEdge => TriangleEdgeInFreeEdgeLoop,
        MeshNonManifoldEdge => NonManifoldAtTriangleEdge,
        MeshNonManifoldVertex => NonManifoldAtTriangleVertex,
        MeshTriangleNormals => InconsistentNormalsOfAdjacentTriangles,
        MeshFaceNormals => InconsistentNormalsOfAdjacentFaces,
        MeshFaceGap => GapInTriangulatedFace,
        MeshShellGap => GapInTriangulatedShellOrSolid,
        MeshVertexNormal => InconsistentTriangleNormalAndNormalAtVertex,
        ShortTriangleEdge => ShortTriangleEdge,
        FlatTriangle => ShortHeightTriangle,
    }
}
