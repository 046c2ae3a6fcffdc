//! Recognising the other languages whose files have our extensions.
//!
//! Only a text with syntax errors gets here. Taking a broken model for a foreign file would hide its errors, so the
//! marks of the other language must be plain, and outweigh those of a model.

use std::ops::Range;

use rowan::TextSize;

use crate::dialect::table::Dialect;
use crate::kind::SyntaxKind::*;
use crate::lexer::{self, Token, Tokens};
use crate::{directive, spelling};

/// The weight of a mark that is enough by itself, as three weak ones are together. Each mark of a model has it too.
const PLAIN: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct ForeignLanguage {
    name: &'static str,
    weigh: fn(&str) -> Evidence,
}

struct Evidence {
    /// The tokens outside the comments of the language.
    code: Vec<Token>,
    weight: usize,
    against: usize,
}

pub(crate) const PICAT: ForeignLanguage = ForeignLanguage {
    name: "Picat",
    weigh: |text| {
        let (code, has_comments) =
            without_percent_comments(Tokens { text, tokens: &lexer::tokenize(text, Dialect::Native) });
        let (weight, against) = picat(Tokens { text, tokens: &code });
        Evidence { code, weight: weight + (PLAIN - 1) * usize::from(has_comments), against }
    },
};

pub(crate) const SPIM: ForeignLanguage = ForeignLanguage {
    name: "SPiM",
    weigh: |text| {
        // SPiM has the Workbench's comments.
        let code = lexer::tokenize(text, Dialect::Mwb);
        Evidence { weight: spim(Tokens { text, tokens: &code }), against: 0, code }
    },
};

/// The name of the `suspect`, if the text is evidently in that language.
pub(crate) fn language(text: &str, suspect: Option<ForeignLanguage>) -> Option<&'static str> {
    // A comment that speaks to us, such as `dialect`, settles it.
    let ForeignLanguage { name, weigh } = suspect.filter(|_| !text.contains(directive::PREFIX))?;
    let Evidence { code, weight, against } = weigh(text);
    let all = Tokens { text, tokens: &code };
    let against = against + PLAIN * (0..code.len()).filter(|&at| marks_model(all, at)).count();
    let is_model = (0..code.len()).any(|at| starts_item_of_model(all, at));
    (weight >= PLAIN && weight > against && !is_model).then_some(name)
}

/// Whether a line that starts with one of these tokens settles that [`language`] finds nothing. It is much quicker than
/// that, but the text must have no `(*`, which could hide the line in a comment of SPiM.
pub(crate) fn is_ruled_out(text: &str, tokens: &[TextSize]) -> bool {
    let starts_line = |&start: &usize| start == 0 || text[..start].trim_end_matches([' ', '\t']).ends_with('\n');
    // Assertions tend to stand last.
    tokens.iter().rev().map(|&start| usize::from(start)).filter(starts_line).any(|start| {
        let text = &text[start..];
        let tokens: Vec<_> = lexer::tokens(text, Dialect::Native).take(2).collect();
        starts_item_of_model(Tokens { text, tokens: &tokens }, 0)
    })
}

/// The tokens outside Picat's comments, and whether it has any comments.
fn without_percent_comments(all: Tokens<'_>) -> (Vec<Token>, bool) {
    let mut is_comment = false;
    let is_code = |&(at, token): &(usize, &Token)| {
        is_comment = is_comment && !token.starts_line || all.text(at) == "%" && all.kind_before(at) != Quote;
        !is_comment
    };
    let code: Vec<_> = all.tokens.iter().enumerate().filter(is_code).map(|(_, &token)| token).collect();
    let has_comments = code.len() < all.tokens.len();
    (code, has_comments)
}

/// The weights for and against Picat. A program is clauses that each start with a small letter and end in a full stop.
fn picat(all: Tokens<'_>) -> (usize, usize) {
    let end = all.tokens.len() - 1;
    let is_full_stop = |at: usize| all.text(at) == "." && all.tokens[at + 1].starts_line;
    let is_finished = end > 0 && is_full_stop(end - 1);
    let (mut weight, mut against, mut start) = (0, PLAIN * usize::from(!is_finished), 0);
    for last in (0..end).filter(|&at| is_full_stop(at) || at + 1 == end) {
        let clause = std::mem::replace(&mut start, last + 1)..last;
        if !all.word(clause.start).starts_with(char::is_lowercase) && all.kind(clause.start) != Quote {
            against += PLAIN;
        } else if is_declaration(all, clause.clone()) && is_full_stop(last) {
            weight += PLAIN;
        } else if let Some(neck) = neck(all, clause.clone()) {
            // No model has these, whereas one may well have `=>` by mistake.
            let is_sure = all.word(clause.start) == "main" || all.kind(neck) == Question;
            weight += PLAIN * (usize::from(is_finished) + usize::from(is_sure));
        } else {
            weight += usize::from(is_finished && is_fact(all, clause));
        }
    }
    (weight, against)
}

