import { homedir } from "node:os";
import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import { checkServer } from "./check-server";
import { findServer, type Lookup } from "./find-server";

const SERVER_PATH_SETTING = "mobilens.server.path";

const LANGUAGES = ["pi", "ambients", "spi", "join", "bioambients"];

/**
 * Other schemes are read-only views, such as the old side of a diff, whose findings would show twice, or virtual
 * workspaces, whose imports and settings the server cannot read.
 */
export const MODELS = LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));

export function isModel(document: vscode.TextDocument): boolean {
  return vscode.languages.match(MODELS, document) > 0;
}

/** Whether the server is kept from the active model, or else from the whole workspace. */
function isOutOfReach(): boolean {
  const document = vscode.window.activeTextEditor?.document;
  if (document && LANGUAGES.includes(document.languageId)) return !isModel(document);
  const folders = vscode.workspace.workspaceFolders ?? [];
  return folders.length > 0 && folders.every(({ uri }) => uri.scheme !== "file");
}

/** The language server, and the status item that tells how it is. */
export class Server {
  readonly log = vscode.window.createOutputChannel("mobilens", { log: true });
  private readonly status = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private client: LanguageClient | undefined;
  private reported = { state: State.Starting, text: "Starting" };
  /** Starts and stops wait their turn, so that quick changes of the setting leave one server. */
  private pending = Promise.resolve();

  constructor(private readonly context: vscode.ExtensionContext) {
    this.status.name = "mobilens";
    const showStatus = () => {
      this.showStatus();
    };
    context.subscriptions.push(
      this.log,
      this.status,
      this.changed,
      vscode.workspace.onDidChangeConfiguration(async (change) => {
        // The server has the client tell it of the other settings.
        if (change.affectsConfiguration(SERVER_PATH_SETTING)) await this.restart();
      }),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.restart()),
      vscode.window.onDidChangeActiveTextEditor(showStatus),
      // A change of language opens the document anew.
      vscode.workspace.onDidOpenTextDocument(showStatus),
      vscode.workspace.onDidChangeWorkspaceFolders(showStatus),
    );
  }

  /** The client, once any start is over, if that went well. */
  async running(): Promise<LanguageClient | undefined> {
    await this.pending;
    return this.client?.isRunning() ? this.client : undefined;
  }

  restart(): Promise<void> {
    void this.stop();
    return this.enqueue(() => this.start());
  }

  stop(): Promise<void> {
    return this.enqueue(async () => {
      const stopping = this.client;
      this.client = undefined;
      // The client logs a server that fails to stop and kills it; that must not keep the next one from starting.
      await stopping?.dispose().catch(() => undefined);
    });
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    this.pending = this.pending.then(step, step);
    return this.pending;
  }

  private async start(): Promise<void> {
    this.report(State.Starting, "Starting");
    const server = await this.locate();
    if ("problem" in server) {
      this.log.error(server.problem);
      this.report(State.Stopped, server.problem);
      // Not awaited: the message stays open until the user dismisses it.
      void offerSetting(server.problem);
      return;
    }

    this.log.info(`Starting ${server.path}`);
    const client = (this.client = new LanguageClient(
      "mobilens",
      { command: server.path, args: ["lsp"] },
      { documentSelector: MODELS, outputChannel: this.log },
    ));
    client.onDidChangeState(({ newState }) => {
      const doing = newState === State.Running ? "Running" : newState === State.Starting ? "Starting" : "Stopped";
      if (this.client === client) this.report(newState, `${doing}: ${server.path}`);
    });
    await client.start().catch((error: unknown) => {
      this.log.error(`${server.path} did not start.`, error);
    });
  }

  private async locate(): Promise<Lookup> {
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
    const surroundings = {
      setting: vscode.workspace.getConfiguration().get(SERVER_PATH_SETTING, ""),
      workspace: folder?.scheme === "file" ? folder.fsPath : undefined,
      isTrusted: vscode.workspace.isTrusted,
      home: homedir(),
      env: process.env,
    };
    const found = findServer({ ...surroundings, bundled: this.context.asAbsolutePath("bin/mobilens") });
    if ("problem" in found) return found;
    const checked = await checkServer(found.path);
    // The bundled program may need newer system libraries than this machine has.
    const other = findServer(surroundings);
    if ("path" in checked || "problem" in other || other.path === found.path) return checked;
    this.log.warn(checked.problem);
    return checkServer(other.path);
  }

  private report(state: State, text: string): void {
    this.reported = { state, text };
    this.showStatus();
    this.changed.fire();
  }

  private showStatus(): void {
    const { state } = this.reported;
    // No warning reads as a proof, so a server that runs must not seem to have seen what it has not.
    const isIdle = state === State.Running && isOutOfReach();
    const text = isIdle ? "Only files on disk and untitled buffers are checked." : this.reported.text;
    const isDown = state !== State.Running && state !== State.Starting;
    const links = "[Restart](command:mobilens.restart) · [Show log](command:mobilens.showLog)";
    const tooltip = new vscode.MarkdownString().appendText(text).appendMarkdown(`\n\n${links}`);
    tooltip.isTrusted = { enabledCommands: ["mobilens.restart", "mobilens.showLog"] };
    this.status.tooltip = tooltip;
    this.status.text = isDown
      ? "$(error) mobilens is not running"
      : isIdle
        ? "$(eye-closed) mobilens does not check this"
        : state === State.Running
          ? "$(eye) mobilens"
          : "$(loading~spin) mobilens";
    this.status.command = isDown ? "mobilens.restart" : isIdle ? undefined : "mobilens.showPicture";
    this.status.backgroundColor = isDown ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    this.status.show();
  }
}

async function offerSetting(problem: string): Promise<void> {
  if (await vscode.window.showErrorMessage(problem, "Open Setting")) {
    // Over SSH or WSL the setting belongs to the remote machine, and the user's page does not list it.
    const page = vscode.env.remoteName === undefined ? "openSettings" : "openRemoteSettings";
    await vscode.commands.executeCommand(`workbench.action.${page}`, { query: SERVER_PATH_SETTING });
  }
}
