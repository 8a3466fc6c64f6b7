//! Models that grow in different ways. Each stores its own validation properties.

use super::builder::{Frame, Mass, ORIGIN, Part, Solid, Step, Xyz, frame, shift};

/// How a model is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Original,
    /// The pins are B-splines with their seams elsewhere, and all is 0.004 mm to one side. So no
    /// shape is settled by its numbers alone.
    Translated,
}

impl Form {
    fn frame(self) -> Frame {
        shift([if self == Self::Translated { 0.004 } else { 0. }, 0., 0.])
    }

    fn pin(self, step: &mut Step, at: Xyz, radius: f64, height: f64) -> Solid {
        match self {
            Self::Original => step.moved(shift(at), |step| step.cylinder(radius, height)),
            Self::Translated => {
                step.moved(frame(at, [0., 0., 1.]), |step| step.spline_cylinder(radius, height))
            }
        }
    }
}

/// A place on a grid, turned differently for each index.
pub fn place(index: usize) -> Frame {
    let [x, y, z] = [index % 50, index / 50 % 50, index / 2500].map(|cell| 200. * cell as f64);
    frame([x, y, z], [1., 2., 3.].map(|rate| (rate * index as f64).sin()))
}

/// The size of a square plate with room for so many holes, and the holes.
fn grid(count: usize, radius: f64) -> (Xyz, Vec<Xyz>) {
    let rows = (count - 1).isqrt() + 1;
    let at = |index: usize| [index % rows, index / rows].map(|cell| 10. + 10. * cell as f64);
    let side = 10. + 10. * rows as f64;
    ([side, side, 5.], (0..count).map(at).map(|[x, y]| [x, y, radius]).collect())
}

fn stored_part(step: &mut Step, name: &str, solids: &[Solid]) -> Part {
    let part = step.part(name, &solids.iter().map(|solid| solid.id).collect::<Vec<_>>());
    step.store_mass(part.shape, Mass::sum(solids.iter().map(|solid| solid.mass)));
    part
}

/// A plate with 48 holes and five round solids: about 70 kB.
pub fn part(step: &mut Step, index: usize, form: Form) -> Part {
    let scale = 1. + (index % 97) as f64 / 97.;
    let (size, holes) = grid(48, 2. * scale);
    let solids = step.moved(form.frame() * frame(ORIGIN, [0.1, 0.2, 0.3]), |step| {
        let above = |level: u8| shift([40., 40., 40. * f64::from(level)]);
        [
            step.plate(size, &holes),
            form.pin(step, [0., 0., 10.], 3. * scale, 20.),
            step.moved(above(1), |step| step.spline_cylinder(6. * scale, 20.)),
            step.moved(above(2), |step| step.cone(9. * scale, 3., 12.)),
            step.moved(above(3), |step| step.sphere(7. * scale)),
            step.moved(above(4), |step| step.torus(20., 4. * scale)),
        ]
    });
    stored_part(step, &format!("part {index}"), &solids)
}

/// An assembly of distinct parts.
pub fn parts(count: usize, form: Form) -> String {
    let mut step = Step::default();
    let parts = (0..count).map(|index| (part(&mut step, index, form), place(index)));
    let parts: Vec<_> = parts.collect();
    step.assembly("root", &parts);
    step.text()
}

/// An assembly that places one part many times.
pub fn instances(count: usize, form: Form) -> String {
    let mut step = Step::default();
    let part = part(&mut step, 0, form);
    step.assembly("root", &(0..count).map(|index| (part, place(index))).collect::<Vec<_>>());
    step.text()
}

/// One part: a plate with a pin in each of its holes.
pub fn bodies(count: usize, form: Form) -> String {
    plate(count, count, form)
}

/// One part: a plate with many holes, and a pin in the first.
pub fn holes(count: usize, form: Form) -> String {
    plate(count, 1, form)
}

fn plate(holes: usize, pins: usize, form: Form) -> String {
    let (mut step, (size, holes)) = (Step::default(), grid(holes, 3.));
    let solids = step.moved(form.frame(), |step| {
        let mut solids = vec![step.plate(size, &holes)];
        solids.extend(holes[..pins].iter().map(|&[x, y, _]| form.pin(step, [x, y, 0.], 2., 9.)));
        solids
    });
    stored_part(&mut step, "plate", &solids);
    step.text()
}
