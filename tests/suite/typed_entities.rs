//! Generated views and builders, on the project's own schema.

use part21::{Document, Edit, Entity, Limits, NewHeader, Writer};
use schemas::*;
use serde_json::json;

use crate::reader::file;

fn parse(text: impl Into<Vec<u8>>) -> Document {
    Document::parse(text.into(), &DICTIONARY, &Limits::default()).unwrap()
}

fn first<'a, E: Entity<'a>>(document: &'a Document) -> E {
    document.all().next().unwrap()
}

fn written(writer: &Writer) -> String {
    let mut bytes = Vec::new();
    writer.write_file(&NewHeader::default(), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

const CIRCLE: &str =
    "#1=CIRCLE('rim',#2,6);\n#2=AXIS2_PLACEMENT_3D($,#3,$,$);\n#3=CARTESIAN_POINT('',(1.,2.,3.));";

#[test]
fn views_read_own_and_inherited_attributes() {
    let document = parse(file(CIRCLE));
    let circle: Circle = first::<Curve>(&document).cast().unwrap();
    assert_eq!((circle.name().unwrap().as_ref(), circle.radius()), ("rim", Ok(6.)));
    assert_eq!(circle.upcast::<RepresentationItem>().number(), 1);
    assert!(!circle.is::<Line>());
    let placement: Axis2Placement3d = circle.position().unwrap().cast().unwrap();
    assert_eq!((placement.name().unwrap().as_ref(), placement.axis()), ("", Ok(None)));
    assert_eq!(
        first::<CartesianPoint>(&document).coordinates().unwrap().to_vec(),
        Ok(vec![1., 2., 3.])
    );
    assert!(matches!(circle.attribute("RADIUS"), Some(part21::Value::Integer(6))));
    assert_eq!(
        document.all::<RepresentationItem>().map(|item| item.number()).collect::<Vec<_>>(),
        [1, 2, 3]
    );
}

#[test]
fn a_complex_instance_is_several_views() {
    let document = parse(file(
        "#1=(SI_UNIT(.milli.,.METRE.) VENDOR_PART(1) NAMED_UNIT(*) LENGTH_UNIT());\
         #2=MEASURE_WITH_UNIT(POSITIVE_LENGTH_MEASURE(2.),#1);",
    ));
    let measure: MeasureWithUnit = first(&document);
    let value = measure.value_component().unwrap();
    assert_eq!((value.get::<LengthMeasure>(), value.get::<AreaMeasure>()), (Some(2.), None));
    let unit: SiUnit =
        measure.unit_component().unwrap().cast::<LengthUnit>().unwrap().cast().unwrap();
    assert_eq!((unit.prefix(), unit.name()), (Ok(Some(SiPrefix::Milli)), Ok(SiUnitName::Metre)));
}

#[test]
fn a_fault_names_instance_line_attribute_and_cause() {
    for (data, cause) in [
        ("#1=VERTEX_POINT('',#9);", "refers to #9, which does not exist"),
        ("#1=VERTEX_POINT('');", "is missing"),
        (
            "#1=VERTEX_POINT('',#2);#2=ODD_POINT();",
            "holds #2 (ODD_POINT); expected a known kind of point",
        ),
        (
            "#1=VERTEX_POINT('',#2);#2=POINT('a');#2=POINT('b');",
            "refers to #2, which is defined twice, differently",
        ),
    ] {
        let document = parse(file(data));
        let fault = first::<VertexPoint>(&document).vertex_geometry().unwrap_err();
        assert_eq!(fault.to_string(), format!("#1 (line 7): vertex_point.vertex_geometry {cause}"));
    }
    assert!(first::<Circle>(&parse(file("#1=CIRCLE('',$,1.E999);"))).radius().is_err());
}

#[test]
fn builders_write_simple_and_complex_instances() {
    let mut writer = Writer::new(&DICTIONARY);
    let unit = writer
        .build::<LengthUnit>()
        .and::<SiUnit>()
        .set(SiUnit::NAME, SiUnitName::Metre)
        .add()
        .unwrap();
    let measure = writer
        .build::<MeasureWithUnit>()
        .set(MeasureWithUnit::VALUE_COMPONENT, LengthMeasure(1e-7));
    measure.set(MeasureWithUnit::UNIT_COMPONENT, unit).add().unwrap();
    let name = "it's \\ é😀\n";
    let point = writer.build::<CartesianPoint>().set(RepresentationItem::NAME, name);
    point.set(CartesianPoint::COORDINATES, [100., -0.1, 1.5e300]).add().unwrap();
    let text = written(&writer);
    assert!(text.contains("#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\n#2=MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-7),#1);"));
    assert!(text.contains("(100.,-0.1,1.5E300)"), "{text}");
    let document = parse(text);
    assert_eq!(first::<CartesianPoint>(&document).name().unwrap(), name);
    assert_eq!(document.departures().count(), 0);
}

#[test]
fn builders_refuse_what_would_not_conform() {
    let mut writer = Writer::new(&DICTIONARY);
    let unset = writer.build::<CartesianPoint>().set(RepresentationItem::NAME, "").add();
    assert_eq!(unset.unwrap_err().to_string(), "cartesian_point.coordinates must be set");
    let named = writer.build::<CartesianPoint>().set(RepresentationItem::NAME, "");
    let not_finite = named.set(CartesianPoint::COORDINATES, [f64::NAN]).add();
    assert_eq!(
        not_finite.unwrap_err().to_string(),
        "cartesian_point.coordinates is not a finite number"
    );
    let foreign = writer.build::<Point>().set(Circle::RADIUS, 1.).add();
    assert_eq!(
        foreign.unwrap_err().to_string(),
        "circle.radius is not an attribute of this instance"
    );
    assert!(writer.is_empty());
}

#[test]
fn an_edit_keeps_every_other_byte() {
    let original =
        file("#1 = POINT( 'a' ) ; /* kept */\n#2=POINT(/*;*/'b');\n#3=VERTEX_POINT('',#4);");
    let document = parse(original.replace('\n', "\r\n"));
    let mut writer = Writer::after(&document);
    let vertex = writer.build::<VertexPoint>().set(RepresentationItem::NAME, "");
    vertex.set(VertexPoint::VERTEX_GEOMETRY, first::<Point>(&document)).add().unwrap();
    let mut edit = Edit::new(&document);
    edit.remove(document.get(2).unwrap());
    edit.description().push("three".into());
    let mut copy = Vec::new();
    edit.write(&writer, &mut copy).unwrap();
    // #4 is left alone: the file refers to it, though it does not exist.
    let expected = original
        .replace("#2=POINT(/*;*/'b');\n", "")
        .replace("'two'", "'two','three'")
        .replace("#4);\n", "#4);\n#5=VERTEX_POINT('',#1);\n");
    assert_eq!(String::from_utf8(copy).unwrap(), expected.replace('\n', "\r\n"));
}

#[test]
fn instances_serialise_by_attribute_name() {
    let document = parse(file(&format!("{CIRCLE}#4=ODD(.A.,T(1));")));
    assert_eq!(
        json!([document.get(1), document.get(4)]),
        json!([
            {"id": 1, "entity": "CIRCLE", "attributes": {"name": "rim", "position": {"ref": 2}, "radius": 6}},
            {"id": 4, "entity": "ODD", "parameters": [[{"item": "A"}, {"type": "T", "value": 1}]]},
        ])
    );
}
