// The packaged extension in real VS Code. Started by `tests/run vscode`.
// With SCREENSHOTS=FOLDER it also takes pictures, among them the README's.
import assert from "node:assert/strict";
import { readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { after, before, test } from "node:test";
import { onPath, PATIENCE_MS, startEditor } from "./code-server.mjs";

const LOGGER = { name: "logger.pi", text: readFileSync(join(import.meta.dirname, "logger.pi"), "utf8") };
const LIMITS = { timeout: 5 * PATIENCE_MS };

let editor;
before(async () => (editor = await startEditor()));
after(() => editor?.close());

test("a leak is shown, explained, traced to its restriction and fixed", LIMITS, async (t) => {
  const page = await open(t, LOGGER);
  const squiggle = page.locator(".squiggly-warning").first();
  await squiggle.waitFor();

  await page.keyboard.press("Control+b"); // Closes the side bar.
  await goTo(page, 9, 24);
  const hover = page.locator(".monaco-hover:visible");
  const origin = hover.locator('a[data-href*="logger.pi#L6"]').first();
  await showHover(page, origin);
  await hover.filter({ hasText: "`key` leaks" }).waitFor();
  await origin.click();
  await status(page, "Ln 6,").waitFor();

  await goTo(page, 9, 24);
  await page.keyboard.press("F12");
  await status(page, "Ln 6, Col 5").waitFor();

  await goTo(page, 9, 18);
  await page.keyboard.press("Shift+End");
  await page.keyboard.press("Delete");
  await page.keyboard.type("[seen = key]log<>");
  await page.locator(".view-line", { hasText: /key]log<>$/ }).waitFor();
  await page.locator('[id="status.problems"] [aria-label*="No Problems"]').waitFor();
  await squiggle.waitFor({ state: "detached" });
});

test(
  "the panel draws the model, follows edits and the theme, and steps through a trace and a run",
  LIMITS,
  async (t) => {
    const page = await open(t, LOGGER);
    const refusals = [];
    page.on(
      "console",
      (message) => /Content Security Policy.*(inline|mobilens)/is.test(message.text()) && refusals.push(message.text()),
    );
    await page.setViewportSize({ width: 1560, height: 760 });
    await page.locator(".squiggly-warning").first().waitFor();
    await page.keyboard.press("Control+b");
    await page.locator('.editor-actions [aria-label^="Show Picture"]').click();
    const panel = panelOf(page);
    const press = (name) => panel.getByRole("button", { name, exact: true }).click();
    const leak = panel.locator(".edge text", { hasText: "key leaks" });
    await leak.click();
    await status(page, "Ln 9, Col 27 (9 selected)").waitFor();
    const colour = await leak.evaluate((text) => text.ownerDocument.defaultView.getComputedStyle(text).fill);
    assert.notEqual(colour, "rgb(207, 34, 46)", "a dark theme gets the light default");
    await goTo(page, 9, 18);
    await showHover(page, page.locator(".monaco-hover:visible", { hasText: "leaks" }));
    await photograph(page, "screenshot");
    await page.keyboard.press("Escape");

    await goTo(page, 9, 1);
    await command(page, "mobilens: Show Trace");
    await panel.getByText("After step 3 of 3").waitFor();
    await press("Back");
    await panel.locator('.current[data-step="2"]').waitFor();
    await photograph(page, "trace");
    await page.keyboard.press("ArrowRight");
    await panel.getByText("The context has learnt key.").waitFor();

    await press("Run");
    await panel.locator(".offers button", { hasText: "key is sent on inbox" }).click();
    await panel.getByText("After step 1").waitFor();
    await photograph(page, "run");
    await press("Back");
    await panel.getByText("At the start").waitFor();
    await press("Forward");
    await panel.getByText("After step 1").waitFor();

    await press("Channels");
    await leak.click();
    await status(page, "(9 selected)").waitFor();
    await page.keyboard.type("log<>");
    await panel.locator(".edge text", { hasText: "log<>" }).waitFor();
    await leak.waitFor({ state: "detached" });
    assert.deepEqual(refusals, []);
  },
);

test("the setting names the server, and an untitled buffer is checked", LIMITS, async (t) => {
  const page = await open(
    t,
    { name: "safe.amb", text: "new vault.vault[]" },
    { "mobilens.server.path": onPath("mobilens"), "files.defaultLanguage": "ambients" },
  );
  await status(page, "Mobile Ambients").waitFor();
  await page.locator(".tabs-container").dblclick({ position: { x: 400, y: 10 } });
  await page.locator('.monaco-editor.focused[data-uri^="untitled:"]').waitFor();
  await page.keyboard.type("new gold.box[<gold>]");
  const squiggle = page.locator(".squiggly-warning").first();
  await squiggle.waitFor();

  await page.keyboard.press("Control+/");
  await page.locator(".view-line", { hasText: /^\/\/\snew/ }).waitFor();
  await squiggle.waitFor({ state: "detached" });
});

