//! Writes AP242 text for shapes whose properties have closed forms. It shares no code with the product.
//!
//! Arguments are millimetres and radians, whatever the units of the file. Each instance takes one line.

mod products;
mod sheets;
mod solids;

use std::fmt::{self, Display, Write};

use nalgebra::{Isometry3, Point3, Vector3};
pub use products::{Part, Usage};
pub use solids::{Mass, Solid};

pub type Xyz = [f64; 3];
pub type Frame = Isometry3<f64>;

pub const ORIGIN: Xyz = [0., 0., 0.];
pub const X: Xyz = [1., 0., 0.];
pub const Y: Xyz = [0., 1., 0.];
pub const Z: Xyz = [0., 0., 1.];

/// What comes before the first instance.
pub const HEAD: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('stepproof sample'),'2;1');
FILE_NAME('','2026-01-01T00:00:00',(''),(''),'stepproof sample builder','','');
FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF {1 0 10303 442 7 1 4}'));
ENDSEC;
DATA;
";
/// What comes after the last instance.
pub const TAIL: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

/// A turn about the origin, given as axis times angle, and then a shift.
pub fn frame(shift: Xyz, turn: Xyz) -> Frame {
    Frame::new(shift.into(), turn.into())
}

/// A shift without a turn.
pub fn shift(by: Xyz) -> Frame {
    frame(by, ORIGIN)
}

