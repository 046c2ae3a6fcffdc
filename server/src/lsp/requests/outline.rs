//! The symbols of a file, folding and selection ranges.

use mobilens_ide::{self as ide, Analysis, Symbol};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::backend::Backend;
use crate::lsp::convert;
use crate::lsp::document::Document;
use crate::lsp::editor::Editor;
use crate::lsp::request::Request;

impl Backend {
    pub async fn outline(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let Some(request) = self.request(&params.text_document) else { return Ok(None) };
        let symbols = request.read(Analysis::symbols).await?;
        Ok(Some(if request.editor.abilities.nested_symbols {
            DocumentSymbolResponse::Nested(symbols.into_iter().map(|it| request.nested(it)).collect())
        } else {
            DocumentSymbolResponse::Flat(flat(&request.document, request.editor, &symbols, |_| true))
        }))
    }

    pub async fn folds(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let Some(request) = self.request(&params.text_document) else { return Ok(None) };
        let folds = request.read(Analysis::folds).await?.into_iter().map(|fold| {
            let Range { start, end } = request.range(fold.range);
            let kind = fold.is_comment.then_some(FoldingRangeKind::Comment);
            FoldingRange { start_line: start.line, end_line: end.line, kind, ..FoldingRange::default() }
        });
        Ok(Some(folds.collect()))
    }

    pub async fn selections(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        let Some(request) = self.request(&params.text_document) else { return Ok(None) };
        let offsets: Vec<_> = params.positions.iter().map(|&position| request.offset(position)).collect();
        let all: Vec<_> = request.read(move |it, id| offsets.iter().map(|&at| it.selections(id, at)).collect()).await?;
        let chains = all.into_iter().zip(params.positions).map(|(ranges, position): (Vec<_>, _)| {
            let nest = |parent, &range| Some(Box::new(SelectionRange { range: request.range(range), parent }));
            let nowhere = SelectionRange { range: Range::new(position, position), parent: None };
            ranges.iter().rev().fold(None, nest).map_or(nowhere, |innermost| *innermost)
        });
        Ok(Some(chains.collect()))
    }
}

impl Request<'_> {
    #[expect(deprecated, reason = "the struct has no default to fill the field from")]
    fn nested(&self, symbol: Symbol) -> DocumentSymbol {
        DocumentSymbol {
            name: symbol.name,
            detail: (!symbol.detail.is_empty()).then_some(symbol.detail),
            kind: kind(symbol.kind),
            tags: None,
            deprecated: None,
            range: self.range(symbol.range),
            selection_range: self.range(symbol.focus),
            children: Some(symbol.children.into_iter().map(|child| self.nested(child)).collect()),
        }
    }
}

#[expect(deprecated, reason = "the struct has no default to fill the field from")]
pub fn flat(
    document: &Document,
    editor: Editor,
    symbols: &[Symbol],
    is_wanted: impl Fn(&Symbol) -> bool,
) -> Vec<SymbolInformation> {
    let all = symbols
        .iter()
        .flat_map(|it| [(it, None)].into_iter().chain(it.children.iter().zip(std::iter::repeat(Some(it)))));
    let information = all.filter(|(symbol, _)| is_wanted(symbol)).map(|(symbol, parent)| SymbolInformation {
        name: symbol.name.clone(),
        kind: kind(symbol.kind),
        tags: None,
        deprecated: None,
        location: convert::location(document, editor, symbol.range),
        container_name: parent.map(|parent| parent.name.clone()),
    });
    information.collect()
}

/// Uses only kinds that every editor knows.
pub fn kind(kind: ide::SymbolKind) -> SymbolKind {
    match kind {
        ide::SymbolKind::Definition => SymbolKind::FUNCTION,
        ide::SymbolKind::System => SymbolKind::MODULE,
        ide::SymbolKind::Name => SymbolKind::VARIABLE,
        ide::SymbolKind::Label => SymbolKind::FIELD,
        ide::SymbolKind::Assertion => SymbolKind::BOOLEAN,
    }
}
