//! Lists the products and cylinders of a STEP file, then builds an instance and writes it.
//! It compiles with AP203, AP214 and AP242.

use bindings::{CartesianPoint, CylindricalSurface, DICTIONARY, Product, RepresentationItem};
use stepproof_part21::{Document, Limits, NewHeader, Writer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a STEP file")?;
    let document = Document::read(path, &DICTIONARY, &Limits::default())?;
    for product in document.all::<Product>() {
        println!("line {}: product {}", product.line(), product.name()?);
    }
    for cylinder in document.all::<CylindricalSurface>() {
        println!("radius {}: {}", cylinder.radius()?, serde_json::to_string(&cylinder)?);
    }

    let mut writer = Writer::new(&DICTIONARY);
    writer
        .build::<CartesianPoint>()
        .set(RepresentationItem::NAME, "origin")
        .set(CartesianPoint::COORDINATES, [0., 0., 0.])
        .add()?;
    Ok(writer.write_file(&NewHeader::default(), std::io::stdout())?)
}
