//! Reads the generators' own syntax from a text, so that a long model need not be written with constructors.
//!
//! The notation is the native one, but for these: an input with no channel is `?(x).P`, a compartment is `[P]`, and
//! there is no `[x = y]P`. A name that nothing binds or declares is private. Its first letter is its sort.

use super::{Binding, Definition, Direction, Form, Move, Name, Pair, Process, Spec, Term};
use crate::calculus::Flavour;

/// Longer ones come before those that they start with.
const SYMBOLS: [&str; 6] = ["merge+", "merge-", "(+)", ":=", "|>", "!="];

/// Panics if the text is not well formed.
pub fn read(flavour: &'static dyn Flavour, text: &str, is_closed: bool) -> Spec {
    let tokens = tokens(text);
    let starts = tokens.split(|&token| token == ";").filter(|item| item.contains(&":="));
    let defined = starts.map(|item| item[0]).collect();
    let mut reader = Reader { rest: &tokens, defined, globals: Vec::new(), scope: Vec::new(), made: 0 };
    let mut definitions = Vec::new();
    reader.expect("public");
    reader.binders(Binding::Public, ";");
    reader.globals = std::mem::take(&mut reader.scope);
    while definitions.len() < reader.defined.len() {
        reader.word();
        let params = if reader.eat("(") { reader.binders(Binding::Variable, ")") } else { Vec::new() };
        reader.expect(":=");
        definitions.push(Definition { params, body: reader.process() });
        reader.expect(";");
        reader.scope.clear();
    }
    let system = reader.process();
    assert!(reader.rest.is_empty(), "left over: {}", reader.rest.join(" "));
    // A file lists at least one private name.
    reader.name_of("unused");
    Spec {
        flavour,
        is_closed,
        is_designed: true,
        globals: reader.globals.into_iter().map(|it| it.1).collect(),
        definitions,
        system,
    }
}

fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while !text.trim_start().is_empty() {
        text = text.trim_start();
        let word = text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len());
        let length = SYMBOLS.iter().find(|symbol| text.starts_with(*symbol)).map_or(word.max(1), |it| it.len());
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    tokens
}

