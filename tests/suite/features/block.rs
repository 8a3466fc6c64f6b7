//! A block with features, written as a B-rep and as a history, which need not agree.

use std::f64::consts::{FRAC_PI_3, PI};

use nalgebra::Vector2;

use crate::support::builder::{Id, Mass, ORIGIN, Step, X, Z, frame, list};

pub const SIZE: [f64; 3] = [120., 80., 20.];
/// Half the angle of a drill's tip, and of a countersink.
const TIP: f64 = PI / 3.;
const SINK: f64 = PI / 4.;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Through,
    Flat,
    Conical,
    Spherical,
    /// A through hole with a bore of twice its radius, and of this depth.
    Counterbore(f64),
    /// A hole with a flat bottom, whose mouth has this radius.
    Countersink(f64),
    RoundPocket,
    /// Its length and its corner radius.
    Pocket(f64, f64),
    /// Its length.
    Slot(f64),
}

/// A feature in the top face.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub name: &'static str,
    pub kind: Kind,
    pub at: [f64; 3],
    /// Half the width of a pocket or a slot.
    pub radius: f64,
    pub depth: f64,
}

/// What is done to the top edge along the x axis.
#[derive(Clone, Copy, Debug)]
pub enum Edge {
    Chamfer(f64),
    Round(f64),
}

#[derive(Clone, Debug)]
pub struct Block {
    pub size: [f64; 3],
    pub cuts: Vec<Cut>,
    pub edge: Edge,
}

/// From the top of the block.
fn cut(name: &'static str, kind: Kind, [x, y]: [f64; 2], radius: f64, depth: f64) -> Cut {
    Cut { name, kind, at: [x, y, 20.], radius, depth }
}

impl Block {
    pub fn example() -> Self {
        let cuts = vec![
            cut("through", Kind::Through, [15., 20.], 4., 20.),
            cut("flat", Kind::Flat, [35., 20.], 5., 12.),
            cut("drilled", Kind::Conical, [55., 20.], 3., 10.),
            cut("ball", Kind::Spherical, [75., 20.], 4., 8.),
            cut("counterbore", Kind::Counterbore(6.), [15., 55.], 3.5, 20.),
            cut("countersink", Kind::Countersink(6.), [38., 55.], 3., 14.),
            cut("pocket", Kind::Pocket(40., 4.), [85., 55.], 12., 7.),
        ];
        Self { size: SIZE, cuts, edge: Edge::Chamfer(3.) }
    }

    /// The kinds that the example lacks.
    pub fn other() -> Self {
        let cuts = vec![
            cut("round pocket", Kind::RoundPocket, [25., 25.], 12., 5.),
            cut("sharp pocket", Kind::Pocket(30., 0.), [80., 25.], 8., 9.),
            cut("slot", Kind::Slot(50.), [60., 60.], 5., 6.),
        ];
        Self { size: SIZE, cuts, edge: Edge::Round(4.) }
    }

    pub fn volume(&self) -> f64 {
        let taken = self.cuts.iter().map(|&Cut { kind, radius: r, depth, .. }| {
            let bore = PI * r * r * depth;
            match kind {
                Kind::Through | Kind::Flat | Kind::RoundPocket => bore,
                Kind::Conical => bore + PI * r.powi(3) / TIP.tan() / 3.,
                Kind::Spherical => bore + 2. / 3. * PI * r.powi(3),
                Kind::Counterbore(deep) => bore + 3. * PI * r * r * deep,
                Kind::Countersink(mouth) => {
                    bore + PI * (mouth - r) * (mouth * mouth + mouth * r - 2. * r * r) / 3.
                }
                Kind::Pocket(length, corner) => {
                    (2. * r * length - (4. - PI) * corner * corner) * depth
                }
                Kind::Slot(length) => bore + 2. * r * (length - 2. * r) * depth,
            }
        });
        let section = match self.edge {
            Edge::Chamfer(offset) => offset * offset / 2.,
            Edge::Round(radius) => radius * radius * (1. - PI / 4.),
        };
        self.size.iter().product::<f64>() - taken.sum::<f64>() - section * self.size[0]
    }

