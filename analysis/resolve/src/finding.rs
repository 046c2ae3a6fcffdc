//! What is wrong or odd in a file, as far as scopes can tell. Wording is left to the caller.

use mobilens_syntax::TextRange;

use crate::program::{AssertionId, BinderId, DefinitionId, ProcessId, UseId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// A call with a wrong number of arguments.
    BadCall {
        range: TextRange,
        definition: DefinitionId,
        expected: usize,
        found: usize,
    },
    /// `name` is empty for a second system.
    Duplicate {
        range: TextRange,
        kind: DuplicateKind,
        name: String,
        first: TextRange,
    },
    /// `range` is the part at fault and `name` its spelling, without any `@`.
    BadAssertion {
        range: TextRange,
        assertion: AssertionId,
        name: String,
        fault: AssertionFault,
    },
    /// A label before something that it cannot name. An error.
    MisplacedLabel {
        range: TextRange,
        name: String,
        fault: LabelFault,
    },
    /// A file with no system has too many uncalled definitions to analyse each. `range` is the first that is left out.
    /// An error.
    TooManySystems {
        range: TextRange,
        analysed: usize,
        found: usize,
    },
    /// The file has more than `most` processes, so none of it is analysed. `range` is its start. An error.
    TooLarge {
        range: TextRange,
        most: usize,
        found: usize,
    },
    UndefinedProcess {
        range: TextRange,
        name: String,
        nearest: Option<String>,
    },
    /// One for each use.
    UndeclaredName {
        range: TextRange,
        name: String,
        nearest: Option<String>,
    },
    /// Free uses that are spelled like `restriction`. `range` is the first of them.
    OutOfScope {
        range: TextRange,
        name: String,
        restriction: BinderId,
        uses: Vec<UseId>,
        outside: Outside,
    },
    /// A restricted or declared name.
    UnusedName {
        range: TextRange,
        binder: BinderId,
    },
    /// `range` is its name.
    UnusedDefinition {
        range: TextRange,
        definition: DefinitionId,
    },
    /// A summand that starts with no action, and so is read as `tau.` followed by it.
    SilentSummand {
        range: TextRange,
        summand: ProcessId,
        /// Whether `textbook_choice;` would do away with that `tau.`.
        has_textbook_reading: bool,
    },
    /// Calls by which definitions reach themselves with neither an action nor a `|` between. `range` is the first.
    Unguarded {
        range: TextRange,
        calls: Vec<ProcessId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DuplicateKind {
    Definition,
    System,
    Parameter,
    Received,
    /// Twice in one `new`.
    Restricted,
    /// Twice in `private`, or in both `private` and `public`.
    Declared,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AssertionFault {
    UnknownLabel {
        nearest: Option<String>,
    },
    UnknownName {
        nearest: Option<String>,
    },
    /// In `.bio`, no compartment has this name.
    UnknownCompartment {
        nearest: Option<String>,
    },
    /// The name of a compartment, where a channel is needed.
    Compartment,
    /// The name is not in scope at this label.
    NotInScope {
        label: String,
    },
    /// The label of an `agreement` is on this process, which is no `end`.
    NoEnd(ProcessId),
    /// `secret` of a free name.
    PublicSecret,
    /// A received name or a parameter, where a restricted or free name is needed.
    Variable,
    /// The property, whose keyword is the finding's `name`, means nothing in this calculus.
    WrongCalculus,
}

/// What a misplaced label stands before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelFault {
    /// Neither an action, an ambient nor a call.
    NoAction,
    /// A call that starts no thread.
    EmptyCall,
    /// A call that leads to a definition which calls itself before any action.
    Endless,
    /// A call with more first actions than the file has room left for.
    TooMany,
}

/// Why a restriction does not cover a name that is spelled like it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outside {
    /// It ends too early. Parentheses around `widen` would make it cover the uses.
    After { widen: TextRange },
    /// It surrounds this call, but scope is lexical: the name must be passed as an argument.
    InDefinition { definition: DefinitionId, call: ProcessId },
}

impl Finding {
    pub fn range(&self) -> TextRange {
        match *self {
            Finding::BadCall { range, .. }
            | Finding::Duplicate { range, .. }
            | Finding::BadAssertion { range, .. }
            | Finding::MisplacedLabel { range, .. }
            | Finding::TooManySystems { range, .. }
            | Finding::TooLarge { range, .. }
            | Finding::UndefinedProcess { range, .. }
            | Finding::UndeclaredName { range, .. }
            | Finding::OutOfScope { range, .. }
            | Finding::UnusedName { range, .. }
            | Finding::UnusedDefinition { range, .. }
            | Finding::Unguarded { range, .. }
            | Finding::SilentSummand { range, .. } => range,
        }
    }
}
