//! Area, volume and moments of a body, from those of its faces.

use fearless_simd::Level;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::closure::{EdgeUses, check_edges, unsound};
use super::face::{FaceSums, Target, integrate_face, integrate_faces};
use super::sums::{Deviation, Sums};
use super::{Moments, Settings};
use crate::geometry::{Body, BoundingBox, Face, GeometryError, Point, Shell, Uv};

/// No solid is thinner than this share of its radius.
const THINNEST: f64 = 1e-6;
/// A shell whose normals sum to more than this share of its area is open or misturned.
const MOST_LEAK: f64 = 1e-4;

/// A face with more than this share of a closed surface may be the complement of the one meant.
const MOST_OF_SURFACE: f64 = 0.501;

/// A first guess at a body's volume over its area, as a share of its size.
const THICKNESS: f64 = 0.03;

/// Everything that is measured of a body.
#[derive(Debug, Clone)]
pub struct BodyMeasures {
    /// The material between the outer shell and the voids. An error for a body that is no solid,
    /// or has a shell that is open or inside out.
    pub volume: Result<Moments, GeometryError>,
    /// All faces, those of voids included.
    pub area: Result<Moments, GeometryError>,
    /// The faces of a solid's outer shell; all faces of any other body.
    pub wetted_area: Result<Moments, GeometryError>,
    /// What had to be assumed.
    pub notes: Vec<Note>,
}

/// An assumption about one item.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    /// The item that it is about.
    pub label: u64,
    /// What was assumed, for a person.
    pub message: String,
}

/// What measuring shows of flags that may be wrong.
#[derive(Default)]
pub(super) struct Symptoms {
    /// The faces with edges that cover most of a sphere or ring, in rising order.
    pub large_faces: Vec<usize>,
    /// The labels of the faces whose seams chose their regions.
    pub led_by_seam: FxHashSet<u64>,
    /// The shells that are inside out, if all are closed.
    pub inside_out: Vec<usize>,
    /// What each shell then adds to the volume.
    pub volumes: Vec<f64>,
}

impl Symptoms {
    fn of_faces(body: &Body, faces: &[Result<FaceSums, GeometryError>]) -> Self {
        let mut symptoms = Self::default();
        for (index, (face, sums)) in body.faces.iter().zip(faces).enumerate() {
            let (Ok(surface), Ok(sums)) = (&face.surface, sums) else { continue };
            let is_most = |whole: f64| sums.sums.area() > MOST_OF_SURFACE * whole;
            if sums.perimeter > 0. && surface.closed_area().is_some_and(is_most) {
                symptoms.large_faces.push(index);
            }
            if sums.is_led_by_seam {
                symptoms.led_by_seam.insert(face.label);
            }
        }
        symptoms
    }
}

/// The area and centroid of one face.
pub fn measure_face(
    body: &Body,
    face: &Face,
    settings: &Settings,
) -> Result<Moments, GeometryError> {
    let target = first_target(body, std::slice::from_ref(face), settings);
    let mut sums = integrate_face(body, face, &target)?;
    let area = sums.sums.area();
    if sums.error.area > settings.accuracy * area && !sums.is_stalled {
        sums = integrate_face(body, face, &Target { area: Some(0.1 * area), ..target })?;
    }
    Ok(Total::of([(&sums, 1.)]).area(target.origin))
}

/// Measures all faces of a body, in parallel; the result does not depend on the threads.
pub fn measure_body(body: &Body, settings: &Settings) -> BodyMeasures {
    examine(body, settings).0
}

pub(super) fn examine(body: &Body, settings: &Settings) -> (BodyMeasures, Symptoms) {
    let target = first_target(body, &body.faces, settings);
    let mut faces = integrate_faces(body, &target);
    tighten(body, &mut faces, &target, settings.accuracy);

    let (mut notes, mut symptoms) = (loop_notes(body, &faces), Symptoms::of_faces(body, &faces));
    let shells: Vec<Result<Vec<_>, GeometryError>> = body
        .shells
        .iter()
        .map(|shell| {
            shell
                .faces
                .iter()
                .map(|used| faces[used.face].as_ref().map_err(GeometryError::clone))
                .collect()
        })
        .collect();
    let area_of = |shells: &[Result<Vec<&FaceSums>, GeometryError>]| {
        let faces = shells.iter().map(|shell| shell.as_ref().map_err(GeometryError::clone));
        let faces = faces.collect::<Result<Vec<_>, _>>()?;
        Ok(Total::of(faces.into_iter().flatten().map(|&face| (face, 1.))).area(target.origin))
    };
    let wetted = if body.solid { shells.len().min(1) } else { shells.len() };
    let measures = BodyMeasures {
        volume: volume(body, &shells, target.origin, &mut notes, &mut symptoms),
        area: area_of(&shells),
        wetted_area: area_of(&shells[..wetted]),
        notes,
    };
    (measures, symptoms)
}