    /// A file in which this is the B-rep, and `history` says how it was made.
    pub fn with_history(&self, history: &Self, mut step: Step) -> String {
        let (solid, bottom) = self.brep(&mut step);
        let part = step.part("block", &[solid]);
        let record = step.record(part.representation).to_owned();
        step.replace(part.representation, format!("ADVANCED_BREP_{record}"));
        let steps = history.steps(&mut step, bottom);
        let sequence = step.add(format!(
            "(GEOMETRIC_REPRESENTATION_ITEM() PROCEDURAL_REPRESENTATION_SEQUENCE({},(),'') \
             PROCEDURAL_SHAPE_REPRESENTATION_SEQUENCE() PROCEDURAL_SOLID_REPRESENTATION_SEQUENCE() \
             REPRESENTATION_ITEM('history') SOLID_MODEL())",
            list(steps)
        ));
        let procedural = step.representation("PROCEDURAL_SHAPE_REPRESENTATION", &[sequence]);
        let explicit = part.representation;
        step.add(format!(
            "EXPLICIT_PROCEDURAL_SHAPE_REPRESENTATION_RELATIONSHIP('','',{procedural},{explicit})"
        ));
        step.text()
    }

    /// The solid, and its bottom face.
    fn brep(&self, step: &mut Step) -> (Id, Id) {
        let [length, width, height] = self.size;
        let (mut faces, mut in_top, mut in_bottom) = (Vec::new(), Vec::new(), Vec::new());
        for cut in &self.cuts {
            let (top, bottom) =
                step.moved(frame(cut.at, ORIGIN), |step| cut.faces(step, &mut faces));
            in_top.push(top);
            in_bottom.extend(bottom);
        }
        let (Edge::Chamfer(size) | Edge::Round(size)) = self.edge;
        let centre = matches!(self.edge, Edge::Round(_)).then_some([size, height - size]);
        let outline = [
            ([0., 0.], None),
            ([width, 0.], None),
            ([width, height], None),
            ([size, height], centre),
            ([0., height - size], None),
        ];
        // The outline lies in y and z, and is drawn out along x.
        let turn = frame(ORIGIN, [2. * FRAC_PI_3 / 3_f64.sqrt(); 3]);
        let first_wall = faces.len();
        step.moved(turn, |step| {
            let inner = [in_bottom, Vec::new(), in_top];
            let [far, near] = walls(step, &outline, [length, 0.], false, &inner, &mut faces);
            for (bound, x, sense) in [(far, length, true), (near, 0., false)] {
                let plane = step.plane([0., 0., x], Z, X);
                faces.push(step.face(plane, sense, &[bound]));
            }
        });
        let bottom = faces[first_wall];
        (step.solid(faces, Mass::default()).id, bottom)
    }

    fn steps(&self, step: &mut Step, exit: Id) -> Vec<Id> {
        let (corner, [x, y, z]) =
            (step.axes(ORIGIN, Z, X), self.size.map(|size| step.length(size)));
        let mut steps = vec![step.add(format!("BLOCK('stock',{corner},{x},{y},{z})"))];
        for cut in &self.cuts {
            steps.push(cut.feature(step, steps[steps.len() - 1], exit));
        }
        let ends = [0., self.size[0]].map(|x| [x, 0., self.size[2]]);
        let (line, [from, to]) = (step.line(ends[0], ends[1]), ends.map(|end| step.vertex(end)));
        let edge = step.edge(from, to, line, true);
        let (entity, size) = match self.edge {
            Edge::Chamfer(offset) => ("SOLID_WITH_SINGLE_OFFSET_CHAMFER", offset),
            Edge::Round(radius) => ("SOLID_WITH_CONSTANT_RADIUS_EDGE_BLEND", radius),
        };
        let (base, size) = (steps[steps.len() - 1], step.length(size));
        steps.push(step.add(format!("{entity}('edge','',{base},({edge}),{size})")));
        steps
    }
}

/// A corner of an anticlockwise outline, and the centre if an arc starts there.
type Corner = ([f64; 2], Option<[f64; 2]>);

