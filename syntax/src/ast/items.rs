//! A file and its items.

use rowan::TextRange;
use rowan::ast::AstChildren;
use rowan::ast::support::{child, children, token};

use crate::kind::SyntaxKind;
use crate::nodes::{
    Assertion, Definition, Import, Item, Name, Private, Process, Property, Public, SourceFile, System, keyword, listed,
};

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
        keyword(&self.0).is_some_and(|word| word == "input")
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
