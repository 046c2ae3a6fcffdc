//! Parses a whole file: lexing, the dialect, the outline and the grammar, in that order.

use rowan::{GreenNode, GreenToken, TextRange};

use crate::calculus::Calculus;
use crate::dialect::detect::DialectChoice;
use crate::dialect::respell::respell;
use crate::dialect::table::Dialect;
use crate::error::{ErrorKind, Faults, SyntaxError};
use crate::kind::SyntaxKind;
use crate::lexer::{self, Token};
use crate::limits::{MAX_MEBIBYTES, MAX_TOKENS};
use crate::outline::{self, Definitions, Outline};
use crate::parse::Parse;
use crate::parser::cursor::{Grammar, Parser, Reading};
use crate::summary::{self, Summary};
use crate::tree::Tree;
use crate::{bars, foreign, grammar};

/// Parses a whole file, in the dialect that it names or shows. It never fails, and takes time linear in the text.
pub fn parse(text: &str, calculus: Calculus) -> Parse {
    parse_as(text, calculus, None)
}

/// Like [`parse`], but a `.pi` file that names no dialect is read in that of `setting`, if there is one.
pub fn parse_as(text: &str, calculus: Calculus, setting: Option<Dialect>) -> Parse {
    if text.len() > MAX_MEBIBYTES << 20 {
        let message = format!("this file is longer than {MAX_MEBIBYTES} MiB, which is the most that mobilens reads");
        return unread(text, SyntaxError { kind: ErrorKind::Limit, message, range: TextRange::default() });
    }
    let mut tokens = lexer::tokenize(text, Dialect::Native);
    if let Some(range) = lexer::start_of_binary_data(text, &tokens) {
        let message = "this file holds binary data, or text in an encoding that mobilens does not read".to_owned();
        return unread(text, SyntaxError { kind: ErrorKind::Syntax, message, range });
    }
    let grammar = calculus.grammar();
    let (choice, marks) = DialectChoice::new(text, &tokens, grammar.has_dialects, setting);
    let dialect = choice.dialect;
    if dialect.has_starred_comments() {
        tokens = lexer::tokenize(text, dialect);
    }
    if let Some(first_past) = tokens.get(MAX_TOKENS).filter(|token| token.kind != SyntaxKind::End) {
        let millions = MAX_TOKENS / 1_000_000;
        let message = format!(
            "this file has more than {millions} million words and symbols, which is the most that mobilens reads"
        );
        return unread(text, SyntaxError { kind: ErrorKind::Limit, message, range: first_past.range });
    }
    let tokens = respell(text, tokens, grammar.respellings, dialect);
    let (Reading { tree, faults, misfits, looked_up }, outline, definitions) = read(text, &tokens, grammar, dialect);
    if !faults.errors.is_empty()
        && let Some(language) = foreign::language(text, grammar.foreign)
    {
        let message = format!("this looks like a {language} program, not a model, so it is not checked");
        return unread(text, SyntaxError { kind: ErrorKind::Foreign, message, range: tokens[0].range });
    }
    let split = bars::split(text, &tokens, &tree.root());
    if let Some(tokens) = split {
        let (reading, ..) = read(text, &tokens, grammar, dialect);
        return Parse::of_file(reading.tree, reading.faults, choice, None);
    }
    let has_summary = choice.misnamed.is_none() && summary::is_enough_for(text, &tokens, dialect, &faults);
    let summary = has_summary.then(|| Summary {
        calculus,
        setting,
        marks,
        definitions: definitions.into(),
        looked_up: looked_up.into(),
        sure_starts: outline.sure_starts(&tokens),
        misfits,
        errors: faults.errors.clone(),
    });
    Parse::of_file(tree, faults, choice, summary)
}

fn read(text: &str, tokens: &[Token], grammar: &'static Grammar, dialect: Dialect) -> (Reading, Outline, Definitions) {
    let (outline, mut definitions) =
        (Outline::new(text, tokens, grammar.binding_words, dialect), Definitions::default());
    outline::count_definitions(&mut definitions, &outline.defined);
    let reading = grammar::source_file(Parser::new(text, grammar, dialect, tokens, &outline, &definitions));
    (reading, outline, definitions)
}

/// The whole text as one token.
fn unread(text: &str, error: SyntaxError) -> Parse {
    // Offsets have 32 bits, so no tree can hold more.
    let kept = if u32::try_from(text.len()).is_ok() { text } else { "" };
    let token = GreenToken::new(SyntaxKind::Unknown.into(), kept);
    let tree = Tree::new(GreenNode::new(SyntaxKind::SourceFile.into(), [token.into()]), 1);
    Parse::new(tree, Faults { errors: vec![error], ..Faults::default() }, DialectChoice::NATIVE, Vec::new())
}
