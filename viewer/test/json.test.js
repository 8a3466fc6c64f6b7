// Holds real reports against the JSON Schema, with a validator that shares no code with its maker.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Ajv2020 } from "ajv/dist/2020.js";

import { CHANGED, OPEN, SOUND, scratch, smallSchema, stepproof } from "./fixtures.js";

const ajv = new Ajv2020({ strictTypes: false, validateFormats: false });
const isValid = ajv.compile(JSON.parse(stepproof("json-schema")));

const files = [SOUND, CHANGED, OPEN, scratch("broken.stp", "not STEP"), "viewer/src"];
const runs = [
  ["check", ...files],
  ["check", CHANGED, "--against", SOUND, "--profile", "interop"],
  ["measure", ...files],
  ["quality", ...files],
  ["conform", ...files, "--schema", smallSchema()],
  ["compare", SOUND, CHANGED],
  ["compare", SOUND, "absent.stp"],
  ["compare", "examples", "examples"],
  ["stamp", SOUND, "--replace", "-o", scratch("stamped.stp", "")],
  ["schema", "diff", smallSchema(), scratch("empty.exp", "SCHEMA empty; END_SCHEMA;")],
];

for (const words of runs) {
  test(`the JSON and JSON Lines of ${words.slice(0, 3).join(" ")} obey the schema`, () => {
    const lines = stepproof(...words, "--format", "jsonl").trimEnd().split("\n");
    for (const text of [stepproof(...words, "--format", "json"), ...lines]) {
      assert.ok(isValid(JSON.parse(text)), ajv.errorsText(isValid.errors));
    }
  });
}

test("the schema refuses a wrong verdict and a missing field", () => {
  const text = stepproof("check", SOUND, "--format", "json");
  for (const [from, to] of [['"pass"', '"fine"'], ['"properties"', '"values"'], ['"check"', '"quality"']]) {
    assert.ok(!isValid(JSON.parse(text.replace(from, to))), to);
  }
});
