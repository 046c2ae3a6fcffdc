//! A file and its items.

use rowan::TextRange;
use rowan::ast::support::{child, children, token};

use super::{AstChildren, Name, Process, Property, listed};
use crate::SyntaxKind;

alternatives! {
    Item { Definition, System, Public, Private, Closed, TextbookChoice, Import, Assertion }
}

nodes! {
    SourceFile,
    /// `Name(x, y) := P;`
    Definition,
    /// `P;`. The parser accepts any number of them. What it salvages after an error stays within the broken item.
    System,
    /// `public a, b;`
    Public,
    /// `private a, b;`
    Private,
    /// `closed;`
    Closed,
    /// `textbook_choice;`
    TextbookChoice,
    /// `import "lib.pi";`
    Import,
    /// `assert secret s;`
    Assertion,
}

impl SourceFile {
    pub fn items(&self) -> AstChildren<Item> {
        children(&self.0)
    }
}

impl Definition {
    pub fn name(&self) -> Option<Name> {
        child(&self.0)
    }

    pub fn params(&self) -> impl Iterator<Item = Name> + use<> {
        listed(&self.0, SyntaxKind::NameList)
    }

    pub fn body(&self) -> Option<Process> {
        child(&self.0)
    }

    /// Whether binders around its uses capture its free names, as in pi-sa. See [`Captures`](crate::Captures).
    pub fn is_macro(&self) -> bool {
        self.0.children().any(|child| child.kind() == SyntaxKind::MacroSign)
    }
}

impl Import {
    /// What stands between the quotes. There are no escapes.
    pub fn path(&self) -> Option<String> {
        let quoted = token(&self.0, SyntaxKind::Quoted)?;
        let mut path = quoted.text().chars();
        path.next().and(path.next_back())?;
        Some(path.collect())
    }

    /// Whether it is the Workbench's `input "file"`.
    pub fn is_input(&self) -> bool {
        super::keyword(&self.0).is_some_and(|word| word == "input")
    }

    /// The path with its quotes.
    pub fn path_range(&self) -> Option<TextRange> {
        token(&self.0, SyntaxKind::Quoted).map(|quoted| quoted.text_range())
    }
}

impl System {
    pub fn process(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Public {
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        listed(&self.0, SyntaxKind::NameList)
    }
}

impl Private {
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        listed(&self.0, SyntaxKind::NameList)
    }
}

impl Assertion {
    pub fn property(&self) -> Option<Property> {
        child(&self.0)
    }
}
