import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SCRATCH = mkdtempSync(join(tmpdir(), "stepproof-viewer-"));
export const SOUND = "examples/assembly.stp";
/** Its plate has a bore 1 mm larger in radius, and the stored values of the sound one. */
export const CHANGED = "examples/assembly-changed.stp";
/** A block of seven faces that has lost an eighth. */
export const OPEN = "examples/open-shell.stp";

/**
 * The standard output of the command, run from the repository's root.
 * @param {string[]} words
 * @returns {string}
 */
export function stepproof(...words) {
  const command = process.env.STEPPROOF ?? join(ROOT, "target/debug/stepproof");
  const run = spawnSync(command, words, { cwd: ROOT, encoding: "utf8", maxBuffer: 1 << 28 });
  if (run.error) throw run.error;
  return run.stdout;
}

/**
 * Writes a scratch file and returns its path.
 * @param {string} name
 * @param {string} text
 * @returns {string}
 */
export function scratch(name, text) {
  writeFileSync(join(SCRATCH, name), text);
  return join(SCRATCH, name);
}

/**
 * The path of a changed copy of the sound example.
 * @param {string} name
 * @param {(text: string) => string} edit
 * @returns {string}
 */
export function edited(name, edit) {
  return scratch(name, edit(readFileSync(join(ROOT, SOUND), "utf8")));
}

/** @returns {string} A schema that the example does not obey. */
export function smallSchema() {
  return scratch(
    "small.exp",
    "SCHEMA ap242_managed_model_based_3d_engineering_mim_lf;\n" +
      "ENTITY direction; name : STRING; ratios : LIST [2:2] OF REAL; END_ENTITY;\nEND_SCHEMA;\n",
  );
}

process.on("exit", () => rmSync(SCRATCH, { recursive: true }));