/// Integrals are taken about the middle of the faces, which keeps their digits far from the origin.
pub(super) fn first_target(body: &Body, faces: &[Face], settings: &Settings) -> Target {
    let mut bounds = BoundingBox::EMPTY;
    for face in faces {
        for edge in face.edge_uses().map(|used| &body.edges[used.edge]) {
            bounds.include(body.vertices[edge.vertices[0]].point);
            bounds.include(body.vertices[edge.vertices[1]].point);
            // Among many faces the vertices are enough.
            if let (Ok(curve), true) = (&edge.curve, faces.len() < 32) {
                bounds.include(curve.point(edge.range().middle()));
            }
        }
        if let (Ok(surface), None) = (&face.surface, face.edge_uses().next()) {
            let [u, v] = surface.domain();
            for (a, b) in [(0., 0.5), (0.5, 0.5), (0.25, 0.), (0.75, 1.)] {
                if u.is_finite() && v.is_finite() {
                    bounds.include(surface.point(Uv::new(u.at(a), v.at(b))));
                }
            }
        }
    }
    let origin = if bounds.is_empty() { Point::origin() } else { bounds.centre() };
    let radius = 0.5 * bounds.diagonal();
    let depth = if body.solid && faces.len() == body.faces.len() {
        3. * THICKNESS * radius
    } else {
        f64::MAX.sqrt()
    };
    let tolerance = Deviation::of_area(settings.accuracy, depth.max(f64::MIN_POSITIVE));
    Target { origin, radius, tolerance, area: None, work: settings.face_work, level: Level::new() }
}

/// If the body's totals miss the accuracy, measures again the faces that are most to blame.
fn tighten(
    body: &Body,
    faces: &mut [Result<FaceSums, GeometryError>],
    first: &Target,
    accuracy: f64,
) {
    let uses = body.shells.iter().flat_map(|shell| {
        shell
            .faces
            .iter()
            .map(|used| (used.face, if used.forward == shell.forward { 1. } else { -1. }))
    });
    let total = Total::of(uses.filter_map(|(face, sign)| Some((faces[face].as_ref().ok()?, sign))));
    let flux = if body.solid {
        (3. * total.sums.volume().abs()).max(THINNEST * total.area * total.radius)
    } else {
        f64::MAX.sqrt()
    };
    let allowed = Deviation { area: total.area, flux } * accuracy;
    if total.error.is_within(allowed) {
        return;
    }
    let share = allowed * (0.5 / faces.len() as f64);
    faces.par_iter_mut().zip(&body.faces).for_each(|(result, face)| {
        if let Ok(sums) = result
            && !sums.is_stalled
            && !sums.error.is_within(share)
            && let Ok(better) = integrate_face(
                body,
                face,
                &Target { tolerance: share * 0.2, area: Some(1.), ..*first },
            )
            && better.error.flux + better.error.area * better.radius
                < sums.error.flux + sums.error.area * sums.radius
        {
            *sums = better;
        }
    });
}

fn loop_notes(body: &Body, faces: &[Result<FaceSums, GeometryError>]) -> Vec<Note> {
    let measured =
        body.faces.iter().zip(faces).filter_map(|(face, sums)| Some((face, sums.as_ref().ok()?)));
    let notes = measured.flat_map(|(face, sums)| {
        let reordered = sums.reordered_loops.iter().map(|&index| {
            let message = "the edges of the loop are not listed as they join, and were chained by their vertices";
            Note { label: face.loops[index].label, message: message.into() }
        });
        reordered.chain(sums.reversed_loops.iter().map(|&index| Note {
            label: face.label,
            message: format!(
                "bound #{} runs the wrong way round for the face's normal, and was taken backwards",
                face.loops[index].bound_label
            ),
        }))
    });
    notes.collect()
}

