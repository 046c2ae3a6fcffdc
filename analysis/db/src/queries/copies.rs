//! What holds of single copies. It costs as much as the hardest proof, so no report asks for it.

use mobilens_prove::Copies;

use super::proving::{Part, flow_parts, parts};
use super::{Db, File, Haste};

/// Works out the copies of a file's parts on demand.
#[derive(Clone, Copy)]
pub struct LazyCopies<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) file: File,
    pub(super) haste: Haste,
}

impl<'db> LazyCopies<'db> {
    /// `position` is among the division's models.
    pub fn of(self, position: usize) -> &'db Copies {
        let parts = if self.haste == Haste::None { parts } else { flow_parts };
        copies(self.db, parts(self.db, self.file)[position])
    }

    pub fn interrupt(self) {
        self.db.unwind_if_revision_cancelled();
    }
}

#[salsa::tracked(no_eq)]
fn copies<'db>(db: &'db dyn Db, part: Part<'db>) -> Copies {
    Copies::of(part.model(db), part.budget(db), &|| db.unwind_if_revision_cancelled())
}
