//! Diagnostics for an editor that asks for them. They are those that would have been pushed.

use std::sync::atomic::Ordering;

use tower_lsp::lsp_types::*;

use crate::lsp::backend::Backend;
use crate::lsp::convert;
use crate::lsp::notices::Notice;
use crate::lsp::progress::Refreshable;

impl Backend {
    /// An edit in the meantime makes it answer for the new text.
    pub async fn pull(&self, params: DocumentDiagnosticParams) -> DocumentDiagnosticReportResult {
        self.stop_pushing();
        let mut report = RelatedFullDocumentDiagnosticReport::default();
        while let Some(request) = self.request(&params.text_document) {
            let progress = &request.document.progress;
            if !request.editor.abilities.refreshes(Refreshable::Diagnostics) {
                progress.settled().await;
            }
            if let Some(diagnostics) = progress.diagnostics().await {
                progress.answering(Refreshable::Diagnostics);
                report.full_document_diagnostic_report.items =
                    convert::diagnostics(&request.document, request.editor, &diagnostics);
                break;
            }
        }
        DocumentDiagnosticReport::Full(report).into()
    }

    /// An editor that pulls without the offer would otherwise show everything twice.
    fn stop_pushing(&self) {
        if !self.open_files.is_pulled.swap(true, Ordering::Relaxed) {
            for file in &self.open_files.by_uri {
                let nothing =
                    PublishDiagnosticsParams::new(file.key().clone(), Vec::new(), Some(file.document.version));
                self.notices.send(Notice::Diagnostics(nothing)).ok();
            }
        }
    }
}
