//! The capabilities of the editor.

use tower_lsp::lsp_types::*;

use super::progress::Refreshable;
use crate::workspace::lines::Unit;

/// What the editor has said that it can do.
#[derive(Clone, Copy, Default)]
pub struct Editor {
    pub unit: Unit,
    pub markdown: bool,
    pub abilities: Abilities,
    pub related_information: bool,
    pub fading: bool,
}

impl Editor {
    pub fn new(capabilities: &ClientCapabilities) -> Self {
        let encodings = capabilities.general.as_ref().and_then(|general| general.position_encodings.as_ref());
        let unit = encodings.into_iter().flatten().find_map(|encoding| match encoding.as_str() {
            "utf-8" => Some(Unit::Utf8),
            "utf-16" => Some(Unit::Utf16),
            "utf-32" => Some(Unit::Character),
            _ => None,
        });
        let documents = capabilities.text_document.as_ref();
        let formats = documents.and_then(|documents| documents.hover.as_ref()?.content_format.as_ref());
        let diagnostics = documents.and_then(|documents| documents.publish_diagnostics.as_ref());
        let tags = diagnostics.and_then(|diagnostics| diagnostics.tag_support.as_ref());
        Self {
            unit: unit.unwrap_or_default(),
            markdown: formats.and_then(|formats| formats.first()) == Some(&MarkupKind::Markdown),
            abilities: Abilities::new(capabilities),
            related_information: diagnostics.and_then(|diagnostics| diagnostics.related_information) == Some(true),
            fading: tags.is_some_and(|tags| tags.value_set.contains(&DiagnosticTag::UNNECESSARY)),
        }
    }
}

/// What the editor can do with the answers to requests.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub snippets: bool,
    pub nested_symbols: bool,
    pub action_literals: bool,
    pub versioned_edits: bool,
    pub parameter_offsets: bool,
    pub code_links: bool,
    /// Whether it asks for diagnostics, and can be told to ask again. One that cannot be told would have to wait for
    /// the search after each key, so it gets them pushed.
    pub pulls: bool,
    pub shows_work: bool,
    pub prepares_renames: bool,
    refreshes: [bool; 4],
}

impl Abilities {
    pub fn new(capabilities: &ClientCapabilities) -> Self {
        let text = capabilities.text_document.clone().unwrap_or_default();
        let workspace = capabilities.workspace.clone().unwrap_or_default();
        let is_on = |flag: Option<bool>| flag == Some(true);
        let refreshes_diagnostics = is_on(workspace.diagnostic.and_then(|it| it.refresh_support));
        let parameters = text.signature_help.and_then(|it| it.signature_information?.parameter_information);
        Self {
            snippets: is_on(text.completion.and_then(|it| it.completion_item?.snippet_support)),
            nested_symbols: is_on(text.document_symbol.and_then(|it| it.hierarchical_document_symbol_support)),
            action_literals: text.code_action.is_some_and(|it| it.code_action_literal_support.is_some()),
            versioned_edits: is_on(workspace.workspace_edit.and_then(|it| it.document_changes)),
            parameter_offsets: is_on(parameters.and_then(|it| it.label_offset_support)),
            code_links: is_on(text.publish_diagnostics.and_then(|it| it.code_description_support)),
            pulls: text.diagnostic.is_some() && refreshes_diagnostics,
            shows_work: is_on(capabilities.window.as_ref().and_then(|it| it.work_done_progress)),
            prepares_renames: is_on(text.rename.and_then(|it| it.prepare_support)),
            // The flags are in the order of `Refreshable`.
            refreshes: [
                refreshes_diagnostics,
                is_on(workspace.semantic_tokens.and_then(|it| it.refresh_support)),
                is_on(workspace.inlay_hint.and_then(|it| it.refresh_support)),
                is_on(workspace.code_lens.and_then(|it| it.refresh_support)),
            ],
        }
    }

    /// Whether the editor can be told to ask for this answer again.
    pub fn refreshes(self, answer: Refreshable) -> bool {
        self.refreshes[answer as usize]
    }
}
