//! What the editor draws on the text: semantic tokens, inlay hints and code lenses.

use std::time::Duration;

use mobilens_ide::{Analysis, Code, HintKinds, LensKind, Token, TokenKind, Verdict};
use serde_json::json;
use tokio::time::timeout;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::backend::Backend;
use crate::lsp::progress::Refreshable;
use crate::lsp::request::Request;

/// How long an answer waits to be final, if the editor can be told to ask again. It outlasts the pause between two
/// keystrokes, so that early answers do not flicker while the user types.
const WAIT_FOR_VERDICTS: Duration = Duration::from_millis(400);

const TYPES: [&str; 7] = ["keyword", "comment", "number", "function", "decorator", "variable", "parameter"];
const MODIFIERS: [&str; 6] = ["declaration", "readonly", "private", "public", "received", "leaked"];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(SemanticTokenType::new).into(),
        token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
    }
}

impl Backend {
    pub async fn tokens(&self, file: TextDocumentIdentifier, range: Option<Range>) -> Result<Option<SemanticTokens>> {
        let Some(request) = self.request(&file) else { return Ok(None) };
        request.await_verdicts(Refreshable::Tokens).await;
        let tokens = request.as_deep_as(request.time_limit(Refreshable::Tokens), Analysis::semantic_tokens).await?;
        let wanted = range.map(|range| request.text_range(range));
        let tokens = tokens.iter().filter(|it| wanted.is_none_or(|wanted| wanted.intersect(it.range).is_some()));
        let mut previous = Position::default();
        let data = tokens.map(|token| {
            let (Range { start, end }, (token_type, token_modifiers_bitset)) =
                (request.range(token.range), style(token));
            let delta_line = start.line - previous.line;
            let delta_start = start.character - if delta_line == 0 { previous.character } else { 0 };
            previous = start;
            SemanticToken {
                delta_line,
                delta_start,
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset,
            }
        });
        Ok(Some(SemanticTokens { result_id: None, data: data.collect() }))
    }

    pub async fn hints(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let Some(request) = self.request(&params.text_document) else { return Ok(None) };
        let (range, switches) = (request.text_range(params.range), request.document.settings.inlay_hints);
        let kinds = HintKinds { counts: switches.counts, origins: switches.origins };
        request.document.progress.answering(Refreshable::Hints);
        let hints = request.analyse(move |it, id| it.inlay_hints(id, range, kinds)).await?;
        let hints = hints.into_iter().map(|hint| InlayHint {
            position: request.range(mobilens_ide::TextRange::empty(hint.offset)).start,
            label: hint.text.into(),
            kind: hint.is_origin.then_some(InlayHintKind::TYPE),
            text_edits: None,
            tooltip: Some(hint.tooltip.into()),
            padding_left: Some(!hint.is_origin),
            padding_right: Some(!hint.is_origin),
            data: None,
        });
        Ok(Some(hints.collect()))
    }

    pub async fn lenses(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let Some(request) = self.request(&params.text_document) else { return Ok(None) };
        if !request.editor.abilities.refreshes(Refreshable::Lenses) {
            request.document.progress.settled().await;
        }
        request.await_verdicts(Refreshable::Lenses).await;
        let is_final = request.document.progress.is_settled();
        let lenses = request.analyse(Analysis::lenses).await?.into_iter().map(|lens| {
            let range = request.range(lens.range);
            let verdict = |title: &str| Command::new(title.into(), String::new(), None);
            let arguments = Some(vec![json!(request.document.uri), json!(range.start)]);
            let command = match lens.kind {
                LensKind::Verdict(Verdict::Proved) => verdict("✓ proved"),
                LensKind::Verdict(Verdict::Violated) => verdict("✗ violated"),
                LensKind::Verdict(Verdict::Unknown) => verdict(if is_final { "? unknown" } else { "searching…" }),
                LensKind::Trace(Code::Assertion) => Command::new("show trace".into(), SHOW_TRACE.into(), arguments),
                LensKind::Trace(code) => {
                    Command::new(format!("{}: show trace", code.name()), SHOW_TRACE.into(), arguments)
                }
            };
            CodeLens { range, command: Some(command), data: None }
        });
        Ok(Some(lenses.collect()))
    }
}

/// The editors' plugins implement this command.
const SHOW_TRACE: &str = "mobilens.showTrace";

/// Default themes colour `readonly` apart, so private names get it.
fn style(token: &Token) -> (u32, u32) {
    let (name, modifiers): (_, &[_]) = match token.kind {
        TokenKind::Keyword => ("keyword", &[]),
        TokenKind::Comment => ("comment", &[]),
        TokenKind::Number => ("number", &[]),
        TokenKind::Definition => ("function", &[]),
        TokenKind::Label => ("decorator", &[]),
        TokenKind::Public => ("variable", &["public"]),
        TokenKind::Private => ("variable", &["readonly", "private"]),
        TokenKind::Leaked => ("variable", &["readonly", "private", "leaked"]),
        TokenKind::Received => ("parameter", &["received"]),
        TokenKind::Parameter => ("parameter", &[]),
    };
    let is_set = |modifier: &&str| modifiers.contains(modifier) || token.is_declaration && *modifier == "declaration";
    let bits = MODIFIERS.iter().zip(0..).filter(|(modifier, _)| is_set(modifier)).map(|(_, bit)| 1 << bit);
    (TYPES.iter().take_while(|&&it| it != name).count() as u32, bits.sum())
}

impl Request<'_> {
    /// Gives the search a moment. If that is not enough, the editor is told when it has finished.
    async fn await_verdicts(&self, answer: Refreshable) {
        timeout(WAIT_FOR_VERDICTS, self.document.progress.settled()).await.ok();
        self.document.progress.answering(answer);
    }

    fn time_limit(&self, answer: Refreshable) -> Option<Duration> {
        self.editor.abilities.refreshes(answer).then_some(WAIT_FOR_VERDICTS)
    }
}
