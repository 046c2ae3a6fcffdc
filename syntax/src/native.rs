//! From any dialect or spelling to plain native notation, line for line.

mod textbook_choice;

use std::collections::BTreeSet;

use rowan::{NodeOrToken, WalkEvent};
use rustc_hash::FxHashMap;

use crate::ast::{self, AstNode};
use crate::calculus::Calculus;
use crate::dialect::table::Dialect;
use crate::error::SyntaxError;
use crate::format::{BYTE_ORDER_MARK, format, line_end, parse_whole};
use crate::full_parse::parse_as;
use crate::kind::SyntaxKind::{self, *};
use crate::kind::{SyntaxNode, SyntaxToken};
use crate::macros::Captures;
use crate::{directive, spelling};

/// Rewrites a text in native notation with the same meaning, and formats it. `setting` is as for
/// [`parse_as`](crate::parse_as).
///
/// # Errors
/// The first syntax error, if the text has any.
pub fn to_native(text: &str, calculus: Calculus, setting: Option<Dialect>) -> Result<String, SyntaxError> {
    let source = parse_whole(text, calculus, setting)?;
    let file = source.tree();
    let mut words = Words::of(&file);
    let (respelled, renamed) = (respelled(&mut words), renamed(&file, &mut words));
    let mut writer = Writer { calculus, out: String::new(), captures: Captures::new(&file), renamed, respelled };
    for event in file.syntax().preorder_with_tokens() {
        match event {
            WalkEvent::Enter(NodeOrToken::Node(node)) => writer.enter(&node),
            WalkEvent::Enter(NodeOrToken::Token(token)) => writer.token(&token),
            WalkEvent::Leave(NodeOrToken::Node(node)) => writer.leave(&node),
            WalkEvent::Leave(NodeOrToken::Token(_)) => {}
        }
    }
    let mut out = writer.out;
    let is_declared = file.items().any(|item| matches!(item, ast::Item::TextbookChoice(_)));
    if source.dialect().has_textbook_choice() && !is_declared && textbook_choice::reading_matters(&file) {
        // At the end, so that every line keeps its number.
        let gap = if out.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']) { "" } else { line_end(text) };
        out += &format!("{gap}textbook_choice;{}", line_end(text));
    }
    // Channels that all end in a prime would pass for pifra's outputs.
    if parse_as(&out, calculus, None).dialect() != Dialect::Native {
        let start = if out.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        out.insert_str(start, &format!("// mobilens: dialect native{}", line_end(text)));
    }
    format(&out, calculus, None)
}

/// The words that are taken.
struct Words(BTreeSet<String>);

impl Words {
    fn of(file: &ast::SourceFile) -> Words {
        let tokens = file.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
        Words(tokens.filter(|it| it.kind() == Ident).map(|it| spelling::canonical(it.text())).collect())
    }

    fn fresh(&mut self, mut word: String) -> String {
        while !self.0.insert(word.clone()) {
            word.push('_');
        }
        word
    }
}

/// A new word for each word that has a sign which only the Workbench allows in a name.
fn respelled(words: &mut Words) -> FxHashMap<String, String> {
    const SIGNS: [char; 2] = ['~', '$'];
    let signed: Vec<_> = words.0.iter().filter(|word| word.contains(SIGNS)).cloned().collect();
    signed.into_iter().map(|word| (word.clone(), words.fresh(word.replace(SIGNS, "_")))).collect()
}

/// A new, capitalised name for each definition that lacks one.
fn renamed(file: &ast::SourceFile, words: &mut Words) -> FxHashMap<String, String> {
    let names = file.items().filter_map(|item| ast::Definition::cast(item.syntax().clone())?.name());
    let rename = |name: String| {
        let mut letters = name.chars();
        let raised: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        let new = words.fresh(if spelling::is_capitalised(&raised) { raised } else { format!("P{name}") });
        (name, new)
    };
    names.map(|name| name.text()).filter(|name| !spelling::is_capitalised(name)).map(rename).collect()
}

struct Writer {
    calculus: Calculus,
    out: String,
    captures: Captures,
    renamed: FxHashMap<String, String>,
    respelled: FxHashMap<String, String>,
}

impl Writer {
    fn enter(&mut self, node: &SyntaxNode) {
        if needs_brackets(node) {
            self.out.push('(');
        } else if let Some([opener, _]) = brackets(node) {
            self.out += opener;
        } else if node.kind() == NameRef && node.prev_sibling_or_token().is_some_and(|it| it.kind() == NameRef) {
            // The letters of `x̄yz`.
            self.out.push(',');
        }
    }

    fn leave(&mut self, node: &SyntaxNode) {
        let Some(parent) = node.parent() else { return };
        if needs_brackets(node) {
            self.out.push(')');
        } else if parent.kind() == SourceFile {
            self.out.push(';');
        } else if brackets(node).is_some() {
            self.end_list(&parent, node.first_child().is_some());
        } else if matches!(node.kind(), Name | NameRef)
            && let Some([opener, _]) = brackets_in(&parent)
            && parent.children().all(|child| !is_list(child.kind()))
            && (matches!(parent.kind(), Input | Output) || !self.captured(&parent).is_empty())
        {
            self.out += opener;
            self.end_list(&parent, false);
        }
    }

    /// Closes the list of `owner`, and writes the dot that follows it.
    fn end_list(&mut self, owner: &SyntaxNode, has_elements: bool) {
        let captured = self.captured(owner).join(", ");
        self.out.extend((has_elements && !captured.is_empty()).then_some(','));
        self.out += &captured;
        self.out.extend(brackets_in(owner).map(|[_, closer]| closer));
        self.out.extend((owner.kind() != Definition && has_process(owner)).then_some('.'));
    }

