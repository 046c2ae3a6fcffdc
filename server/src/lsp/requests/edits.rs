//! Rename, quick fixes and formatting.

use std::time::Duration;

use mobilens_ide::{Analysis, Edit, Fix};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::across_files::Found;
use crate::lsp::backend::Backend;
use crate::lsp::convert;
use crate::lsp::request::Request;

/// The protocol's code for a valid request that cannot be done.
const REQUEST_FAILED: i64 = -32803;

/// How long the fixes that need no analysis wait for those that do. An editor does not add to an open menu, so the wait
/// is long.
const WAIT_FOR_ANALYSIS: Duration = Duration::from_secs(2);

impl Backend {
    pub async fn renameable(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        let Some((request, offset)) = self.request_at(&params) else { return Ok(None) };
        let (range, placeholder) = request.read(move |it, id| it.prepare_rename(id, offset)).await?.map_err(refused)?;
        Ok(Some(PrepareRenameResponse::RangeWithPlaceholder { range: request.range(range), placeholder }))
    }

    pub async fn renaming(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let Some((request, offset)) = self.request_at(&params.text_document_position) else { return Ok(None) };
        let (name, same_name) = (params.new_name.clone(), params.new_name);
        let edits = request.read(move |it, id| it.rename(id, offset, &name)).await?.map_err(refused)?;
        let pairs = |edits: Vec<Edit>| edits.into_iter().map(|edit| (edit.range, edit.text)).collect();
        let elsewhere = move |it: &Analysis, id, offset| match it.prepare_rename(id, offset) {
            Ok(Ok(_)) => {
                it.rename(id, offset, &same_name).unwrap_or(Ok(Vec::new())).map(pairs).map_err(|why| why.to_string())
            }
            // The place is in a system or an assertion, which this file does not import.
            _ => Ok(Vec::new()),
        };
        let found = request.across_files(pairs(edits), elsewhere).await?.map_err(refused)?;
        Ok(Some(request.workspace_edit(&found)))
    }

    pub async fn fixes(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let Some(request) = self.request(&params.text_document) else { return Ok(None) };
        let range = request.text_range(params.range);
        let fixes =
            request.as_deep_as(Some(WAIT_FOR_ANALYSIS), move |it, id, depth| it.fixes(id, range, depth)).await?;
        let actions = fixes.into_iter().map(|fix| request.action(fix, &params.context.diagnostics));
        let is_wanted = |action: &CodeAction| {
            let mut kinds = params.context.only.iter().flatten();
            params.context.only.is_none() || kinds.any(|it| it.as_str().is_empty() || Some(it) == action.kind.as_ref())
        };
        Ok(Some(actions.filter(is_wanted).map(CodeActionOrCommand::CodeAction).collect()))
    }

    pub async fn format(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let Some(request) = self.request(&params.text_document) else { return Ok(None) };
        let edits = request.read(Analysis::format).await?;
        Ok(Some(edits.into_iter().map(|edit| TextEdit::new(request.range(edit.range), edit.text)).collect()))
    }
}

fn refused(refusal: impl ToString) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: refusal.to_string().into(), data: None }
}

impl Request<'_> {
    fn action(&self, fix: Fix, shown: &[Diagnostic]) -> CodeAction {
        let resolved = fix.resolves.map(|(code, range)| {
            let key = (Some(NumberOrString::String(code.name().into())), self.range(range));
            shown.iter().filter(|it| it.code == key.0 && it.range == key.1).cloned().collect()
        });
        let edit = |edit: Edit| Found {
            location: convert::location(&self.document, self.editor, edit.range),
            version: self.document.locate(edit.range).map_or(Some(self.document.version), |(_, version, _)| version),
            value: edit.text,
        };
        let edits: Vec<_> = fix.edits.into_iter().map(edit).collect();
        CodeAction {
            title: fix.title,
            kind: Some(if resolved.is_some() { CodeActionKind::QUICKFIX } else { CodeActionKind::REFACTOR }),
            diagnostics: resolved,
            edit: Some(self.workspace_edit(&edits)),
            is_preferred: fix.is_preferred.then_some(true),
            ..CodeAction::default()
        }
    }

    /// Adds versions where the editor takes them, so that it refuses an edit for text that has changed.
    fn workspace_edit(&self, edits: &[Found<String>]) -> WorkspaceEdit {
        let files = edits.chunk_by(|one, next| one.location.uri == next.location.uri).map(|edits| {
            let changes = edits.iter().map(|it| TextEdit::new(it.location.range, it.value.clone()));
            (edits[0].location.uri.clone(), edits[0].version, changes.collect::<Vec<_>>())
        });
        if !self.editor.abilities.versioned_edits {
            return WorkspaceEdit::new(files.map(|(uri, _, edits)| (uri, edits)).collect());
        }
        let versioned = files.map(|(uri, version, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(versioned.collect())), ..Default::default() }
    }
}
