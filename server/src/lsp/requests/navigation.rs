//! Definitions, references, highlights and the call hierarchy.

use std::collections::HashSet;

use mobilens_ide::{Analysis, Callable, Cancellable, FileId, FileRange, NavigationTarget, Reference, TextSize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::outline;
use crate::lsp::backend::Backend;
use crate::lsp::convert;
use crate::lsp::request::Request;

impl Backend {
    pub async fn navigate(
        &self,
        params: GotoDefinitionParams,
        question: fn(&Analysis, FileId, TextSize) -> Cancellable<Vec<NavigationTarget>>,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let Some((request, offset)) = self.request_at(&params.text_document_position_params) else { return Ok(None) };
        let targets = request.analyse_promptly(move |it, id| question(it, id, offset)).await?;
        let locations = targets.iter().filter_map(|it| request.location(FileRange { file: it.file, range: it.focus }));
        Ok((!targets.is_empty()).then(|| locations.collect::<Vec<_>>().into()))
    }

    pub async fn find_references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let Some((request, offset)) = self.request_at(&params.text_document_position) else { return Ok(None) };
        let found = request.analyse_promptly(move |it, id| it.references(id, offset)).await?;
        let places = |found: Vec<Reference>| found.iter().map(|it| (it.place.range, it.is_declaration)).collect();
        let own: Vec<_> = places(request.read(move |it, id| it.mentions(id, offset)).await?);
        // References that only flow reaches are other names, so they are not followed into other files.
        let written: HashSet<_> = own.iter().map(|&(range, _)| range).collect();
        let reached = found.iter().filter(|it| !written.contains(&it.place.range));
        let mut locations: Vec<_> = reached.filter_map(|it| request.location(it.place)).collect();
        let elsewhere = move |it: &Analysis, id, offset| Ok(places(it.mentions(id, offset).unwrap_or_default()));
        let found = request.across_files(own, elsewhere).await?.unwrap_or_default();
        let wanted = found.into_iter().filter(|it| params.context.include_declaration || !it.value);
        locations.extend(wanted.map(|it| it.location));
        locations.sort_by_key(|it| (it.uri != request.document.uri, it.uri.clone(), it.range.start));
        locations.dedup();
        Ok(Some(locations))
    }

    pub async fn highlights(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let Some((request, offset)) = self.request_at(&params.text_document_position_params) else { return Ok(None) };
        let found = request.read(move |it, id| it.highlights(id, offset)).await?;
        let highlights = found.iter().map(|it| DocumentHighlight {
            range: request.range(it.place.range),
            kind: Some(if it.is_declaration { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
        });
        Ok(Some(highlights.collect()))
    }

    pub async fn callable(&self, params: CallHierarchyPrepareParams) -> Result<Option<Vec<CallHierarchyItem>>> {
        let Some((request, offset)) = self.request_at(&params.text_document_position_params) else { return Ok(None) };
        let found = request.read(move |it, id| it.callable(id, offset)).await?;
        Ok(found.and_then(|found| Some(vec![request.item(found)?])))
    }

    pub async fn callers(&self, item: CallHierarchyItem) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        let Some((request, offset)) = self.request_at(&start_of(item)) else { return Ok(None) };
        let found = request.read(move |it, id| it.incoming_calls(id, offset)).await?;
        let calls = found.into_iter().filter_map(|calls| {
            let caller = request.file(calls.other.file)?;
            let from_ranges =
                calls.ranges.iter().map(|&it| convert::location(&caller, request.editor, it).range).collect();
            Some(CallHierarchyIncomingCall { from: request.item(calls.other)?, from_ranges })
        });
        Ok(Some(calls.collect()))
    }

    pub async fn callees(&self, item: CallHierarchyItem) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        let Some((request, offset)) = self.request_at(&start_of(item)) else { return Ok(None) };
        let found = request.read(move |it, id| it.outgoing_calls(id, offset)).await?;
        let calls = found.into_iter().filter_map(|calls| {
            let from_ranges = calls.ranges.iter().map(|&it| request.range(it)).collect();
            Some(CallHierarchyOutgoingCall { to: request.item(calls.other)?, from_ranges })
        });
        Ok(Some(calls.collect()))
    }
}

fn start_of(item: CallHierarchyItem) -> TextDocumentPositionParams {
    TextDocumentPositionParams::new(TextDocumentIdentifier::new(item.uri), item.selection_range.start)
}

impl Request<'_> {
    fn item(&self, Callable { file, symbol }: Callable) -> Option<CallHierarchyItem> {
        let Location { uri, range } = self.location(FileRange { file, range: symbol.range })?;
        Some(CallHierarchyItem {
            name: symbol.name,
            kind: outline::kind(symbol.kind),
            tags: None,
            detail: (!symbol.detail.is_empty()).then_some(symbol.detail),
            uri,
            range,
            selection_range: self.location(FileRange { file, range: symbol.focus })?.range,
            data: None,
        })
    }
}
