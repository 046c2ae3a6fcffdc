//! The one table of diagnostic codes.

/// How much a diagnostic matters, gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
            Severity::Hint => "hint",
        }
    }
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident,)*) => {
        /// A kind of diagnostic. Each has a section in `docs/diagnostics.md`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            /// The spelling in reports and in `allow` comments.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$code => $name,)*
                }
            }

            /// The usual severity. A diagnostic carries its own.
            pub fn default_severity(self) -> Severity {
                match self {
                    $(Code::$code => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    BadCall "bad-call" Error,
    Duplicate "duplicate" Error,
    Import "import" Error,
    BadAssertion "bad-assertion" Error,
    Limit "limit" Error,
    Assertion "assertion" Warning,
    Leak "leak" Warning,
    Deadlock "deadlock" Warning,
    Unbounded "unbounded" Warning,
    Race "race" Warning,
    Arity "arity" Warning,
    UndefinedProcess "undefined-process" Warning,
    UndeclaredName "undeclared-name" Warning,
    OutOfScope "out-of-scope" Warning,
    BadDirective "bad-directive" Warning,
    Vacuous "vacuous" Warning,
    Unguarded "unguarded" Warning,
    Blocked "blocked" Info,
    Incomplete "incomplete" Info,
    Foreign "foreign" Info,
    Unreachable "unreachable" Hint,
    Unused "unused" Hint,
    ImplicitTau "implicit-tau" Hint,
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}