/// An instance number, shown as `#15`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Id(pub u64);

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// `(a,b,c)`.
pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("({})", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// A real in Part 21 syntax that reads back as the same number.
pub fn real(value: f64) -> String {
    let text = format!("{:?}", value + 0.).to_uppercase();
    if text.contains('.') { text } else { text.replace('E', ".E") }
}

fn boolean(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Millimetre,
    Metre,
    Inch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Angle {
    Radian,
    Degree,
}

/// A representation context and the sizes of its units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub id: Id,
    pub length_unit: Id,
    pub millimetres: f64,
    pub radians: f64,
}

/// A file being written.
pub struct Step {
    data: String,
    count: u64,
    pose: Frame,
    product_context: Id,
    definition_context: Id,
    context_record: String,
    /// The context of what is written next.
    pub context: Context,
}

impl Default for Step {
    /// An empty file in millimetres and radians.
    fn default() -> Self {
        Self::in_units(Length::Millimetre, Angle::Radian)
    }
}

impl Step {
    pub fn in_units(length: Length, angle: Angle) -> Self {
        let mut step = Self {
            data: String::new(),
            count: 0,
            pose: Frame::identity(),
            product_context: Id(0),
            definition_context: Id(0),
            context_record: String::new(),
            context: Context::default(),
        };
        let application = step.add("APPLICATION_CONTEXT('managed model based 3d engineering')");
        let schema = "ap242_managed_model_based_3d_engineering_mim_lf";
        step.add(format!("APPLICATION_PROTOCOL_DEFINITION('international standard','{schema}',2025,{application})"));
        step.product_context = step.add(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        step.definition_context = step
            .add(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        step.set_units(length, angle);
        step
    }

    /// Starts a new context for what is written next.
    pub fn set_units(&mut self, length: Length, angle: Angle) {
        let prefix = if length == Length::Metre { "$" } else { ".MILLI." };
        let mut length_unit =
            self.add(format!("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))"));
        let millimetres = match length {
            Length::Millimetre => 1.,
            Length::Metre => 1000.,
            Length::Inch => 25.4,
        };
        if length == Length::Inch {
            let factor =
                self.add(format!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{length_unit})"));
            let exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
            length_unit = self.add(format!(
                "(CONVERSION_BASED_UNIT('inch',{factor}) LENGTH_UNIT() NAMED_UNIT({exponents}))"
            ));
        }
        let mut angle_unit = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
        let radians = if angle == Angle::Degree { 1f64.to_radians() } else { 1. };
        if angle == Angle::Degree {
            let factor = self.add(format!(
                "PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE({radians}),{angle_unit})"
            ));
            let exponents = self.add("DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.)");
            angle_unit = self.add(format!("(CONVERSION_BASED_UNIT('degree',{factor}) NAMED_UNIT({exponents}) PLANE_ANGLE_UNIT())"));
        }
        let solid_angle_unit =
            self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");
        let accuracy = real(1e-6 / millimetres);
        let uncertainty = self.add(format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({accuracy}),{length_unit},'distance_accuracy_value','')"
        ));
        self.context_record = format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty})) \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length_unit},{angle_unit},{solid_angle_unit})) REPRESENTATION_CONTEXT('','3D'))"
        );
        let id = self.add(self.context_record.clone());
        self.context = Context { id, length_unit, millimetres, radians };
    }

    /// Adds an instance, given without its number and semicolon.
    pub fn add(&mut self, record: impl Display) -> Id {
        self.count += 1;
        writeln!(self.data, "#{}={record};", self.count).expect("writing to a string");
        Id(self.count)
    }

    /// The text of an instance, without its number and semicolon.
    pub fn record(&self, id: Id) -> &str {
        &self.data[self.span(id)]
    }

    /// Gives an instance another text.
    pub fn replace(&mut self, id: Id, record: impl Display) {
        self.data.replace_range(self.span(id), &record.to_string());
    }

    fn span(&self, id: Id) -> std::ops::Range<usize> {
        let opening = format!("{id}=");
        let start = self.data.find(&opening).expect("the instance is there") + opening.len();
        start..start + self.data[start..].find(";\n").expect("the instance ends")
    }

    /// The whole file.
    pub fn text(&self) -> String {
        format!("{HEAD}{}{TAIL}", self.data)
    }

    /// Takes the instances written so far, for a file too large to hold: it is [`HEAD`], these, and [`TAIL`].
    pub fn drain(&mut self) -> String {
        std::mem::take(&mut self.data)
    }

    /// Writes geometry moved by `frame`. Closed forms move with it.
    pub fn moved<T>(&mut self, frame: Frame, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.pose;
        self.pose *= frame;
        let written = write(self);
        self.pose = outer;
        written
    }

    /// A length in the file's unit.
    pub fn length(&self, millimetres: f64) -> String {
        real(millimetres / self.context.millimetres)
    }

    /// An angle in the file's unit.
    pub fn angle(&self, radians: f64) -> String {
        real(radians / self.context.radians)
    }

    fn coordinates(&self, at: Xyz) -> String {
        list((self.pose * Point3::from(at)).iter().map(|&value| self.length(value)))
    }

    pub fn point(&mut self, at: Xyz) -> Id {
        self.add(format!("CARTESIAN_POINT('',{})", self.coordinates(at)))
    }

    pub fn direction(&mut self, along: Xyz) -> Id {
        let unit = (self.pose * Vector3::from(along)).normalize();
        self.add(format!("DIRECTION('',{})", list(unit.iter().map(|&value| real(value)))))
    }

    /// An `axis2_placement_3d`.
    pub fn axes(&mut self, origin: Xyz, z: Xyz, x: Xyz) -> Id {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// The `axis2_placement_3d` of a frame.
    pub fn placement(&mut self, frame: Frame) -> Id {
        self.moved(frame, |step| step.axes(ORIGIN, Z, X))
    }

    /// A line whose parameter is 0 at `from` and 1 at `to`.
    pub fn line(&mut self, from: Xyz, to: Xyz) -> Id {
        let along = Vector3::from(to) - Vector3::from(from);
        let (point, direction) = (self.point(from), self.direction(along.into()));
        let vector = self.add(format!("VECTOR('',{direction},{})", self.length(along.norm())));
        self.add(format!("LINE('',{point},{vector})"))
    }

    /// A circle about z that starts along x.
    pub fn circle(&mut self, centre: Xyz, radius: f64) -> Id {
        let axes = self.axes(centre, Z, X);
        self.add(format!("CIRCLE('',{axes},{})", self.length(radius)))
    }

    pub fn plane(&mut self, origin: Xyz, normal: Xyz, x: Xyz) -> Id {
        let axes = self.axes(origin, normal, x);
        self.add(format!("PLANE('',{axes})"))
    }

    pub fn vertex(&mut self, at: Xyz) -> Id {
        let point = self.point(at);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    pub fn edge(&mut self, start: Id, end: Id, curve: Id, same_sense: bool) -> Id {
        self.add(format!("EDGE_CURVE('',{start},{end},{curve},{})", boolean(same_sense)))
    }

    /// A face bound through edges, each forwards or backwards.
    pub fn bound(&mut self, edges: &[(Id, bool)]) -> Id {
        let oriented: Vec<Id> = edges
            .iter()
            .map(|&(edge, forwards)| {
                self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", boolean(forwards)))
            })
            .collect();
        let edge_loop = self.add(format!("EDGE_LOOP('',{})", list(oriented)));
        self.add(format!("FACE_BOUND('',{edge_loop},.T.)"))
    }

    /// A face bound that is one vertex.
    pub fn vertex_bound(&mut self, at: Xyz) -> Id {
        let vertex = self.vertex(at);
        let vertex_loop = self.add(format!("VERTEX_LOOP('',{vertex})"));
        self.add(format!("FACE_BOUND('',{vertex_loop},.T.)"))
    }

    pub fn face(&mut self, surface: Id, same_sense: bool, bounds: &[Id]) -> Id {
        self.add(format!("ADVANCED_FACE('',{},{surface},{})", list(bounds), boolean(same_sense)))
    }
}
