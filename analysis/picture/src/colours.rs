//! The colours of pictures.

use crate::graph::Mark;

/// The end of the name of a CSS variable, and the colour to use where that is not set.
#[derive(Clone, Copy)]
pub(crate) struct Colour(pub &'static str, pub &'static str);

pub(crate) const BACKGROUND: Colour = Colour("background", "#ffffff");
pub(crate) const TEXT: Colour = Colour("text", "#1f2328");
pub(crate) const FAINT: Colour = Colour("faint", "#656d76");
pub(crate) const BOX: Colour = Colour("box", "#f3f5f7");
pub(crate) const CHANNEL: Colour = Colour("channel", "#0969da");
pub(crate) const LEAK: Colour = Colour("leak", "#cf222e");
pub(crate) const RACE: Colour = Colour("race", "#a85f00");
pub(crate) const COLOURS: [Colour; 7] = [BACKGROUND, TEXT, FAINT, BOX, CHANNEL, LEAK, RACE];

impl Mark {
    pub(crate) fn colour(self) -> Colour {
        if self >= Mark::PossibleLeak { LEAK } else { RACE }
    }
}
