//! Chooses what to draw of a model, and notes what the picture lacks.

use mobilens_db::Analysed;

use crate::ambients::{self, has_ambients};
use crate::graph::{Picture, PictureKind};
use crate::{channels, deadlock};

/// With no `kind`, this draws the ambients if there are any, and else the channels.
pub fn of_model(analysed: &Analysed, kind: Option<PictureKind>) -> Picture {
    let mut picture = match kind {
        Some(PictureKind::Ambients) => ambients::draw(analysed),
        None if has_ambients(analysed) => ambients::draw(analysed),
        _ => channels::draw(analysed),
    };
    deadlock::mark(analysed, &mut picture);
    if !analysed.is_finished() {
        picture.notes.insert(0, "The analysis ran out of budget, so parts are missing.".into());
    } else if picture.nodes.is_empty() {
        let lack = if picture.kind == PictureKind::Ambients { "has no ambients" } else { "passes no messages" };
        picture.notes.push(format!("This model {lack}."));
    }
    if analysed.flaw.is_some() {
        picture.notes.insert(0, "The file has an error or an undefined process, so parts may be missing.".into());
    }
    picture
}