/// Adds the faces round an outline, each with its `inner` bounds. Gives the bounds for the faces
/// that meet them at the upper and at the lower level.
fn walls(
    step: &mut Step,
    outline: &[Corner],
    levels: [f64; 2],
    is_hollow: bool,
    inner: &[Vec<Id>],
    faces: &mut Vec<Id>,
) -> [Id; 2] {
    let at = |[x, y]: [f64; 2], z: f64| [x, y, z];
    let mut posts = Vec::new();
    for &(corner, _) in outline {
        let ends = levels.map(|z| step.vertex(at(corner, z)));
        let line = step.line(at(corner, levels[0]), at(corner, levels[1]));
        posts.push((ends, step.edge(ends[0], ends[1], line, true)));
    }
    let run = |step: &mut Step, edges: &[(Id, bool)], forwards: bool| match forwards {
        true => step.bound(edges),
        false => step.bound(&Vec::from_iter(edges.iter().rev().map(|&(edge, way)| (edge, !way)))),
    };
    let mut rims = [Vec::new(), Vec::new()];
    for (index, &(from, centre)) in outline.iter().enumerate() {
        let next = (index + 1) % outline.len();
        let to = outline[next].0;
        let radius =
            centre.map_or(0., |centre| (Vector2::from(from) - Vector2::from(centre)).norm());
        let [upper, lower] = [0, 1].map(|level| {
            let curve = match centre {
                Some(centre) => step.circle(at(centre, levels[level]), radius),
                None => step.line(at(from, levels[level]), at(to, levels[level])),
            };
            step.edge(posts[index].0[level], posts[next].0[level], curve, true)
        });
        let surface = match centre {
            Some(centre) => step.cylindrical_surface(at(centre, 0.), radius),
            None => step.plane(at(from, 0.), [to[1] - from[1], from[0] - to[0], 0.], Z),
        };
        let around =
            [(upper, true), (posts[next].1, true), (lower, false), (posts[index].1, false)];
        let mut bounds = vec![run(step, &around, is_hollow)];
        bounds.extend(inner.get(index).into_iter().flatten());
        faces.push(step.face(surface, !is_hollow, &bounds));
        rims[0].push((upper, true));
        rims[1].push((lower, true));
    }
    [run(step, &rims[0], !is_hollow), run(step, &rims[1], is_hollow)]
}

impl Cut {
    /// Adds its faces, about the origin. Gives its bounds in the top and in the bottom of the block.
    fn faces(&self, step: &mut Step, faces: &mut Vec<Id>) -> (Id, Option<Id>) {
        let Self { radius: r, depth, .. } = *self;
        let mut profile = vec![[r, 0.], [r, depth]];
        match self.kind {
            Kind::Pocket(length, corner) => return self.pocket(step, length, corner, faces),
            Kind::Slot(length) => return self.pocket(step, length, r, faces),
            Kind::Through => {}
            Kind::Flat | Kind::RoundPocket => profile.push([0., depth]),
            Kind::Conical => profile.push([0., depth + r / TIP.tan()]),
            Kind::Spherical => profile.push([0., depth + r]),
            Kind::Counterbore(deep) => {
                profile = vec![[2. * r, 0.], [2. * r, deep], [r, deep], [r, depth]]
            }
            Kind::Countersink(mouth) => {
                profile = vec![[mouth, 0.], [r, (mouth - r) / SINK.tan()], [r, depth], [0., depth]]
            }
        }
        let rims: Vec<_> = profile
            .iter()
            .map(|&[r, down]| (r > 0.).then(|| step.rim([0., 0., -down], r).0))
            .collect();
        for (index, pair) in profile.windows(2).enumerate() {
            let ([wide, top], [narrow, bottom]) = (pair[0], pair[1]);
            let mut bounds = vec![step.bound(&[(rims[index].unwrap(), true)])];
            match rims[index + 1] {
                Some(rim) => bounds.push(step.bound(&[(rim, false)])),
                None if top != bottom => bounds.push(step.vertex_bound([0., 0., -bottom])),
                None => {}
            }
            let (axes, size) = (step.axes([0., 0., -top], Z, X), step.length(wide));
            let surface = step.add(if top == bottom {
                format!("PLANE('',{axes})")
            } else if wide == narrow {
                format!("CYLINDRICAL_SURFACE('',{axes},{size})")
            } else if self.kind == Kind::Spherical {
                format!("SPHERICAL_SURFACE('',{axes},{size})")
            } else {
                format!(
                    "CONICAL_SURFACE('',{axes},{size},{})",
                    step.angle((wide - narrow).atan2(bottom - top))
                )
            });
            faces.push(step.face(surface, top == bottom, &bounds));
        }
        let exit = rims[rims.len() - 1].map(|rim| step.bound(&[(rim, true)]));
        (step.bound(&[(rims[0].unwrap(), false)]), exit)
    }

