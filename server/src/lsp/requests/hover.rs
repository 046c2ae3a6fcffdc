//! Writes a hover as Markdown or as plain text. Text from the model never becomes markup.

use mobilens_ide::{self as ide, Block, Inline};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind, Url};

use crate::lsp::backend::Backend;
use crate::lsp::document::Document;
use crate::lsp::editor::Editor;
use crate::lsp::{convert, uris};
use crate::presentation::printable;
use crate::workspace::lines::Unit;

impl Backend {
    pub async fn describe(&self, params: HoverParams) -> Result<Option<Hover>> {
        let answer = self.ask(params.text_document_position_params, ide::Analysis::hover).await?;
        Ok(answer.and_then(|(document, found)| Some(render(&document, self.editor(), &found?))))
    }
}

fn render(document: &Document, editor: Editor, hover: &ide::Hover) -> Hover {
    let kind = if editor.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = MarkupContent { kind, value: blocks(document, editor.markdown, &hover.blocks) };
    Hover { contents: HoverContents::Markup(contents), range: Some(convert::range(document, editor, hover.range)) }
}

fn blocks(document: &Document, markdown: bool, blocks: &[Block]) -> String {
    let line = |inlines: &[Inline]| inlines.iter().map(|it| inline(document, markdown, it)).collect::<String>();
    let block = |block: &Block| match block {
        Block::Paragraph(inlines) => line(inlines),
        Block::List(items) => items.iter().map(|item| format!("- {}", line(item))).collect::<Vec<_>>().join("\n"),
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("\n\n")
}

fn inline(document: &Document, markdown: bool, inline: &Inline) -> String {
    match inline {
        Inline::Text(text) if markdown => escape(&printable::escape(text)),
        Inline::Text(text) => printable::escape(text),
        Inline::Code(code) => code_span(code),
        Inline::Link { code, target } => {
            // The editors that follow such links count in UTF-16.
            let own = || (&document.uri, document.lines.position(&document.text, target.start().into(), Unit::Utf16));
            let (uri, (line, column)) =
                document.locate(*target).map_or_else(own, |(uri, _, import)| (uri, import.ends(Unit::Utf16)[0]));
            let (code, place, line, column) =
                (code_span(code), printable::escape(&document.cite(*target)), line + 1, column + 1);
            if markdown {
                format!("{code} ([line {}]({}#L{line},{column}))", escape(&place), link_target(uri))
            } else {
                format!("{code} (line {place})")
            }
        }
    }
}

/// Escapes no more than it must, since some editors show the backslashes.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if "\\`*_[]<>&~|#$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Fences the code with more backticks than it holds.
fn code_span(code: &str) -> String {
    let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, padding) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{padding}{}{padding}{fence}", printable::escape(code))
}

fn link_target(uri: &Url) -> String {
    let mut target = String::new();
    for character in uris::written(uri).chars().take_while(|&character| character != '#') {
        match character {
            '(' | ')' | '<' | '>' | ' ' | '\\' | '`' => target += &format!("%{:02X}", character as u8),
            _ => target.push(character),
        }
    }
    target
}

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use mobilens_ide::{Calculus, FileId, TextRange};

    use super::*;

    #[test]
    fn text_from_the_model_stays_text() {
        let document = Document::new("file:///a (1).pi".parse().unwrap(), FileId(0), Calculus::Pi, 0, "\nνk");
        let hover = [
            Block::Paragraph(vec![Inline::Text("*a* [b](c) <d> ".into()), Inline::Code("`e`\n[f](g)".into())]),
            Block::List(vec![vec![Inline::Link { code: "new k".into(), target: TextRange::empty(3.into()) }]]),
        ];
        expect![[r"
            \*a\* \[b\](c) \<d\> `` `e`␊[f](g) ``

            - `new k` ([line 2](file:///a%20%281%29.pi#L2,2))"]]
        .assert_eq(&blocks(&document, true, &hover));
        expect![["
            *a* [b](c) <d> `` `e`␊[f](g) ``

            - `new k` (line 2)"]]
        .assert_eq(&blocks(&document, false, &hover));
    }
}
