//! The items of one figure as strokes. Those of a large file are read again instead of being kept.

use std::borrow::Cow;
use std::cell::Cell;

use part21::{Fault, Instance};
use schemas as step;

use super::strokes::Strokes;
use crate::model::{Geometry, StepFile, Units};
use crate::support::OrRecord;

/// For each model. Strokes take more memory than their text does.
pub(super) const MOST_STROKES_KEPT: usize = 100_000;

pub(super) struct Drawing<'a> {
    file: &'a StepFile,
    items: Vec<Instance<'a>>,
    units: Result<Units, Fault>,
    limit: f64,
    kept: Option<Strokes>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(
        file: &'a StepFile,
        items: Vec<Instance<'a>>,
        units: Result<Units, Fault>,
        limit: f64,
    ) -> Self {
        Self { file, items, units, limit, kept: None }
    }

    /// Also gives what cannot be read as strokes. That is compared by its definition, where the walk
    /// meets any fault.
    pub(super) fn read(&self) -> (Strokes, Vec<Instance<'a>>) {
        let (mut strokes, mut undrawn) = (Strokes::default(), Vec::new());
        for &item in &self.items {
            let styled = item
                .cast::<step::StyledItem>()
                .and_then(|styled| styled.item().probe()?.instance());
            let geometry = self.units.clone().and_then(|units| match styled {
                Some(_) => self.file.drawing(&[item.number()], units),
                None => self.file.read_item(item, units),
            });
            match geometry {
                Ok(geometry) if is_drawn(&geometry) => strokes.add(&geometry, self.limit),
                _ => undrawn.push(styled.unwrap_or(item)),
            }
            strokes.has_fill |= styled.is_some_and(|item| item.is::<step::AnnotationFillArea>());
        }
        (strokes, undrawn)
    }

    /// Keeps what was read, if there is `room` for so many strokes.
    pub(super) fn keep(&mut self, strokes: Strokes, room: &Cell<usize>) {
        if let Some(left) = room.get().checked_sub(strokes.len()) {
            room.set(left);
            self.kept = Some(strokes.compacted());
        }
    }

    pub(super) fn strokes(&self) -> Cow<'_, Strokes> {
        self.kept.as_ref().map_or_else(|| Cow::Owned(self.read().0), Cow::Borrowed)
    }
}

fn is_drawn(Geometry { bodies, curves, points, meshes, .. }: &Geometry) -> bool {
    bodies.is_empty() && !(curves.is_empty() && points.is_empty() && meshes.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;
        #1=POLYLINE('',(#2,#3,#4));#2=CARTESIAN_POINT('',(0.,0.,0.));#3=CARTESIAN_POINT('',(3.,0.,0.));
        #4=CARTESIAN_POINT('',(3.,4.,0.));#5=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #6=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#5))REPRESENTATION_CONTEXT('',''));
        #7=SHAPE_REPRESENTATION('',(#1),#6);ENDSEC;END-ISO-10303-21;";

    #[test]
    fn strokes_that_find_no_room_are_read_again() {
        let (file, room) = (StepFile::from_bytes(FILE).unwrap(), Cell::new(3));
        for is_kept in [true, false] {
            let mut drawing = Drawing::new(&file, vec![file.instance(1)], file.units_of(7), 0.01);
            drawing.keep(drawing.read().0, &room);
            let strokes = drawing.strokes();
            assert_eq!(matches!(strokes, Cow::Borrowed(_)), is_kept);
            assert_eq!((strokes.len(), strokes.bounds().diagonal(), room.get()), (2, 5., 1));
        }
    }
}