/// `import util, cp.` or `module queens.`
fn is_declaration(all: Tokens<'_>, clause: Range<usize>) -> bool {
    matches!(all.word(clause.start), "import" | "module")
        && all.continues_line(clause.start + 1, Ident)
        && clause.into_iter().all(|at| matches!(all.kind(at), Ident | Comma | Dot))
}

/// The sign between the head and the body of a rule.
fn neck(all: Tokens<'_>, mut clause: Range<usize>) -> Option<usize> {
    clause.find(|&at| {
        let rest = &all.text[all.tokens[at].range.start().into()..];
        ["=>", "?=>", ":-", "-->"].iter().any(|sign| rest.starts_with(sign))
    })
}

/// `edge(1, 2).` or `double(X) = 2 * X.`: unlike an input, it has a number, a string, a list or a variable.
fn is_fact(all: Tokens<'_>, clause: Range<usize>) -> bool {
    let is_datum =
        |at| matches!(all.kind(at), Integer | Quoted | LeftBracket) || spelling::is_capitalised(all.word(at));
    all.kind(clause.start + 1) == LeftParen && clause.take_while(|&at| all.kind(at) != RightParen).any(is_datum)
}

/// The weight for SPiM. A mark that a model could have by mistake counts once, however often it occurs.
fn spim(all: Tokens<'_>) -> usize {
    let (mut plain, mut weak) = (0, Vec::new());
    for at in 0..all.tokens.len() {
        let (word, follows) = (all.word(at), |kinds: &[_]| all.has_run(at + 1, kinds));
        // Eight tokens leave room for a rate, which is a number or a name.
        let is_channel = || (at + 2..at + 10).any(|colon| all.text(colon) == ":" && all.word(colon + 1) == "chan");
        let is_weak = match word {
            "directive" if matches!(all.word(at + 1), "sample" | "plot" | "graph" | "tick") => {
                plain += PLAIN;
                false
            }
            "new" if follows(&[Ident, At]) && is_channel() => {
                plain += PLAIN;
                false
            }
            "new" => follows(&[Ident]) && is_channel(),
            "delay" => follows(&[At]),
            "val" => follows(&[Ident, Equal]),
            "let" | "and" => follows(&[Ident, LeftParen]) && spelling::is_capitalised(all.word(at + 1)),
            "do" | "or" => follows(&[Bang, Ident]) || follows(&[Question, Ident]),
            "run" => all.stands_first(at) && !all.is_attached(at + 1),
            _ => false,
        };
        if is_weak && !weak.contains(&word) {
            weak.push(word);
        }
    }
    plain + weak.len()
}

/// `assert secret`, `agent P` or `closed;`, which neither language has.
fn starts_item_of_model(all: Tokens<'_>, at: usize) -> bool {
    let is_item = match all.word(at) {
        "assert" | "agent" | "public" => all.continues_line(at + 1, Ident),
        "closed" => all.continues_line(at + 1, Semicolon),
        _ => false,
    };
    is_item && all.stands_first(at)
}

/// `new k.`, `c<k>`, `c!k`, `).0` or `; Name(x) :=`.
fn marks_model(all: Tokens<'_>, at: usize) -> bool {
    let follows = |kinds: &[_]| all.has_run(at + 1, kinds);
    match all.kind(at) {
        NewKeyword => follows(&[Ident]),
        RightParen | RightAngle => follows(&[Dot, Integer]) && all.text(at + 2) == "0",
        Ident if all.word(at) == "new" => follows(&[Ident, Dot]) || follows(&[Ident, Comma]),
        Ident if spelling::is_capitalised(all.word(at)) => {
            let sign = if follows(&[LeftParen]) { all.end_of_names(at + 1).unwrap_or(at) } else { at } + 1;
            all.kind(sign) == Defines && matches!(all.kind_before(at), End | Semicolon)
        }
        Ident if all.is_attached(at + 1) && !matches!(all.word(at), "do" | "or") => {
            let is_output = follows(&[LeftAngle, RightAngle])
                || follows(&[LeftAngle, Ident, RightAngle])
                || follows(&[LeftAngle, Ident, Comma, Ident]);
            is_output
                || matches!(all.kind(at + 1), Bang | Question)
                    && matches!(all.kind(at + 2), Ident | LeftParen | LeftBracket)
        }
        _ => false,
    }
}