struct Reader<'a> {
    rest: &'a [&'a str],
    defined: Vec<&'a str>,
    globals: Vec<(&'a str, Name)>,
    scope: Vec<(&'a str, Name)>,
    made: u32,
}

impl<'a> Reader<'a> {
    fn process(&mut self) -> Process {
        self.operands(&[("|", Form::Parallel), ("(+)", Form::InternalChoice), ("+", Form::Choice)])
    }

    /// The operators come loosest first.
    fn operands(&mut self, operators: &[(&str, Form)]) -> Process {
        let [(symbol, form), tighter @ ..] = operators else { return self.unary() };
        let mut children = vec![self.operands(tighter)];
        while self.eat(symbol) {
            children.push(self.operands(tighter));
        }
        if children.len() == 1 { children.remove(0) } else { self.node(form.clone(), children) }
    }

    fn unary(&mut self) -> Process {
        let (outer, word) = (self.scope.len(), self.word());
        let process = match word {
            "0" => self.nil(),
            "(" => self.enclosed(")"),
            "!" => self.around(Form::Replication, Self::unary),
            "[" => self.around(Form::Compartment(Some(self.made)), |reader| reader.enclosed("]")),
            "new" => {
                let (names, body) = (self.binders(Binding::Restricted, "."), self.unary());
                names.into_iter().rfold(body, |body, name| self.node(Form::New(name), vec![body]))
            }
            "if" => self.test(),
            "def" => self.rules(),
            _ if let Some(callee) = self.defined.iter().position(|&it| it == word) => {
                let args = if self.eat("(") { self.list(")", Self::term) } else { Vec::new() };
                self.node(Form::Call(callee, args), Vec::new())
            }
            _ if self.eat("[") => {
                let name = self.name_of(word);
                self.around(Form::Ambient(name), |reader| reader.enclosed("]"))
            }
            _ => {
                let action = self.action(word);
                self.around(action, |reader| if reader.eat(".") { reader.unary() } else { reader.nil() })
            }
        };
        self.scope.truncate(outer);
        process
    }

    fn action(&mut self, word: &'a str) -> Form {
        match word {
            "tau" => Form::Tau,
            "<" => Form::Send(None, self.list(">", Self::term)),
            "?" if self.eat("(") => Form::Receive(None, self.binders(Binding::Variable, ")")),
            "in_" => Form::Consent(Move::In, Some(self.name())),
            "out_" => Form::Consent(Move::Out, Some(self.name())),
            "open_" => Form::Consent(Move::Open, None),
            "enter" | "accept" => Form::Paired(Pair::Enter, word == "enter", self.name()),
            "exit" | "expel" => Form::Paired(Pair::Exit, word == "exit", self.name()),
            "merge-" | "merge+" => Form::Paired(Pair::Merge, word == "merge-", self.name()),
            "local" => self.signal(Direction::Local),
            "s2s" => self.signal(Direction::Sibling),
            "p2c" => self.signal(Direction::Down),
            "c2p" => self.signal(Direction::Up),
            _ if self.eat("<") => Form::Send(Some(self.name_of(word)), self.list(">", Self::term)),
            _ if self.eat("(") => Form::Receive(Some(self.name_of(word)), self.binders(Binding::Variable, ")")),
            _ => {
                let (kind, name) = self.step(word);
                Form::Move(kind, name)
            }
        }
    }

    fn signal(&mut self, direction: Direction) -> Form {
        let channel = self.name();
        match self.word() {
            "<" => Form::Signal(direction, channel, self.list(">", Self::term)),
            _ => Form::Listen(direction, channel, self.binders(Binding::Variable, ")")),
        }
    }

    fn step(&mut self, word: &'a str) -> (Move, Name) {
        match word {
            "in" => (Move::In, self.name()),
            "out" => (Move::Out, self.name()),
            "open" => (Move::Open, self.name()),
            _ => (Move::Follow, self.name_of(word)),
        }
    }

    fn term(&mut self) -> Term {
        let mut steps = Vec::new();
        while steps.is_empty() || self.eat(".") {
            let word = self.word();
            steps.push(self.step(word));
        }
        if let [(Move::Follow, name)] = steps[..] { Term::Name(name) } else { Term::Path(steps) }
    }

    fn test(&mut self) -> Process {
        let (left, is_equal, right) = (self.term(), self.word() == "=", self.term());
        self.expect("then");
        let branches = vec![self.unary(), if self.eat("else") { self.unary() } else { self.nil() }];
        self.node(Form::Test(left, right, is_equal), branches)
    }

    /// The names come first, as in `def a, b: a<x> | b<> |> P and ... in Q`.
    fn rules(&mut self) -> Process {
        let (names, mut children) = (self.binders(Binding::Restricted, ":"), Vec::new());
        while children.is_empty() || self.eat("and") {
            let (outer, mut pattern, mut received) = (self.scope.len(), Vec::new(), Vec::new());
            while pattern.is_empty() || self.eat("|") {
                let channel = self.name();
                self.expect("<");
                let carried = self.binders(Binding::Variable, ">");
                pattern.push((channel, carried.len()));
                received.extend(carried);
            }
            self.expect("|>");
            children.push(self.around(Form::Rule(pattern, received), Self::process));
            self.scope.truncate(outer);
        }
        self.expect("in");
        children.push(self.process());
        self.node(Form::Def(names), children)
    }

    fn enclosed(&mut self, end: &str) -> Process {
        let process = if self.rest[0] == end { self.nil() } else { self.process() };
        self.expect(end);
        process
    }

    fn around(&mut self, form: Form, child: impl FnOnce(&mut Self) -> Process) -> Process {
        let child = child(self);
        self.node(form, vec![child])
    }

    fn nil(&mut self) -> Process {
        self.node(Form::Nil, Vec::new())
    }

    fn node(&mut self, form: Form, children: Vec<Process>) -> Process {
        self.made += 1;
        Process { id: self.made, form, children }
    }

    /// Brings them into scope.
    fn binders(&mut self, binding: Binding, end: &str) -> Vec<Name> {
        self.list(end, |reader| {
            let word = reader.word();
            let name = reader.make(binding, word);
            reader.scope.push((word, name));
            name
        })
    }

    fn name(&mut self) -> Name {
        let word = self.word();
        self.name_of(word)
    }

    fn name_of(&mut self, word: &'a str) -> Name {
        let known = self.globals.iter().chain(&self.scope).rfind(|it| it.0 == word).map(|it| it.1);
        known.unwrap_or_else(|| {
            let name = self.make(Binding::Private, word);
            self.globals.push((word, name));
            name
        })
    }

    fn make(&mut self, binding: Binding, word: &str) -> Name {
        assert!(word.starts_with(char::is_lowercase), "`{word}` is no name, before {}", self.rest.join(" "));
        self.made += 1;
        Name { binding, number: self.made, sort: word.as_bytes()[0].into() }
    }

    fn list<T>(&mut self, end: &str, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        while !self.eat(end) {
            items.push(item(self));
            self.eat(",");
        }
        items
    }

    fn word(&mut self) -> &'a str {
        self.rest.split_off_first().expect("the text ends too soon")
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.first() == Some(&token) && self.rest.split_off_first().is_some()
    }

    fn expect(&mut self, token: &str) {
        assert!(self.eat(token), "expected `{token}` before {}", self.rest.join(" "));
    }
}
