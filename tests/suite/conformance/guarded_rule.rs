//! A global rule that leaves the verdict to a function blames no sound instance.

use crate::reader::file;
use crate::support::{Scratch, run_on};

const SCHEMA: &str = "SCHEMA some_schema;
ENTITY peg; size : INTEGER; END_ENTITY;
FUNCTION all_small(pegs : SET OF peg) : BOOLEAN;
  RETURN (SIZEOF(QUERY(p <* pegs | p.size > 5)) = 0);
END_FUNCTION;
RULE small FOR (peg); WHERE wr1 : (SIZEOF(peg) = 0) OR all_small(peg); END_RULE;
END_SCHEMA;";

#[test]
fn the_finding_is_on_the_file() {
    let folder = Scratch::default();
    let options = ["--schema", &folder.write("pegs.exp", SCHEMA), "--select", "small.wr1"];
    let report = run_on("conform", &file("#1=PEG(1);#2=PEG(9);"), &options).file();
    let findings = report["findings"].as_array().unwrap();
    assert_eq!(findings.len(), 1, "{findings:?}");
    assert!(findings[0]["rule"] == "small.wr1" && findings[0]["instance"].is_null());
}
