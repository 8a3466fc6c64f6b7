//! Pairs faces by where points inside them lie on the other shape.

use super::definitions::{MESH, surface_kind};
use super::groups::{ElementPairing, Member, Sighting, reach};
use super::{Pair, Shape};
use kernel::geometry::query::Element;
use kernel::geometry::query::distance::{ALIGNED, Figure, FigureFace, Sample};
use kernel::geometry::{Point, Vector};

/// The faces, with the triangles of each mesh as one.
fn members(figure: &Figure) -> Vec<Member> {
    let mut members: Vec<Member> = Vec::new();
    for (element, face) in figure.faces.iter().enumerate() {
        match members.last_mut().filter(|last| face.is_facet() && last.label == face.label) {
            Some(mesh) => mesh.bounds = mesh.bounds.union(&face.bounds()),
            None => {
                let middles = face.sides.iter().map(|side| side.stroke.middle().coords);
                let centre = Point::from(middles.sum::<Vector>() / face.sides.len().max(1) as f64);
                let (label, bounds, point) = (face.label, face.bounds(), face.somewhere());
                let kind = if face.is_facet() { MESH } else { surface_kind(face.surface()) };
                members.push(Member { label, element, bounds, point, centre, kind });
            }
        }
    }
    members
}

impl Pair<'_> {
    pub(super) fn pair_faces(&self) -> ElementPairing {
        let (figures, limit) = (self.figures(), self.limit());
        let members = figures.map(members);
        let mut sightings = Vec::new();
        for side in 0..2 {
            for (element, face) in figures[side].faces.iter().enumerate() {
                let beside = self.beside_unpaired_edges(side, face);
                for sample in self.survey().0[side][element].iter().chain(&beside) {
                    let (other, foot) = sample.counterpart;
                    // A sliver that has moved by its own width is seen only at its rim.
                    if (foot.on_rim && foot.distance > limit)
                        || !sample.alignment().is_some_and(|cosine| cosine.abs() > ALIGNED)
                    {
                        continue;
                    }
                    let counterpart = &figures[1 - side].faces[other];
                    sightings.push(Sighting {
                        side,
                        from: ElementPairing::member_of(&members[side], element),
                        to: ElementPairing::member_of(&members[1 - side], other),
                        distance: foot.distance,
                        is_deep: !foot.on_rim
                            && (counterpart.is_facet()
                                || !counterpart.is_rim_near(foot.point, limit)),
                    });
                }
            }
        }
        ElementPairing::new("face", members, &sightings, limit, self.gaps(Shape::face_gap))
    }

    /// Samples that find a narrow overlap, which can only be where the other shape has no such edge.
    fn beside_unpaired_edges(&self, side: usize, face: &FigureFace) -> Vec<Sample> {
        if face.is_facet() {
            return Vec::new();
        }
        let (other, limit) = (self.figures()[1 - side], self.limit());
        let is_paired =
            |edge| self.edge_distance().companion(side, edge).is_some_and(|(_, gap)| gap <= limit);
        let unpaired = face.sides.iter().filter(|own| !own.is_seam && !is_paired(own.edge));
        let points =
            unpaired.flat_map(|own| [0.23, 0.79].map(|share| face.beside(own, share, 3. * limit)));
        let samples = points
            .flatten()
            .filter_map(|uv| Sample::new(face, uv, other, limit, reach(face.size(), limit)));
        samples.filter(|sample| !other.faces[sample.counterpart.0].is_facet()).collect()
    }
}
