//! Lossless syntax trees for the files of every [`Calculus`].
//!
//! [`parse`] never fails: any text gives a tree that prints back byte for byte, and a list of errors. The [`ast`]
//! module is a typed view of that tree which hides the different spellings and dialects of one construct. [`format()`]
//! and [`to_native`] rewrite a text, and [`Parse::reparse`] follows an edit. This crate knows nothing of what a
//! process does.

pub mod ast;
mod bars;
mod calculus;
mod dialect;
mod directive;
mod error;
mod foreign;
mod format;
mod full_parse;
mod grammar;
mod kind;
mod lexer;
mod limits;
mod macros;
mod native;
mod nodes;
mod outline;
mod parse;
mod parser;
mod pieces;
mod reparse;
mod spelling;
mod summary;
mod tree;

pub use rowan::{TextRange, TextSize, TokenAtOffset, WalkEvent};

pub use crate::calculus::Calculus;
pub use crate::dialect::table::Dialect;
pub use crate::directive::{Directive, DirectiveKind, DirectiveWord};
pub use crate::error::{ErrorKind, SyntaxError};
pub use crate::format::format;
pub use crate::full_parse::{parse, parse_as};
pub use crate::kind::{Language, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxNodePtr, SyntaxToken};
pub use crate::limits::{MAX_DEPTH, MAX_MEBIBYTES};
pub use crate::macros::Captures;
pub use crate::native::to_native;
pub use crate::parse::Parse;
pub use crate::pieces::{Excerpt, Piece};
pub use crate::spelling::barred;