    fn token(&mut self, token: &SyntaxToken) {
        let Some(parent) = token.parent() else { return };
        let is_rewritten = brackets_in(&parent).is_some() || matches!(parent.kind(), Tau | Test | If);
        let text = match token.kind() {
            LineComment | BlockComment | Command => &comment(token),
            Whitespace => &plain_space(token),
            Ident => &self.word(token, &parent),
            _ if parent.kind() == Nil => "0",
            Semicolon | Quote => "",
            Keyword if parent.kind() == Definition => "",
            Keyword if parent.kind() == Import => "import",
            // The Workbench's `[x=a,y=b]P` and `[x=y]P,Q`.
            Comma if parent.kind() == Test => "][",
            LeftBracket if parent.kind() == If => " if ",
            RightBracket if parent.kind() == If => " then ",
            Comma if parent.kind() == ElseBranch => " else ",
            Bang | Question | Dot | InKeyword if is_rewritten => "",
            LeftParen | RightParen if parent.kind() == Restriction => "",
            LeftParen | RightParen | LeftBracket | RightBracket | LeftAngle | RightAngle if is_list(parent.kind()) => {
                ""
            }
            Equal if matches!(parent.kind(), Condition | Let | EqualPattern) => "=",
            Equal | Defines => " := ",
            NewKeyword => " new ",
            TauKeyword if has_process(&parent) => " tau.",
            TauKeyword => " tau ",
            Star => "!",
            Pipe => "|",
            Reacts => "|>",
            AndKeyword => " and ",
            MergePlus => "+",
            MergeMinus => "-",
            CircledPlus => "(+)",
            NotEqual => "!=",
            Comma => ",",
            Dot => ".",
            _ => token.text(),
        };
        self.out += text;
    }

    fn word(&self, token: &SyntaxToken, parent: &SyntaxNode) -> String {
        let name = spelling::canonical(token.text());
        let name = self.respelled.get(&name).cloned().unwrap_or(name);
        match parent.parent().map(|owner| owner.kind()) {
            _ if parent.kind() == Nil => "0".to_owned(),
            Some(Definition | Call) => self.renamed.get(&name).cloned().unwrap_or(name),
            // Without its sign, such a channel would be read as a call or a keyword.
            Some(Output) if spelling::is_capitalised(&name) => name + "!",
            Some(Input) if spelling::is_capitalised(&name) || matches!(&*name, "new" | "else") => name + "?",
            Some(Input) if self.calculus.grammar().list_words.contains(&&*name) => name + "?",
            _ => name,
        }
    }

    fn captured(&self, owner: &SyntaxNode) -> &[String] {
        let called = ast::Call::cast(owner.clone()).and_then(|it| Some(it.name()?.text()));
        let defined = ast::Definition::cast(owner.clone()).and_then(|it| Some(it.name()?.text()));
        called.or(defined).map_or(&[], |name| self.captures.of(&name))
    }
}

fn brackets(list: &SyntaxNode) -> Option<[&'static str; 2]> {
    brackets_in(&list.parent().filter(|_| is_list(list.kind()))?)
}

/// What stands around the list of names in a node of this kind.
fn brackets_in(owner: &SyntaxNode) -> Option<[&'static str; 2]> {
    match owner.kind() {
        Output | Awaited => Some(["<", ">"]),
        Input | Call | Definition => Some(["(", ")"]),
        Restriction => Some(["", ""]),
        _ => None,
    }
}

/// Whether a composition stands where native precedence would cut it short, or a branch would take the `else` after it.
fn needs_brackets(node: &SyntaxNode) -> bool {
    let parent = || node.parent().map_or(SourceFile, |parent| parent.kind());
    matches!(node.kind(), Parallel | InternalChoice | Choice) && matches!(parent(), Restriction | Test | Choice)
        || node.next_sibling().is_some_and(|next| next.kind() == ElseBranch) && awaits_else(node)
}

/// Whether a process ends in an `if` that has no `else`.
fn awaits_else(process: &SyntaxNode) -> bool {
    let ends = std::iter::successors(Some(process.clone()), SyntaxNode::last_child);
    ends.take_while(|node| node.kind() != Paren)
        .filter_map(ast::If::cast)
        .any(|conditional| conditional.else_branch().is_none())
}

fn is_list(kind: SyntaxKind) -> bool {
    matches!(kind, NameList | ArgumentList)
}

fn has_process(node: &SyntaxNode) -> bool {
    node.children().any(|child| ast::Process::can_cast(child.kind()))
}

/// A typeset or invisible space is one more spelling, which the formatter alone would keep.
fn plain_space(token: &SyntaxToken) -> String {
    let has_mark = token.text_range().start() == 0.into() && token.text().starts_with(BYTE_ORDER_MARK);
    let (mark, space) = token.text().split_at(if has_mark { BYTE_ORDER_MARK.len() } else { 0 });
    mark.to_owned() + &space.replace(|c: char| !c.is_ascii_whitespace(), " ")
}

/// A comment in native notation. A command to another tool becomes one.
fn comment(token: &SyntaxToken) -> String {
    let mut text = token.text().to_owned();
    if let Some(name) = directive::dialect_name(&text, token.text_range()).filter(|name| !name.text.is_empty()) {
        text.replace_range(
            std::ops::Range::<usize>::from(name.range - token.text_range().start()),
            Dialect::Native.name(),
        );
    }
    let inner = match token.kind() {
        Command if text == "\\" => return String::new(),
        Command => format!(" {text} "),
        _ if text.starts_with("(*") => text["(*".len()..text.len() - "*)".len()].to_owned(),
        _ => return text,
    };
    format!("/*{}*/", inner.replace("*/", "* /"))
}
