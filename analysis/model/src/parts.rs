//! Splits a model into parts that share no name and no place.
//!
//! Threads meet only on equal values, and get values only from threads that they meet. So the runs of a model are
//! the interleavings of the runs of its parts, and each part can be analysed as if it were all there is.

mod extract;
mod links;
pub(crate) mod partition;

use self::extract::Extractor;
use self::links::Links;
use self::partition::Partition;
use crate::model::{Model, View};

impl Model {
    /// Hands each part to `take`, in the order of [`Partition::parts`].
    ///
    /// A part holds only what it needs, in the order of the whole, so a change to another part leaves it equal.
    pub fn split(&self, mut take: impl FnMut(Model)) -> Partition {
        let mut partition = Links::of(self).into_partition();
        let Partition { parts, of_action, of_point, of_origin, of_claim } = &mut partition;
        of_action.iter().for_each(|(action, &part)| parts[part].actions.push(action));
        of_point.iter().for_each(|(point, &part)| parts[part].points.push(point));
        of_claim.iter().enumerate().for_each(|(claim, &part)| parts[part].claims.push(claim));
        for (origin, part) in of_origin.iter().filter_map(|(origin, &part)| Some((origin, part?))) {
            parts[part].origins.push(origin);
        }
        for (index, spawn) in self.first_threads(View::InContext).enumerate() {
            parts[of_point[spawn.point]].first_threads.push(index);
        }

        let extractor = Extractor::new(self);
        for id in parts.ids() {
            let part = extractor.extract(&mut parts[id]);
            debug_assert_eq!(part.validate(), Ok(()));
            take(part);
        }
        partition
    }
}
