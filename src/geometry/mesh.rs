//! Triangles and line strips.

use super::{Point, Transform};

/// Triangles and line strips over one list of points. Every index must be within that list.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mesh {
    pub points: Vec<Point>,
    /// Anticlockwise as seen from outside. Degenerate ones are kept, since they are counted.
    pub triangles: Vec<[u32; 3]>,
    pub strips: Vec<Vec<u32>>,
}

impl Mesh {
    /// Adds another mesh's triangles and strips, with its points.
    pub fn append(&mut self, other: &Mesh) {
        let shift = self.points.len() as u32;
        self.points.extend(&other.points);
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|i| i + shift)));
        self.strips
            .extend(other.strips.iter().map(|strip| strip.iter().map(|i| i + shift).collect()));
    }

    /// The corners of each triangle.
    pub fn facets(&self) -> impl Iterator<Item = [Point; 3]> + '_ {
        self.triangles.iter().map(|corners| corners.map(|i| self.points[i as usize]))
    }

    /// The ends of each segment of each strip.
    pub fn segments(&self) -> impl Iterator<Item = [Point; 2]> + '_ {
        let pairs = self.strips.iter().flat_map(|strip| strip.windows(2));
        pairs.map(|pair| [pair[0], pair[1]].map(|i| self.points[i as usize]))
    }

    /// The moved mesh. After a mirror its triangles still face outwards.
    pub fn transformed(&self, transform: &Transform) -> Self {
        let mut mesh = self.clone();
        mesh.points.iter_mut().for_each(|point| *point = transform.point(*point));
        if transform.is_mirror() {
            mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
        mesh
    }
}
