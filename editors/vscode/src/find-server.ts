import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, isAbsolute, join, resolve } from "node:path";

export interface Surroundings {
  /** The value of `mobilens.server.path`. */
  setting: string;
  /** Where the extension's own program would be. */
  bundled?: string;
  workspace: string | undefined;
  isTrusted: boolean;
  home: string;
  env: NodeJS.ProcessEnv;
}

export type Lookup = { path: string } | { problem: string };

/** A wrong setting is reported: falling back would run a program that the user did not choose. */
export function findServer(surroundings: Surroundings): Lookup {
  const setting = surroundings.setting.trim();
  if (setting === "") {
    return firstProgram(
      [surroundings.bundled ?? [], installedAs("mobilens", surroundings)].flat(),
      "The mobilens program is not in this extension, on PATH or in ~/.cargo/bin, so models are not checked. " +
        'Install it with "cargo install --path server" in the mobilens sources and run "mobilens: Restart Server", ' +
        "or set mobilens.server.path.",
    );
  }

  const { home, workspace, isTrusted } = surroundings;
  const expanded = /^~[/\\]/.test(setting) ? join(home, setting.slice(2)) : setting;
  const path = resolve(workspace ?? home, expanded);
  const isBareName = basename(setting) === setting;
  const installed = isBareName ? installedAs(setting, surroundings) : [];
  // The setting is the user's own, but the workspace decides what a relative path leads to.
  if (workspace !== undefined && !isTrusted && !isAbsolute(expanded)) {
    return firstProgram(
      installed,
      `mobilens.server.path names "${setting}", which is not looked for in an untrusted workspace, ` +
        "so models are not checked. Trust the workspace, or give the whole path.",
    );
  }
  return firstProgram(
    [...installed, path],
    `mobilens.server.path names "${isBareName ? setting : path}", which is not a program, ` +
      "so models are not checked. Correct the setting, or clear it.",
  );
}

function installedAs(name: string, { env, home }: Surroundings): string[] {
  const cargoHome = env.CARGO_HOME ?? join(home, ".cargo");
  const folders = [...(env.PATH ?? "").split(delimiter), join(cargoHome, "bin")];
  // A relative entry could pick a program out of a folder that the user has merely opened.
  return folders.filter((folder) => isAbsolute(folder)).map((folder) => join(folder, name));
}

function firstProgram(candidates: string[], problem: string): Lookup {
  const suffixes = process.platform === "win32" ? [".exe", ""] : [""];
  const path = candidates.flatMap((stem) => suffixes.map((suffix) => stem + suffix)).find(isProgram);
  return path === undefined ? { problem } : { path };
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
