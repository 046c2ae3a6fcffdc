//! Pictures of models and traces. It needs no font and no outside program, and does no I/O.
//!
//! [`of_model`] and [`Picture::of_trace`] give a graph as plain data. [`Picture::to_svg`] lays it out and draws it, and
//! [`Picture::to_dot`] leaves the layout to Graphviz.

mod ambients;
mod builder;
mod causes;
mod channels;
mod colours;
mod deadlock;
mod dot;
mod draw;
mod geometry;
mod graph;
mod layered_layout;
mod nested_layout;
mod svg;

pub use draw::of_model;
pub use graph::{Edge, Mark, Node, NodeKind, Picture, PictureKind};