fn volume(
    body: &Body,
    shells: &[Result<Vec<&FaceSums>, GeometryError>],
    origin: Point,
    notes: &mut Vec<Note>,
    symptoms: &mut Symptoms,
) -> Result<Moments, GeometryError> {
    let refusal = |message| {
        GeometryError::new(crate::geometry::GeometryErrorKind::BadBoundary, message).at(body.label)
    };
    if !body.solid || shells.is_empty() {
        return Err(refusal("the body is not a solid"));
    }
    let (mut solid, mut inside_out) = (Total::default(), Vec::new());
    for (index, (shell, faces)) in body.shells.iter().zip(shells).enumerate() {
        let total =
            closed_shell(body, shell, faces.as_ref().map_err(GeometryError::clone)?, notes)?;
        let volume = total.sums.volume();
        if volume.abs()
            <= total.error.flux + total.volume_slack.min(THINNEST * total.area * total.radius)
        {
            if index == 0 {
                return Err(unsound(shell, "the shell encloses no volume".into()));
            }
            notes.push(Note { label: shell.label, message: "the void encloses no volume".into() });
        } else if (index == 0) == (volume < 0.) {
            inside_out.push(index);
        }
        symptoms.volumes.push(volume);
        solid.merge(&total);
    }
    if let Some(&index) = inside_out.first() {
        let (what, way) = if index == 0 { ("shell", "into") } else { ("void", "out of") };
        let message = format!(
            "the {what} is inside out: its faces point {way} the {:.6} mm³ that it encloses",
            symptoms.volumes[index].abs()
        );
        symptoms.inside_out = inside_out;
        return Err(unsound(&body.shells[index], message));
    }
    if solid.sums.volume() <= 0. {
        return Err(refusal("the voids are larger than the outer shell"));
    }
    let doubts = [solid.error.flux / 3., solid.volume_slack];
    Ok(Moments::new(3, origin, solid.radius, solid.sums.of_volume(), doubts))
}

/// The integrals over a shell, once both its edges and the integrals show that it is closed.
fn closed_shell(
    body: &Body,
    shell: &Shell,
    faces: &[&FaceSums],
    notes: &mut Vec<Note>,
) -> Result<Total, GeometryError> {
    let uses = EdgeUses::of(body, shell, faces);
    let is_forward = |place: usize| {
        (shell.faces[place].forward == shell.forward) == uses.turned.binary_search(&place).is_err()
    };
    let signs = (0..faces.len()).map(|place| if is_forward(place) { 1. } else { -1. });
    let mut total = Total::of(faces.iter().copied().zip(signs));
    let unshared = check_edges(body, shell, &uses, total.radius)?;
    let turned: FxHashSet<_> =
        uses.turned.iter().map(|&place| body.faces[shell.faces[place].face].label).collect();
    for note in notes.iter_mut().filter(|note| turned.contains(&note.label)) {
        note.message = "the face's sense contradicts both its bounds and its neighbours, and was taken the other way".into();
    }
    notes.dedup();
    let leak = total.sums.leak(total.radius);
    if leak > 10. * (total.error.area + total.gap_area) + MOST_LEAK * total.area {
        return Err(unsound(
            shell,
            format!("the shell is open: its faces leave about {leak:.3e} mm² uncovered"),
        ));
    }
    if unshared > 0 {
        let message = format!(
            "{unshared} edges have a face on one side only; as they coincide in pairs, the shell was taken as closed"
        );
        notes.push(Note { label: shell.label, message });
    }
    total.volume_slack += (leak - total.error.area).max(0.) * total.radius;
    Ok(total)
}

/// The integrals over several faces.
#[derive(Default)]
struct Total {
    sums: Sums,
    error: Deviation,
    radius: f64,
    /// Unlike the area in `sums`, this counts a face that is turned over as positive.
    area: f64,
    gap_area: f64,
    volume_slack: f64,
}

impl Total {
    fn of<'a>(faces: impl IntoIterator<Item = (&'a FaceSums, f64)>) -> Self {
        let mut total = Self::default();
        for (face, sign) in faces {
            let area = face.sums.area().abs();
            total.sums.add_scaled(&face.sums, sign);
            total.error = total.error + face.error;
            total.radius = total.radius.max(face.radius);
            total.area += area;
            total.gap_area += face.gap_area + face.squared_gaps;
            // Had the edges been right and not the surface, it would lie their mean gap away.
            if face.perimeter > 0. {
                total.volume_slack += area * face.gap_area / face.perimeter;
            }
        }
        total
    }

    fn merge(&mut self, other: &Self) {
        self.sums.add_scaled(&other.sums, 1.);
        self.error = self.error + other.error;
        self.radius = self.radius.max(other.radius);
        self.volume_slack += other.volume_slack;
    }

    fn area(&self, origin: Point) -> Moments {
        Moments::new(2, origin, self.radius, self.sums.of_area(), [self.error.area, self.gap_area])
    }
}
