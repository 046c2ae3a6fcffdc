//! A compact S-expression of the typed tree, made with its accessors alone. `_` is a missing part.

use std::fmt::Write;

use expect_test::Expect;
use mobilens_syntax::ast::*;
use mobilens_syntax::{Calculus, parse};

/// Shows each source with its items and its errors.
pub fn check(calculus: Calculus, sources: &[&str], expect: Expect) {
    let mut shown = String::new();
    for source in sources {
        let parsed = parse(source, calculus);
        assert_eq!(parsed.syntax().to_string(), *source);
        let _ = writeln!(shown, "{}\n  {}", source.replace('\n', " ⏎ "), file(&parsed.tree()));
        for error in parsed.errors() {
            let _ = writeln!(shown, "  at {:?} `{}`: {}", error.range.start(), &source[error.range], error.message);
        }
    }
    expect.assert_eq(&shown);
}

/// Checks that every source is free of errors and reads as `expected`.
pub fn check_same(calculus: Calculus, expected: &str, sources: &[&str]) {
    for source in sources {
        let parsed = parse(source, calculus);
        assert_eq!(parsed.errors(), [], "{source}");
        assert_eq!(file(&parsed.tree()), expected, "{source}");
    }
}

pub fn file(file: &SourceFile) -> String {
    join(file.items().map(item))
}

pub fn item(item: Item) -> String {
    match item {
        Item::Definition(it) => format!("(def {} {} {})", binder(it.name()), binders(it.params()), process(it.body())),
        Item::System(it) => process(it.process()),
        Item::Public(it) => format!("(public {})", binders(it.names())),
        Item::Private(it) => format!("(private {})", binders(it.names())),
        Item::Import(it) => format!("(import {})", or_missing(it.path())),
        Item::Closed(_) => "(closed)".to_owned(),
        Item::TextbookChoice(_) => "(textbook-choice)".to_owned(),
        Item::Assertion(it) => format!("(assert {})", or_missing(it.property().map(property))),
    }
}

fn process(node: Option<Process>) -> String {
    let all = |operands: AstChildren<Process>| join(operands.map(Some).map(process));
    let toward = |it: Option<Direction>| it.map(|it| format!(":{}", it.name())).unwrap_or_default();
    let then = |next: Option<Process>| next.map(|next| format!(" {}", process(Some(next)))).unwrap_or_default();
    or_missing(node.map(|node| match node {
        Process::Nil(_) => "0".to_owned(),
        Process::Paren(it) => format!("{{{}}}", process(it.body())),
        Process::Parallel(it) => format!("(| {})", all(it.operands())),
        Process::InternalChoice(it) => format!("(⊕ {})", all(it.operands())),
        Process::Choice(it) => format!("(+ {})", all(it.operands())),
        Process::Restriction(it) => format!("(new {}{})", binders(it.names()), then(it.body())),
        Process::Replication(it) => format!("(! {})", process(it.body())),
        Process::Test(it) => format!("(test {} {})", condition(it.condition()), process(it.body())),
        Process::If(it) => {
            format!("(if {} {}{})", condition(it.condition()), process(it.then_branch()), then(it.else_branch()))
        }
        Process::Label(it) => format!("(@{} {})", binder(it.name()), process(it.body())),
        Process::Call(it) => format!("(call {} {})", name(it.name()), messages(it.args())),
        Process::Tau(it) => format!("(tau{})", then(it.continuation())),
        Process::Output(it) => {
            format!(
                "(send{} {} {}{})",
                toward(it.direction()),
                name(it.channel()),
                messages(it.args()),
                then(it.continuation())
            )
        }
        Process::Input(it) => {
            format!(
                "(recv{} {} {}{})",
                toward(it.direction()),
                name(it.channel()),
                patterns(it.patterns()),
                then(it.continuation())
            )
        }
        Process::Ambient(it) => format!("(amb {}{})", name(it.name()), then(it.body())),
        Process::Capability(it) => format!("({:?} {}{})", it.kind(), name(it.target()), then(it.continuation())),
        Process::CoCapability(it) => format!("(Co{:?} {}{})", it.kind(), name(it.guest()), then(it.continuation())),
        Process::Let(it) => {
            let (names, value) = (or_missing(it.pattern().map(pattern)), or_missing(it.value().map(message)));
            format!("(let {names} {value} {}{})", process(it.then_branch()), then(it.else_branch()))
        }
        Process::Event(it) => format!("({:?} {}{})", it.kind(), messages(it.args()), then(it.continuation())),
        Process::Reactions(it) => {
            format!("(def [{}] {})", join(it.defined().map(Some).map(name)), all(it.rules_and_body()))
        }
        Process::Reaction(it) => {
            let pattern = it.pattern().map(|it| format!("{}{}", name(it.channel()), binders(it.params())));
            format!("(on {} {})", join(pattern), process(it.result()))
        }
        Process::Paired(it) => {
            format!("({} {}{})", it.kind().map_or("_", PairedKind::name), name(it.channel()), then(it.continuation()))
        }
        Process::Follow(it) => format!("(follow {}{})", name(it.name()), then(it.continuation())),
    }))
}