    fn pocket(
        &self,
        step: &mut Step,
        length: f64,
        corner: f64,
        faces: &mut Vec<Id>,
    ) -> (Id, Option<Id>) {
        let (x, y) = (length / 2. - corner, self.radius - corner);
        let centres = [[x, y], [-x, y], [-x, -y], [x, -y]];
        let outwards = [[1., 0.], [0., 1.], [-1., 0.], [0., -1.]];
        let mut outline: Vec<Corner> = Vec::new();
        for (index, centre) in centres.into_iter().enumerate() {
            let [from, to] = [index, (index + 1) % 4]
                .map(|side| [0, 1].map(|axis| centre[axis] + corner * outwards[side][axis]));
            outline.extend((corner > 0.).then_some((from, Some(centre))));
            outline.extend((centre != centres[(index + 1) % 4]).then_some((to, None)));
        }
        let [mouth, foot] = walls(step, &outline, [0., -self.depth], true, &[], faces);
        let floor = step.plane([0., 0., -self.depth], Z, X);
        faces.push(step.face(floor, true, &[foot]));
        (mouth, None)
    }

    fn feature(&self, step: &mut Step, base: Id, exit: Id) -> Id {
        let (name, placing) = (self.name, step.axes(self.at, Z, X));
        let [r, width, depth] =
            [self.radius, 2. * self.radius, self.depth].map(|size| step.length(size));
        let (head, one) = (format!("'{name}','',{base},{placing}"), format!("1,({r}),({depth})"));
        let complex = |depth: &str, rest: String| {
            format!(
                "(GEOMETRIC_REPRESENTATION_ITEM() MODIFIED_SOLID('',{base}) \
                 MODIFIED_SOLID_WITH_PLACED_CONFIGURATION({placing}) REPRESENTATION_ITEM('{name}') SOLID_MODEL() \
                 SOLID_WITH_DEPRESSION({depth}) {rest})"
            )
        };
        let through = |segments: &str| {
            let rest = format!(
                "SOLID_WITH_STEPPED_ROUND_HOLE({segments}) SOLID_WITH_THROUGH_DEPRESSION(({exit}))"
            );
            complex("*", format!("SOLID_WITH_HOLE() {rest}"))
        };
        let record = match self.kind {
            Kind::Through => through(&one),
            Kind::Flat => format!("SOLID_WITH_FLAT_BOTTOM_ROUND_HOLE({head},*,{one},0.)"),
            Kind::Conical => format!(
                "SOLID_WITH_CONICAL_BOTTOM_ROUND_HOLE({head},*,{one},{},0.)",
                step.angle(TIP)
            ),
            Kind::Spherical => {
                format!("SOLID_WITH_SPHERICAL_BOTTOM_ROUND_HOLE({head},*,{one},{r})")
            }
            Kind::Counterbore(deep) => {
                let depths = list([deep, self.depth - deep].map(|size| step.length(size)));
                through(&format!("2,({width},{r}),{depths}"))
            }
            Kind::Countersink(mouth) => {
                let (angle, mouth) = (step.angle(2. * SINK), step.length(mouth));
                let cone =
                    step.add(format!("CONICAL_STEPPED_HOLE_TRANSITION('',1,{angle},{mouth})"));
                let rest = format!(
                    "SOLID_WITH_FLAT_BOTTOM_ROUND_HOLE(0.) SOLID_WITH_HOLE() SOLID_WITH_STEPPED_ROUND_HOLE({one}) \
                     SOLID_WITH_STEPPED_ROUND_HOLE_AND_CONICAL_TRANSITIONS(({cone}))"
                );
                complex("*", rest)
            }
            Kind::RoundPocket => format!("SOLID_WITH_CIRCULAR_POCKET({head},{depth},0.,0.,{r})"),
            Kind::Pocket(length, corner) => {
                let [length, corner] = [length, corner].map(|size| step.length(size));
                format!(
                    "SOLID_WITH_RECTANGULAR_POCKET({head},{depth},0.,0.,{length},{width},{corner})"
                )
            }
            Kind::Slot(length) => complex(
                &depth,
                format!(
                    "SOLID_WITH_SLOT({width},(.T.,.T.),((),())) SOLID_WITH_STRAIGHT_SLOT({}) \
                     SOLID_WITH_TRAPEZOIDAL_SECTION_SLOT(0.,0.)",
                    step.length(length)
                ),
            ),
        };
        step.add(record)
    }
}
