import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, relative } from "node:path";
import { after, test } from "node:test";
import { findServer, type Surroundings } from "../src/find-server";

const root = mkdtempSync(join(tmpdir(), "mobilens-"));
after(() => rmSync(root, { recursive: true }));

function file(name: string, mode = 0o755) {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, "", { mode });
  return path;
}

const onPath = file("bin/mobilens");
const fromCargo = file("home/.cargo/bin/mobilens");
const inWorkspace = file("workspace/my tools/mobilens");

function find(changes: Partial<Surroundings>) {
  const lookup = findServer({
    setting: "",
    workspace: join(root, "workspace"),
    isTrusted: true,
    home: join(root, "home"),
    env: { PATH: dirname(onPath) },
    ...changes,
  });
  return "path" in lookup ? lookup.path : lookup.problem;
}

test("the setting comes first, then the bundled program, then PATH, then Cargo's folder", () => {
  const bundled = file("extension/bin/mobilens");
  assert.equal(find({ setting: inWorkspace, bundled }), inWorkspace);
  assert.equal(find({ bundled }), bundled);
  assert.equal(find({ bundled: join(root, "missing") }), onPath);
  assert.equal(find({}), onPath);
  assert.equal(find({ env: {} }), fromCargo);
  assert.equal(find({ env: { CARGO_HOME: root } }), onPath);
});

test("the setting may be a bare name, or relative to home or to the workspace", () => {
  assert.equal(find({ setting: "mobilens" }), onPath);
  assert.equal(find({ setting: "~/.cargo/bin/mobilens" }), fromCargo);
  assert.equal(find({ setting: "my tools/mobilens" }), inWorkspace);
});

test("an untrusted workspace cannot supply the program", () => {
  const planted = file("workspace/checker");
  assert.equal(find({ setting: "checker" }), planted);
  for (const setting of ["checker", "./checker", "my tools/mobilens", "../workspace/checker"]) {
    assert.match(find({ setting, isTrusted: false }), /not looked for in an untrusted workspace/);
  }
  assert.equal(find({ setting: "mobilens", isTrusted: false }), onPath);
  assert.equal(find({ setting: "~/.cargo/bin/mobilens", isTrusted: false }), fromCargo);
  assert.equal(find({ setting: onPath, isTrusted: false }), onPath);
  assert.equal(find({ setting: ".cargo/bin/mobilens", isTrusted: false, workspace: undefined }), fromCargo);
});

test("folders, plain files and relative entries of PATH are passed over", () => {
  const folders = [
    dirname(dirname(file("folder/mobilens/inside"))),
    dirname(file("plain/mobilens", 0o644)),
    relative(".", dirname(onPath)),
  ];
  assert.equal(find({ env: { PATH: folders.join(delimiter) } }), fromCargo);
});

test("a wrong setting is reported even when PATH has a server", () => {
  assert.match(find({ setting: "old/mobilens" }), /names ".*workspace.old.mobilens", which is not a program/);
});

test("with no server, the message says how to get one", () => {
  assert.match(find({ env: {}, home: root }), /not in this extension, on PATH.*cargo install.*mobilens\.server\.path/);
});
