//! The handlers. Those of notifications never await, so edits are applied whole and in order.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use mobilens_ide::{Analysis, Cancellable, FileId, TextSize};
use tokio::sync::{Semaphore, mpsc};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::{GotoDeclarationParams, GotoDeclarationResponse};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::configuration::Configuration;
use super::convert::Editor;
use super::diagnostics::{Notice, Publisher};
use super::document::Document;
use super::hover;
use super::progress::Kept;
use super::requests::Folders;
use super::uris;
use super::workspace::Workspace;
use crate::language::Language;
use crate::lines::Unit;

/// Requests that wait for a slow analysis each hold a worker. They must leave some for the edit that cancels them.
const PARALLEL_REQUESTS: usize = 8;

pub struct Backend {
    pub(super) workspace: Arc<Workspace>,
    configuration: Arc<Configuration>,
    editor: OnceLock<Editor>,
    pub(super) notices: mpsc::UnboundedSender<Notice>,
    next_id: AtomicU32,
    pub(super) workers: Arc<Semaphore>,
    pub(super) folders: Folders,
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let editor = self.editor.get_or_init(|| Editor::new(&params.capabilities));
        self.configuration.initialize(&params, editor.unit);
        self.folders.initialize(&params);
        self.workspace.is_pulled.store(editor.abilities.pulls, Ordering::Relaxed);
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..TextDocumentSyncOptions::default()
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(match editor.unit {
                Unit::Utf8 => PositionEncodingKind::UTF8,
                Unit::Utf16 => PositionEncodingKind::UTF16,
                Unit::Character => PositionEncodingKind::UTF32,
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            declaration_provider: Some(DeclarationCapability::Simple(true)),
            ..editor.abilities.offer()
        };
        let info = ServerInfo { name: "mobilens".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities, server_info: Some(info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.configuration.initialized();
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.configuration.changed(&params.settings);
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.configuration.refresh();
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let Some(language) = Language::of_path(uri.path()).or_else(|| Language::of_editor_id(&language_id)) else {
            let uri = uris::written(&uri);
            let problem = format!("{uri} is not analysed: neither its extension nor `{language_id}` names a calculus");
            self.notices.send(Notice::Error(problem)).ok();
            return;
        };
        let id = FileId(self.next_id.fetch_add(1, Ordering::Relaxed));
        let settings = self.configuration.open(&uri);
        self.publisher().open(Document { settings, ..Document::new(uri, id, language, version, &text) });
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.workspace.edit(&uri, version, &params.content_changes, self.editor().unit);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.publisher().close(&params.text_document.uri);
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let answer = self.ask(params.text_document_position_params, Analysis::hover).await?;
        Ok(answer.and_then(|(document, found)| Some(hover::render(&document, self.editor(), &found?))))
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.navigate(params, Analysis::goto_definition).await
    }

    async fn goto_declaration(&self, params: GotoDeclarationParams) -> Result<Option<GotoDeclarationResponse>> {
        self.navigate(params, Analysis::goto_declaration).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.complete(params).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.signature(params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.find_references(params).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.highlights(params).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.outline(params).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.find_symbols(params.query).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.callable(params).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.callers(params.item).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.callees(params.item).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.folds(params).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.selections(params).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.renameable(params).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.renaming(params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.fixes(params).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.format(params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.hints(params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.lenses(params).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        Ok(self.tokens(params.text_document, None).await?.map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        Ok(self.tokens(params.text_document, Some(params.range)).await?.map(Into::into))
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        Ok(self.pull(params).await)
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.folders.change(&params.event);
    }
}

impl Backend {
    pub fn new(client: Client) -> Self {
        let (notices, queue) = mpsc::unbounded_channel();
        tokio::spawn(deliver(queue, client.clone()));
        let workspace = Arc::<Workspace>::default();
        Self {
            configuration: Configuration::new(client, workspace.clone(), notices.clone()),
            workspace,
            editor: OnceLock::new(),
            notices,
            next_id: AtomicU32::new(0),
            workers: Arc::new(Semaphore::new(PARALLEL_REQUESTS)),
            folders: Folders::default(),
        }
    }

    pub(super) fn editor(&self) -> Editor {
        self.editor.get().copied().unwrap_or_default()
    }

    fn publisher(&self) -> Publisher {
        let (workspace, notices) = (self.workspace.clone(), self.notices.clone());
        Publisher {
            workspace,
            editor: self.editor(),
            notices,
            analyse: Analysis::report,
            search: Analysis::searched_report,
        }
    }

    /// Answers a question about a place, with the text that it is about. Nothing if the file is not open.
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        question: impl Fn(&Analysis, FileId, TextSize) -> Cancellable<T> + Clone + Send + 'static,
    ) -> Result<Option<(Arc<Document>, T)>> {
        let Some((request, offset)) = self.request_at(&place) else { return Ok(None) };
        Ok(Some((request.document(), request.analyse_promptly(move |it, id| question(it, id, offset)).await?)))
    }
}

async fn deliver(mut queue: mpsc::UnboundedReceiver<Notice>, client: Client) {
    while let Some(notice) = queue.recv().await {
        match notice {
            Notice::Diagnostics(params) => client.send_notification::<notification::PublishDiagnostics>(params).await,
            Notice::Error(message) => client.log_message(MessageType::ERROR, message).await,
            // The queue must not wait for the editor's reply.
            Notice::Work(activity) => _ = tokio::spawn(activity.show(client.clone())),
            Notice::Refresh(kept) => _ = tokio::spawn(refresh(kept, client.clone())),
        }
    }
}

async fn refresh(kept: Kept, client: Client) -> Result<()> {
    match kept {
        Kept::Diagnostics => client.workspace_diagnostic_refresh().await,
        Kept::Tokens => client.semantic_tokens_refresh().await,
        Kept::Hints => client.inlay_hint_refresh().await,
        Kept::Lenses => client.code_lens_refresh().await,
    }
}
