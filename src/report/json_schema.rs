//! The JSON Schema of the JSON and JSON Lines reports.

use schemars::generate::{SchemaGenerator, SchemaSettings};
use serde_json::{Value, json};

use super::Reportable;
use super::json::{Header, Outcome};

/// One schema for the reports of all commands, which their field `command` tells apart.
pub(crate) struct ReportSchema {
    generator: SchemaGenerator,
    commands: Vec<&'static str>,
    branches: Vec<Value>,
}

impl ReportSchema {
    pub(crate) fn new() -> Self {
        let generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
        Self { generator, commands: Vec::new(), branches: Vec::new() }
    }

    pub(crate) fn add<R: Reportable>(&mut self) {
        let file = json!({
            "allOf": [self.generator.subschema_for::<Outcome>()],
            "if": { "required": ["examined"] },
            "else": self.generator.subschema_for::<R>(),
        });
        self.commands.push(R::COMMAND);
        self.branches.push(json!({
            "if": { "properties": { "command": { "const": R::COMMAND } } },
            "then": {
                "if": { "required": ["files"] },
                "then": { "properties": { "files": { "type": "array", "items": file } } },
                "else": file,
            },
        }));
    }

    pub(crate) fn text(mut self) -> String {
        self.branches.insert(0, self.generator.subschema_for::<Header>().into());
        let schema = json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": "A stepproof report",
            "description": "Either a list of `files`, or one file or pair by itself: a line of JSON \
                Lines, or the comparison of two files. Lengths are millimetres and angles radians.",
            "type": "object",
            "properties": { "command": { "enum": self.commands } },
            "allOf": self.branches,
            "$defs": self.generator.take_definitions(true),
        });
        format!("{schema:#}\n")
    }
}
