//! What the styles of one styled item say.

use part21::{Choice, Entity, Fault, Instance};
use schemas as step;

use super::Look;
use crate::model::{UnitSize, entity_name};

/// The colours that ISO 10303-46 names.
const NAMED_COLOURS: [(&str, [f64; 3]); 8] = [
    ("black", [0., 0., 0.]),
    ("red", [1., 0., 0.]),
    ("green", [0., 1., 0.]),
    ("blue", [0., 0., 1.]),
    ("yellow", [1., 1., 0.]),
    ("magenta", [1., 0., 1.]),
    ("cyan", [0., 1., 1.]),
    ("white", [1., 1., 1.]),
];

/// A colour, font, width or layer.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) enum Setting {
    Name(String),
    /// Red, green and blue; the lengths of dashes and gaps; or one value.
    Numbers(Vec<f64>),
}

impl Setting {
    /// Keeps the list sorted and free of repeats, so that the order of instances plays no part.
    pub(super) fn add_to(self, list: &mut Vec<Self>) {
        let place = list.partition_point(|other| *other < self);
        if list.get(place) != Some(&self) {
            list.insert(place, self);
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Styles {
    fill: Vec<Setting>,
    transparency: Vec<Setting>,
    line: Vec<Setting>,
    marker: Vec<Setting>,
    font: Vec<Setting>,
    width: Vec<Setting>,
}

impl Styles {
    /// `unit` is the millimetres in a length that names no unit.
    pub(super) fn of(styled: step::StyledItem<'_>, unit: f64) -> Result<Self, Fault> {
        let mut styles = Self::default();
        for assignment in styled.styles()?.iter() {
            for style in assignment?.styles()?.iter() {
                styles.read(&*style?, unit)?;
            }
        }
        if let Some(painted) = styled.cast::<step::StyledTessellatedItemWithColours>() {
            for channels in painted.colour_values()?.iter() {
                let channels = channels?.to_vec()?.into_iter().map(|value| value as f64 / 255.);
                styles.fill.push(Setting::Numbers(channels.collect()));
            }
            styles.fill.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            styles.fill.dedup();
        }
        Ok(styles)
    }

    fn read(&mut self, style: &Choice<'_>, unit: f64) -> Result<(), Fault> {
        if let Some(usage) = style.cast::<step::SurfaceStyleUsage>() {
            usage.style()?.cast().map_or(Ok(()), |side| self.read_side(side))
        } else if let Some(area) = style.cast::<step::FillAreaStyle>() {
            self.read_area(area)
        } else if let Some(curve) = style.cast::<step::CurveStyle>() {
            self.read_curve(curve, unit)
        } else if let Some(point) = style.cast::<step::PointStyle>() {
            point.marker_colour()?.map_or(Ok(()), |given| add_colour(given, &mut self.marker))
        } else {
            Ok(())
        }
    }

    fn read_side(&mut self, side: step::SurfaceSideStyle<'_>) -> Result<(), Fault> {
        let elements = side.styles()?.to_vec()?;
        let areas: Vec<step::SurfaceStyleFillArea> =
            elements.iter().filter_map(|element| element.cast()).collect();
        for area in &areas {
            self.read_area(area.fill_area()?)?;
        }
        for rendering in elements.iter().filter_map(|one| one.cast::<step::SurfaceStyleRendering>())
        {
            if areas.is_empty() {
                add_colour(rendering.surface_colour()?, &mut self.fill)?;
            }
            let Some(rendering) = rendering.cast::<step::SurfaceStyleRenderingWithProperties>()
            else {
                continue;
            };
            for property in rendering.properties()?.iter() {
                if let Some(transparent) = property?.cast::<step::SurfaceStyleTransparent>() {
                    Setting::Numbers(vec![transparent.transparency()?])
                        .add_to(&mut self.transparency);
                }
            }
        }
        Ok(())
    }

    fn read_area(&mut self, area: step::FillAreaStyle<'_>) -> Result<(), Fault> {
        for fill in area.fill_styles()?.iter() {
            if let Some(plain) = fill?.cast::<step::FillAreaStyleColour>() {
                add_colour(plain.fill_colour()?, &mut self.fill)?;
            }
        }
        Ok(())
    }

    fn read_curve(&mut self, curve: step::CurveStyle<'_>, unit: f64) -> Result<(), Fault> {
        if let Some(given) = curve.curve_colour()? {
            add_colour(given, &mut self.line)?;
        }
        if let Some(given) = curve.curve_font()? {
            font(&given, unit)?.add_to(&mut self.font);
        }
        if let Some(given) = curve.curve_width()? {
            width(&given, unit)?.add_to(&mut self.width);
        }
        Ok(())
    }

    fn lists(&mut self) -> [&mut Vec<Setting>; 6] {
        let Self { fill, transparency, line, marker, font, width } = self;
        [fill, transparency, line, marker, font, width]
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (own, other) in self.lists().into_iter().zip(other.clone().lists()) {
            other.drain(..).for_each(|setting| setting.add_to(own));
        }
    }

    pub(super) fn fall_back_on(&mut self, outer: &Self) {
        // Transparency belongs to the colour that it comes with.
        let keeps_transparency = !self.fill.is_empty();
        let transparency = keeps_transparency.then(|| self.transparency.clone());
        for (own, outer) in self.lists().into_iter().zip(outer.clone().lists()) {
            if own.is_empty() {
                std::mem::swap(own, outer);
            }
        }
        self.transparency = transparency.unwrap_or(std::mem::take(&mut self.transparency));
    }

    /// What of the styles applies to an item of this kind.
    pub(super) fn look(&self, item: Instance<'_>) -> Look {
        let is_line = item.is::<step::Curve>()
            || item.is::<step::Edge>()
            || item.is::<step::TessellatedEdge>()
            || item.is::<step::TessellatedCurveSet>();
        let Self { fill, transparency, line, marker, font, width } = self.clone();
        if is_line {
            Look { colour: line, font, width, ..Look::default() }
        } else if item.is::<step::Point>() || item.is::<step::Vertex>() {
            Look { colour: marker, ..Look::default() }
        } else {
            Look { colour: fill, transparency, ..Look::default() }
        }
    }
}

fn add_colour(colour: step::Colour<'_>, list: &mut Vec<Setting>) -> Result<(), Fault> {
    let setting = match colour.cast::<step::ColourRgb>() {
        Some(rgb) => Setting::Numbers(vec![rgb.red()?, rgb.green()?, rgb.blue()?]),
        None => {
            let name = name_of(colour.untyped())?;
            let known = NAMED_COLOURS.iter().find(|(known, _)| *known == name);
            known.map_or(Setting::Name(name), |(_, rgb)| Setting::Numbers(rgb.to_vec()))
        }
    };
    setting.add_to(list);
    Ok(())
}

/// The name of something that a standard or another source defines.
fn name_of(named: Instance<'_>) -> Result<String, Fault> {
    let name = if let Some(item) = named.cast::<step::PreDefinedItem>() {
        item.name()?
    } else if let Some(item) = named.cast::<step::ExternallyDefinedItem>() {
        item.item_id()?.get::<step::Identifier>().unwrap_or_default()
    } else {
        entity_name(named).into()
    };
    Ok(name.trim().to_lowercase())
}

fn font(given: &Choice<'_>, unit: f64) -> Result<Setting, Fault> {
    let (given, scale) = match given.cast::<step::CurveStyleFontAndScaling>() {
        Some(scaled) => ((*scaled.curve_font()?).clone(), scaled.curve_font_scaling()?),
        None => (given.clone(), 1.),
    };
    let Some(pattern) = given.cast::<step::CurveStyleFont>() else {
        let font = given.instance().ok_or_else(|| given.unexpected("a curve font"))?;
        return Ok(Setting::Name(name_of(font)?));
    };
    let mut lengths = Vec::new();
    for dash in pattern.pattern_list()?.to_vec()? {
        lengths.extend([dash.visible_segment_length()?, dash.invisible_segment_length()?]);
    }
    Ok(Setting::Numbers(lengths.into_iter().map(|length| length * scale * unit).collect()))
}

fn width(given: &Choice<'_>, unit: f64) -> Result<Setting, Fault> {
    if let Some(words) = given.get::<step::DescriptiveMeasure>() {
        return Ok(Setting::Name(words.trim().to_lowercase()));
    }
    let (value, unit) = match given.cast::<step::MeasureWithUnit>() {
        Some(measure) => {
            let own = measure.unit_component()?;
            let own = own.instance().ok_or_else(|| own.unexpected("a unit"))?;
            (measure.value_component()?.number(), UnitSize::of(own)?.of_length(1., own)?)
        }
        None => (given.number(), unit),
    };
    Ok(Setting::Numbers(vec![value.ok_or_else(|| given.unexpected("a width"))? * unit]))
}