fn property(property: Property) -> String {
    let label = |it: Option<LabelRef>| format!("@{}", name(it.and_then(|it| it.name())));
    match property {
        Property::Secret(it) => format!("secret {}", name(it.name())),
        Property::Unreachable(it) => format!("unreachable {}", label(it.label())),
        Property::Count(it) => {
            format!("count {} {:?} {}", join(it.labels().map(Some).map(label)), it.bound(), name(it.per()))
        }
        Property::Bounded(it) => format!("bounded {}", label(it.label())),
        Property::Origin(it) => {
            let origins = join(it.origins().map(Some).map(name));
            format!("origin {} {} [{origins}] {}", label(it.label()), name(it.name()), it.allows_context())
        }
        Property::SameCopy(it) => format!("same_copy {} {} {}", label(it.label()), name(it.left()), name(it.right())),
        Property::RaceFree(it) => format!("race_free {}", name(it.name())),
        Property::Never(it) => format!("never {} {}", name(it.inner()), name(it.outer())),
        Property::Reachable(it) => format!("reachable {}", label(it.label())),
        Property::Apart(it) => format!("never {} {}", it.sides().map(label).join(" with "), name(it.per())),
        Property::Progress(it) => format!("progress {}", label(it.label())),
        Property::DeadlockFree(_) => "deadlock_free".to_owned(),
        Property::Agreement(it) => {
            let at = it.label().map(|it| format!(" {}", label(Some(it)))).unwrap_or_default();
            format!("agreement {}{at}", it.is_injective())
        }
    }
}

fn condition(condition: Option<Condition>) -> String {
    let side = |it: Option<Message>| or_missing(it.map(message));
    let sign = |it: &Condition| if it.is_negated() { "≠" } else { "=" };
    or_missing(condition.map(|it| format!("{}{}{}", side(it.left()), sign(&it), side(it.right()))))
}

fn messages(messages: impl Iterator<Item = Message>) -> String {
    format!("[{}]", join(messages.map(message)))
}

fn message(message: Message) -> String {
    let step = |step| match step {
        PathStep::Move(it) => format!("{:?}:{}", it.kind(), name(it.target())),
        PathStep::NameRef(it) => it.text(),
    };
    match message {
        Message::NameRef(it) => it.text(),
        Message::Path(it) => format!("(path {})", join(it.steps().map(step))),
        Message::Compound(it) => {
            let name = it.function().map(Function::name).or(it.destructor().map(Destructor::name));
            format!("{}{}", name.unwrap_or("_"), messages(it.args()))
        }
    }
}

fn patterns(patterns: impl Iterator<Item = Pattern>) -> String {
    format!("[{}]", join(patterns.map(pattern)))
}

fn pattern(pattern: Pattern) -> String {
    match pattern {
        Pattern::Name(it) => it.text(),
        Pattern::TuplePattern(it) => patterns(it.parts()),
        Pattern::EqualPattern(it) => format!("={}", or_missing(it.value().map(message))),
    }
}

fn binders(names: impl Iterator<Item = Name>) -> String {
    format!("[{}]", join(names.map(|it| it.text())))
}

fn binder(name: Option<Name>) -> String {
    or_missing(name.map(|it| it.text()))
}

fn name(name: Option<NameRef>) -> String {
    or_missing(name.map(|it| it.text()))
}

fn or_missing(text: Option<String>) -> String {
    text.unwrap_or_else(|| "_".to_owned())
}

fn join(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(" ")
}
