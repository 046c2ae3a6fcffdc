//! Says how an output is read that has a bar over only the start of its word.

use mobilens_db::Document;
use mobilens_report::Quote;
use mobilens_report::phrase::{code, phrase};
use mobilens_syntax::TextRange;
use mobilens_syntax::ast::{self, AstNode, BarReading};

use super::builder::HoverBuilder;

pub(super) fn describe(document: &Document, range: TextRange, hover: &mut HoverBuilder) -> Option<()> {
    let token = document.parse.token_at_offset(range.start()).right_biased()?;
    let output = token.parent_ancestors().find_map(ast::Output::cast)?;
    let word = ast::Process::Output(output.clone()).head_range();
    let reading = output.bar_reading().filter(|_| word.contains_range(range))?;
    let names: Vec<_> = output.args().filter_map(|it| Some(ast::NameRef::cast(it.syntax().clone())?.text())).collect();
    let typed = code(format!("{}<{}>", output.channel()?.text(), names.join(", ")));
    let how = match reading {
        BarReading::Message => ": the bar covers the channel, and the rest is the message.",
        BarReading::Signal => ": the whole word is the channel. To send a message, put it in angle brackets.",
    };
    hover.say(phrase![code(document.excerpt(word)), " is read as ", typed, how]);
    Some(())
}
