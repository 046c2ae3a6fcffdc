//! Reductions of a Petri net that keep what it can cover (agglomerations).
//!
//! A process takes its inputs one at a time. Fusing those steps gives back the rule that the author had in mind.

use std::collections::VecDeque;

use mobilens_model::{Meter, OutOfBudget, sorted};

use super::marking::{add, is_small, tokens};
use super::petri_net::{PetriNet, Transition};

/// A candidate run is cut off after this many steps, since each fusion can double its length. Such a run only guides
/// the search, so the value decides no proof.
const LONGEST_RUN: usize = 4096;

struct Shrinking {
    initial: Vec<u32>,
    transitions: Vec<Option<Transition>>,
    /// For each place, the transitions that take from it. This and `givers` may list some that have been removed.
    takers: Vec<Vec<usize>>,
    givers: Vec<Vec<usize>>,
    /// The places that may have become removable.
    pending: VecDeque<u32>,
    is_pending: Vec<bool>,
}

impl PetriNet {
    pub fn shrink(self, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let empty = vec![Vec::new(); self.initial.len()];
        let mut net = Shrinking {
            is_pending: vec![false; self.initial.len()],
            initial: self.initial,
            transitions: Vec::new(),
            takers: empty.clone(),
            givers: empty,
            pending: VecDeque::new(),
        };
        self.transitions.into_iter().for_each(|transition| net.insert(transition));
        while let Some(place) = net.pending.pop_front() {
            net.is_pending[place as usize] = false;
            meter.spend(1 + net.takers[place as usize].len() + net.givers[place as usize].len())?;
            if tokens(&self.target, place) == 0 {
                net.try_removing(place, meter)?;
            }
        }
        Ok(Self {
            initial: net.initial,
            transitions: net.transitions.into_iter().flatten().collect(),
            target: self.target,
        })
    }
}

impl Shrinking {
    /// Adds a transition, unless it raises no count: such a one helps to cover nothing.
    fn insert(&mut self, transition: Transition) {
        if transition.gives.iter().any(|&(place, count)| count > tokens(&transition.takes, place)) {
            let id = self.transitions.len();
            transition.takes.iter().for_each(|entry| self.takers[entry.0 as usize].push(id));
            transition.gives.iter().for_each(|entry| self.givers[entry.0 as usize].push(id));
            self.revisit(&transition);
            self.transitions.push(Some(transition));
        }
    }

    fn remove(&mut self, id: usize) -> Transition {
        let transition = self.transitions[id].take().unwrap_or_default();
        self.revisit(&transition);
        transition
    }

    fn revisit(&mut self, transition: &Transition) {
        let places = transition.takes.iter().chain(&transition.gives).map(|entry| entry.0);
        self.pending.extend(places.filter(|&place| !std::mem::replace(&mut self.is_pending[place as usize], true)));
    }

    fn all<'a>(&'a self, ids: &'a [usize]) -> impl Iterator<Item = &'a Transition> + Clone {
        ids.iter().filter_map(|&id| self.transitions[id].as_ref())
    }

    fn try_removing(&mut self, place: u32, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let [takers, givers] = [&mut self.takers, &mut self.givers].map(|index| {
            index[place as usize].retain(|&id| self.transitions[id].is_some());
            index[place as usize].clone()
        });
        let initial = self.initial[place as usize];
        let is_only_read = |taker: &Transition| tokens(&taker.takes, place) <= initial.min(tokens(&taker.gives, place));
        let source = self.all(&givers).find(|giver| giver.takes.is_empty()).map(|giver| giver.steps.clone());
        let is_sole = |marking: &[(u32, u32)]| marking == [(place, 1)];

        if source.is_some() || self.all(&takers).all(is_only_read) {
            // The place always has enough tokens, so no transition need mention it.
            for id in sorted([takers, givers].concat()) {
                let mut transition = self.remove(id);
                let wanted = tokens(&transition.takes, place) as usize;
                let supply = source.iter().cycle().take(wanted.min(LONGEST_RUN)).flatten();
                transition.steps = supply.cloned().chain(transition.steps).take(LONGEST_RUN).collect();
                transition.takes.retain(|entry| entry.0 != place);
                transition.gives.retain(|entry| entry.0 != place);
                meter.spend(transition.steps.len() / 2 + 8)?;
                self.insert(transition);
            }
        } else if initial == 0 && self.all(&takers).all(|taker| tokens(&taker.gives, place) == 0) {
            let weights =
                self.all(&takers).map(|taker| &taker.takes).chain(self.all(&givers).map(|giver| &giver.gives));
            let can_wait = givers.len() == 1 && self.all(&givers).all(|giver| is_sole(&giver.gives));
            let can_hurry = takers.len() == 1 && self.all(&takers).all(|taker| is_sole(&taker.takes));
            if (givers.is_empty() || can_wait || can_hurry) && { weights }.all(|marking| tokens(marking, place) == 1) {
                let firsts: Vec<Transition> = givers.iter().map(|&id| self.remove(id)).collect();
                let seconds: Vec<Transition> = takers.iter().map(|&id| self.remove(id)).collect();
                for (first, second) in firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)))
                {
                    meter.spend((first.steps.len() + second.steps.len()) / 2 + 16)?;
                    let fused = fuse(first, second, place);
                    is_small(&fused.takes).and(is_small(&fused.gives))?;
                    self.insert(fused);
                }
            }
        }
        Ok(())
    }
}

/// One transition for `first` and then `second`, which takes nothing that `first` gives but the token in `between`.
fn fuse(first: &Transition, second: &Transition, between: u32) -> Transition {
    let mut fused = first.clone();
    fused.gives.retain(|entry| entry.0 != between);
    second
        .takes
        .iter()
        .filter(|entry| entry.0 != between)
        .for_each(|&(place, count)| add(&mut fused.takes, place, count));
    second.gives.iter().for_each(|&(place, count)| add(&mut fused.gives, place, count));
    fused.steps.extend(second.steps.iter().take(LONGEST_RUN.saturating_sub(first.steps.len())).cloned());
    fused
}
