//! A model as the text of a file.

use std::fmt::{self, Display, Formatter};

use super::{Binding, Definition, Direction, Form, Function, Move, Name, Pair, Process, Spec, Term};

pub fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Display for Spec {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let globals = |binding| joined(self.globals.iter().filter(|name| name.binding == binding), ", ");
        let closed = if self.is_closed { " closed;" } else { "" };
        writeln!(f, "public {}; private {};{closed}", globals(Binding::Public), globals(Binding::Private))?;
        if self.flavour.has_textbook_choice() {
            writeln!(f, "textbook_choice;")?;
        }
        for (number, Definition { params, body }) in self.definitions.iter().enumerate() {
            writeln!(f, "D{number}({}) := {body};", joined(params, ", "))?;
        }
        writeln!(f, "{};", self.system)
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let letter = match self.binding {
            Binding::Public => 'a',
            Binding::Private => 'k',
            Binding::Restricted => 'n',
            Binding::Variable => 'x',
        };
        write!(f, "{letter}{}", self.number)
    }
}

impl Display for Process {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let children = &self.children;
        let channel = |channel: &Option<Name>| joined(channel, "");
        if self.has_label() {
            write!(f, "@l{} ", self.id)?;
        }
        match &self.form {
            Form::Nil => write!(f, "0"),
            Form::Parallel => write!(f, "({})", joined(children, " | ")),
            Form::Choice => write!(f, "({})", joined(children, " + ")),
            Form::InternalChoice => write!(f, "({})", joined(children, " (+) ")),
            Form::Replication => write!(f, "!{}", children[0]),
            Form::New(name) => write!(f, "new {name}.{}", children[0]),
            Form::Test(left, right, equal) => {
                let relation = if *equal { "=" } else { "!=" };
                match children[1].form {
                    Form::Nil => write!(f, "[{left} {relation} {right}]{}", children[0]),
                    _ => write!(f, "if {left} {relation} {right} then {} else {}", children[0], children[1]),
                }
            }
            Form::Call(definition, args) => write!(f, "D{definition}({})", joined(args, ", ")),
            Form::Ambient(name) => write!(f, "{name}[{}]", children[0]),
            Form::Tau => write!(f, "tau.{}", children[0]),
            Form::Send(Some(on), message) if matches!(children[0].form, Form::Nil) => {
                write!(f, "{on}<{}>", joined(message, ", "))
            }
            Form::Send(on, message) => write!(f, "{}<{}>.{}", channel(on), joined(message, ", "), children[0]),
            Form::Receive(on, names) => write!(f, "{}({}).{}", channel(on), joined(names, ", "), children[0]),
            Form::Move(kind, name) => write!(f, "{kind}{name}.{}", children[0]),
            Form::Consent(kind, Some(guest)) => write!(f, "{}_ {guest}.{}", lowercase(kind), children[0]),
            Form::Consent(kind, None) => write!(f, "{}_.{}", lowercase(kind), children[0]),
            Form::Let(names, destructor, args) => {
                let (pattern, args) = (joined(names, ", "), joined(args, ", "));
                let pattern = if names.len() > 1 { format!("({pattern})") } else { pattern };
                let value = destructor.map_or(args.clone(), |destructor| format!("{}({args})", lowercase(destructor)));
                match children[1].form {
                    Form::Nil => write!(f, "(let {pattern} = {value} in {})", children[0]),
                    _ => write!(f, "let {pattern} = {value} in {} else {}", children[0], children[1]),
                }
            }
            Form::Begin(term) => write!(f, "begin({term}).{}", children[0]),
            Form::End(term) => write!(f, "end({term}).{}", children[0]),
            Form::Def(names) => reactions(f, names, children),
            Form::Rule(pattern, names) => {
                let mut names = names.iter();
                let awaited =
                    pattern.iter().map(|&(on, length)| format!("{on}<{}>", joined(names.by_ref().take(length), ", ")));
                write!(f, "{} |> {}", joined(awaited, " | "), children[0])
            }
            Form::Compartment(Some(number)) => write!(f, "c{number}[{}]", children[0]),
            Form::Compartment(None) => write!(f, "[{}]", children[0]),
            Form::Paired(pair, is_mover, on) => {
                let words = match pair {
                    Pair::Enter => ["accept", "enter"],
                    Pair::Exit => ["expel", "exit"],
                    Pair::Merge => ["merge+", "merge-"],
                };
                write!(f, "{} {on}.{}", words[usize::from(*is_mover)], children[0])
            }
            Form::Signal(to, on, message) => {
                write!(f, "{} {on}<{}>.{}", direction(*to), joined(message, ", "), children[0])
            }
            Form::Listen(to, on, names) => {
                write!(f, "{} {on}({}).{}", direction(*to), joined(names, ", "), children[0])
            }
        }
    }
}

impl Display for Move {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Move::In => "in ",
            Move::Out => "out ",
            Move::Open => "open ",
            Move::Follow => "",
        })
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Term::Name(name) => name.fmt(f),
            Term::Apply(Function::Tuple, args) => write!(f, "({})", joined(args, ", ")),
            Term::Apply(function, args) => write!(f, "{}({})", lowercase(function), joined(args, ", ")),
            Term::Path(moves) => f.write_str(&joined(moves.iter().map(|(kind, name)| format!("{kind}{name}")), ".")),
        }
    }
}

fn lowercase(word: impl fmt::Debug) -> String {
    format!("{word:?}").to_lowercase()
}

fn direction(direction: Direction) -> &'static str {
    match direction {
        Direction::Local => "local",
        Direction::Sibling => "s2s",
        Direction::Down => "p2c",
        Direction::Up => "c2p",
    }
}

/// Shrinking may have taken rules away. A name that is left without one is restricted.
fn reactions(f: &mut Formatter, names: &[Name], children: &[Process]) -> fmt::Result {
    let (rules, others): (Vec<_>, Vec<_>) = children.iter().partition(|child| matches!(child.form, Form::Rule(..)));
    for name in names.iter().filter(|&name| !rules.iter().any(|rule| rule.form.subjects().contains(name))) {
        write!(f, "new {name}.")?;
    }
    match rules[..] {
        [] => write!(f, "({} | 0)", joined(others, " | ")),
        _ => write!(f, "(def {} in {})", joined(rules, " and "), joined(others, " | ")),
    }
}
