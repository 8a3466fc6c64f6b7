//! Whether the faces of a shell close up, all facing one way.

use rustc_hash::FxHashMap;

use super::boxes::curve_box;
use super::face::FaceSums;
use crate::geometry::{Body, Curve, Edge, Flaw, FlawKind, Shell, Transform};

/// Edges within this share of the body's size of each other are taken for one.
const COINCIDENCE: f64 = 1e-4;
/// Above this many unshared edges, pairing them is left to the integrals.
const MAX_PAIRED: usize = 10_000;

/// An edge that the shell's faces do not run through equally often in each direction.
struct Unshared<'a> {
    edge: &'a Edge,
    curve: &'a Curve,
    /// Forward uses less backward ones.
    balance: i32,
}

pub(super) fn unsound(shell: &Shell, message: String) -> Flaw {
    Flaw::new(FlawKind::BadBoundary, message).at(shell.label)
}

/// Checks that each edge is run through once each way, or coincides with one that runs against it.
/// Returns the number of the latter.
pub(super) fn check_edges(
    body: &Body,
    shell: &Shell,
    faces: &[&FaceSums],
    radius: f64,
) -> Result<usize, Flaw> {
    let mut balances = FxHashMap::<usize, i32>::default();
    balances.reserve(2 * shell.faces.len());
    for (face_use, sums) in shell.faces.iter().zip(faces) {
        for (index, bound) in body.faces[face_use.face].loops.iter().enumerate() {
            let forward = face_use.forward != sums.reversed_loops.contains(&index);
            for used in bound.oriented_edges() {
                *balances.entry(used.edge).or_default() +=
                    if used.forward == forward { 1 } else { -1 };
            }
        }
    }
    let mut unshared: Vec<_> = balances.into_iter().filter(|&(_, balance)| balance != 0).collect();
    unshared.sort_unstable();
    let tolerance = COINCIDENCE * radius;
    let unshared: Vec<_> = unshared
        .into_iter()
        .filter_map(|(index, balance)| {
            let edge = &body.edges[index];
            let curve = edge.curve.as_ref().ok()?;
            let bounds = curve_box(curve, edge.range(), &Transform::IDENTITY);
            (bounds.diagonal() > tolerance)
                .then_some((Unshared { edge, curve, balance }, bounds.widened(tolerance)))
        })
        .collect();
    for (index, (own, _)) in unshared.iter().enumerate().filter(|_| unshared.len() <= MAX_PAIRED) {
        let (point, tangent) = own.curve.tangent(own.edge.range().at(0.45));
        let is_paired = unshared.iter().enumerate().any(|(other_index, (other, bounds))| {
            other_index != index && bounds.distance_to(point) == 0. && {
                let (near, along) =
                    other.curve.tangent(other.curve.closest_within(point, other.edge.range()));
                (near - point).norm() <= tolerance
                    && tangent.dot(&along) * own.sign() * other.sign() < 0.
            }
        });
        if !is_paired {
            let label = own.edge.label;
            return Err(unsound(
                shell,
                match own.balance.abs() {
                    1 => format!("the shell is open: edge #{label} has a face on one side only"),
                    _ => format!(
                        "the faces that meet at edge #{label} point to opposite sides of the shell"
                    ),
                },
            ));
        }
    }
    Ok(unshared.len())
}

impl Unshared<'_> {
    /// Positive if the shell runs through the edge the way of its curve.
    fn sign(&self) -> f64 {
        f64::from(self.balance) * (self.edge.span[1] - self.edge.span[0]).signum()
    }
}
