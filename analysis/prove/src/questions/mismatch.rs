//! Outputs and inputs that meet on a subject with different lengths.

use mobilens_model::{KindId, OriginId, sorted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::pass::Pass;
use crate::domain::names::Value;
use crate::findings::Mismatch;
use crate::solution::OfferId;

impl Pass<'_> {
    /// Finds one mismatch for each stuck action and each subject that `is_wanted` picks.
    pub fn mismatches(&mut self, is_wanted: &dyn Fn(OriginId) -> bool) -> Vec<Mismatch> {
        self.start_family();
        let model = self.model;
        let mut rivals: FxHashMap<KindId, Vec<(KindId, bool)>> = FxHashMap::default();
        for &(output, input) in &model.mismatches {
            rivals.entry(output).or_default().push((input, true));
            rivals.entry(input).or_default().push((output, false));
        }
        let mut offers: FxHashMap<(KindId, Value), Vec<OfferId>> = FxHashMap::default();
        let mut stuck = Vec::new();
        for signature in self.solution.signatures.values().filter(|signature| rivals.contains_key(&signature.kind)) {
            let Some(&subject) = signature.params.first() else { continue };
            let own =
                signature.offers.iter().copied().filter(|&offer| model.is_own(self.solution.offers[offer].action));
            offers.entry((signature.kind, subject)).or_default().extend(own.clone());
            stuck.extend(own.filter(|&offer| self.is_stuck(offer)).map(|offer| (offer, signature.kind, subject)));
        }

        let (mut found, mut explained) = (Vec::new(), FxHashSet::default());
        for (offer, kind, value) in stuck {
            let Some(subject) = self.solution.values.origins(value).find(|&origin| is_wanted(origin)) else { continue };
            let action = self.solution.offers[offer].action;
            for &(rival, is_output) in &rivals[&kind] {
                for &other in offers.get(&(rival, value)).into_iter().flatten() {
                    if explained.contains(&(action, subject)) {
                        break;
                    }
                    if !self.excludes(&self.solution.demand(model, &[offer, other])) {
                        explained.insert((action, subject));
                        found.push(self.mismatch(subject, if is_output { [offer, other] } else { [other, offer] }));
                    }
                }
            }
        }
        sorted(found)
    }

    fn is_stuck(&self, offer: OfferId) -> bool {
        self.solution.firings_of[self.solution.offers[offer].action].is_empty()
    }

    fn mismatch(&self, subject: OriginId, offers: [OfferId; 2]) -> Mismatch {
        let [output, input] = offers.map(|offer| self.solution.offers[offer].action);
        let [output_is_stuck, input_is_stuck] = offers.map(|offer| self.is_stuck(offer));
        Mismatch { subject, output, input, output_is_stuck, input_is_stuck }
    }
}