test("a quick fix, a rename and the lens that shows a trace", LIMITS, async (t) => {
  const page = await open(t, { name: "typo.pi", text: "public network;\nnew key.netwrok<key>;\n" });
  const line = (text) => page.locator(".view-line", { hasText: text });
  await page.locator('[id="status.problems"] [aria-label*="Warnings: 2"]').waitFor();
  // The lens comes with the search's diagnostics, which could otherwise cancel the request for fixes.
  await page.locator(".codelens-decoration", { hasText: "show trace" }).waitFor();
  await goTo(page, 2, 10);
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget .monaco-list-row.focused", { hasText: "network" }).waitFor();
  await page.keyboard.press("Enter");
  await line("network<key>").waitFor();

  await goTo(page, 2, 6);
  await page.keyboard.press("F2");
  await page.locator(".rename-box input:focus").fill("token");
  await page.keyboard.press("Enter");
  await line("token.network<token>").waitFor();

  await page.locator(".codelens-decoration a", { hasText: /show\strace/i }).click();
  await panelOf(page).locator(".node", { hasText: "Now the context knows token" }).waitFor();
});

test("the status item tells when the active model is not checked", LIMITS, async (t) => {
  const page = await open(t, { ...LOGGER, name: "LOGGER.PI" });
  await page.locator(".squiggly-warning").first().waitFor();
  // A document that is neither on disk nor untitled, like those of a virtual workspace.
  await command(page, "Preferences: Open Default Keyboard Shortcuts (JSON)");
  await status(page, "JSON with Comments").click();
  await page.locator(".quick-input-box input").fill("Pi-calculus");
  await page.locator(".quick-input-list .monaco-list-row", { hasText: "Pi-calculus" }).first().click();
  const notice = status(page, "mobilens does not check this");
  await notice.waitFor();
  await page.locator(".tab", { hasText: "LOGGER.PI" }).click();
  await notice.waitFor({ state: "detached" });
});

test("a setting applies at once", LIMITS, async (t) => {
  const page = await open(t, LOGGER, { "mobilens.severity": { leak: "error" } });
  await page.locator('[id="status.problems"] [aria-label*="Errors: 1"]').waitFor();
  await page.keyboard.press("Control+,");
  // The user's settings would outlive this test.
  await page.locator(".settings-tabs-widget .action-label", { hasText: "Workspace" }).click();
  await page.locator(".settings-editor .suggest-input-container").click();
  await page.keyboard.type("mobilens.closed");
  await page.locator('.setting-item-contents[data-key="mobilens.closed"] .setting-value-checkbox').click();
  // With no context nothing leaks, and the output is blocked.
  await page.locator(".squiggly-info").first().waitFor();
  await page.locator(".squiggly-error").waitFor({ state: "detached" });
  assert.equal(await page.locator(".notification-list-item", { hasText: "mobilens" }).count(), 0);
});

test(
  "a missing or wrong server is reported, and a restart finds one that has since been installed",
  LIMITS,
  async (t) => {
    renameSync(editor.bundled, `${editor.bundled}.away`);
    t.after(() => renameSync(`${editor.bundled}.away`, editor.bundled));
    const page = await open(t, LOGGER);
    await notification(page, "mobilens program is not in this extension").waitFor();

    await page.getByRole("button", { name: "Open Setting" }).click();
    const setting = page.locator('.setting-item-contents[data-key="mobilens.server.path"] input');
    await setting.fill(process.execPath);
    await setting.press("Enter");
    await notification(page, "does not run as mobilens").waitFor();

    await setting.fill(join(editor.bin, "mobilens"));
    await setting.press("Enter");
    await notification(page, "which is not a program").waitFor();

    symlinkSync(onPath("mobilens"), join(editor.bin, "mobilens"));
    t.after(() => rmSync(join(editor.bin, "mobilens")));
    await status(page, "mobilens is not running").waitFor();
    await page.mouse.click(600, 1450); // Outside the settings, which closes them.
    await page.locator(".settings-editor").waitFor({ state: "hidden" });
    await status(page, "mobilens is not running").click();
    await page.locator('[id="status.problems"] [aria-label*="Warnings: 1"]').waitFor();
  },
);

async function open(t, file, settings) {
  const page = await editor.open(file, settings);
  t.after(async () => {
    if (!t.passed) {
      const path = join(tmpdir(), `mobilens-vscode-${Date.now()}.png`);
      await page.screenshot({ path });
      t.diagnostic(`the window at the failure: ${path}`);
    }
    await page.close();
  });
  return page;
}

function panelOf(page) {
  return page.frameLocator("iframe.webview").frameLocator("#active-frame");
}

function notification(page, text) {
  return page.locator(".notification-list-item", { hasText: text }).first();
}

function status(page, text) {
  return page.locator(".statusbar-item", { hasText: text }).first();
}

/** Keys are lost while another part of the window takes the focus, so try until the cursor is there. */
async function goTo(page, line, column) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    await page
      .locator(".view-line")
      .first()
      .click({ position: { x: 1, y: 1 } });
    await page.keyboard.press("Control+Home");
    for (let at = 1; at < line; at++) await page.keyboard.press("ArrowDown");
    for (let at = 1; at < column; at++) await page.keyboard.press("ArrowRight");
    try {
      return await status(page, `Ln ${line}, Col ${column}`).waitFor({ timeout: 10_000 });
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

async function command(page, name) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(`>${name}`);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: name }).first().click();
}

async function photograph(page, name) {
  if (!process.env.SCREENSHOTS) return;
  await page.locator(".part.editor").screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

/** VS Code may close a hover when the editor's layout or decorations change, so ask until it stays. */
async function showHover(page, content) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    await page.keyboard.press("Control+k");
    await page.keyboard.press("Control+i");
    try {
      return await content.waitFor({ timeout: 10_000 });
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await page.keyboard.press("Escape");
    }
  }
}
