//! ruststep's syntax tree as text.

use ruststep::ast::{Anchor, AnchorItem, EntityInstance, Exchange, Name, Parameter, Record};

use crate::{Encode, Error, ErrorKind, Output};

pub(super) fn file(exchange: &Exchange) -> Result<String, Error> {
    let mut printer = Printer { not_finite: false };
    let mut lines = vec!["ISO-10303-21;".to_owned()];
    let mut section = |opening: &str, statements: Vec<String>| {
        lines.push(format!("{opening};"));
        lines.extend(statements.into_iter().map(|statement| statement + ";"));
        lines.push("ENDSEC;".into());
    };
    section("HEADER", exchange.header.iter().map(|record| printer.record(record)).collect());
    if !exchange.anchor.is_empty() {
        section("ANCHOR", exchange.anchor.iter().map(|anchor| printer.anchor(anchor)).collect());
    }
    if !exchange.reference.is_empty() {
        let entries = exchange.reference.iter();
        section(
            "REFERENCE",
            entries.map(|entry| format!("{}=<{}>", name(&entry.name), entry.resource.0)).collect(),
        );
    }
    for data in &exchange.data {
        let meta = if data.meta.is_empty() { String::new() } else { printer.list(&data.meta) };
        section(
            &format!("DATA{meta}"),
            data.entities.iter().map(|own| printer.instance(own)).collect(),
        );
    }
    lines.push("END-ISO-10303-21;".into());
    lines.extend(exchange.signature.iter().map(|content| format!("SIGNATURE {content} ENDSEC;")));
    if printer.not_finite {
        return Err(Error::new(ErrorKind::Syntax, "a real is not finite"));
    }
    Ok(lines.join("\n") + "\n")
}

struct Printer {
    not_finite: bool,
}

impl Printer {
    fn instance(&mut self, instance: &EntityInstance) -> String {
        match instance {
            EntityInstance::Simple { id, record } => format!("#{id}={}", self.record(record)),
            EntityInstance::Complex { id, subsuper } => {
                let parts: String = subsuper.0.iter().map(|record| self.record(record)).collect();
                format!("#{id}=({parts})")
            }
        }
    }

    fn record(&mut self, record: &Record) -> String {
        let parameters = match &record.parameter {
            Parameter::List(parameters) => parameters,
            lone => std::slice::from_ref(lone),
        };
        format!("{}{}", record.name, self.list(parameters))
    }

    fn list(&mut self, parameters: &[Parameter]) -> String {
        let members: Vec<String> = parameters.iter().map(|member| self.parameter(member)).collect();
        format!("({})", members.join(","))
    }

    fn parameter(&mut self, parameter: &Parameter) -> String {
        match parameter {
            Parameter::Typed { keyword, parameter } => {
                format!("{keyword}({})", self.parameter(parameter))
            }
            Parameter::Integer(integer) => integer.to_string(),
            Parameter::Real(real) => {
                let mut output = Output::default();
                real.encode(&mut output);
                self.not_finite |= output.not_finite;
                output.text
            }
            Parameter::String(text) => format!("'{}'", text.replace('\'', "''")),
            Parameter::Enumeration(item) => format!(".{item}."),
            Parameter::List(members) => self.list(members),
            Parameter::Ref(target) => name(target),
            Parameter::NotProvided => "$".into(),
            Parameter::Omitted => "*".into(),
        }
    }

    fn anchor(&mut self, anchor: &Anchor) -> String {
        let mut text = format!("<{}>={}", anchor.name, self.parameter(&as_parameter(&anchor.item)));
        for (tag, item) in &anchor.tags {
            text += &format!("{{{tag}:{}}}", self.parameter(&as_parameter(item)));
        }
        text
    }
}

fn as_parameter(item: &AnchorItem) -> Parameter {
    match item {
        AnchorItem::Integer(integer) => Parameter::Integer(*integer),
        AnchorItem::Real(real) => Parameter::Real(*real),
        AnchorItem::String(text) => Parameter::String(text.clone()),
        AnchorItem::Enumeration(item) => Parameter::Enumeration(item.clone()),
        AnchorItem::NotProvided => Parameter::NotProvided,
        AnchorItem::Name(target) => Parameter::Ref(target.clone()),
        AnchorItem::List(items) => Parameter::List(items.iter().map(as_parameter).collect()),
    }
}

fn name(name: &Name) -> String {
    match name {
        Name::Entity(number) => format!("#{number}"),
        Name::Value(number) => format!("@{number}"),
        Name::ConstantEntity(name) => format!("#{name}"),
        Name::ConstantValue(name) => format!("@{name}"),
    }
}
