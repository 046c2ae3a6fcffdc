//! Claims on which threads can be there, and with which values.

use std::collections::BTreeMap;

use mobilens_model::{ActionId, Claim, Meter, Operand, OriginId, OriginKind, Probe, sorted};

use super::name::{Age, Name};
use super::net::FRESH;
use super::reading::Sessions;
use crate::counting::marking::Sum;
use crate::counting::matrix::RowId;

/// A state breaks a claim if, for one value, each of its crowds has at least `least` threads.
struct Crowd {
    /// The actions that count, in order, each with the operand that gives the value if the claim goes by values.
    members: Vec<(ActionId, Option<Operand>)>,
    least: u64,
}

/// A thread, by its group and its position there.
type Member = (RowId, usize);

/// A value, as far as the net can tell it from others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Global(Option<Name>),
    /// A name of one group. If a thread has yet to make it, it belongs to that thread alone.
    Local(RowId, Name, Option<usize>),
}

impl Sessions<'_> {
    /// Whether the net shows that a claim holds. Those on leaks, races and progress are judged elsewhere.
    pub fn proves(&self, claim: &Claim, meter: &mut Meter) -> bool {
        let of = |actions: &[ActionId]| actions.iter().map(|&action| (action, None)).collect::<Vec<_>>();
        let per = |probes: &[Probe]| probes.iter().map(|it| (it.action, Some(it.operand))).collect::<Vec<_>>();
        let crowd = |members: Vec<_>, least| Crowd { members: sorted(members), least };
        let apart = |[one, other]: [Vec<_>; 2]| [crowd([&one[..], &other].concat(), 2), crowd(one, 1), crowd(other, 1)];
        if meter.spend(self.net.groups.len()).is_err() {
            return false;
        }
        match claim {
            Claim::Unreachable(actions) => self.never_gather(&[crowd(of(actions), 1)], meter),
            Claim::Count { actions, most } => self.never_gather(&[crowd(of(actions), most.saturating_add(1))], meter),
            Claim::CountPer { probes, most } => self.never_gather(&[crowd(per(probes), most.saturating_add(1))], meter),
            Claim::Apart([one, other]) => self.never_gather(&apart([of(one), of(other)]), meter),
            Claim::ApartPer([one, other]) => self.never_gather(&apart([per(one), per(other)]), meter),
            Claim::Origin { probes, allowed } => {
                probes.iter().all(|&probe| self.values([probe]).all(|[name]| self.is_among(name, allowed)))
            }
            Claim::SameCopy(pairs) => pairs.iter().all(|&pair| self.values(pair).all(is_of_one_copy)),
            Claim::Never { inner, outer } => !self.may_nest(inner, outer),
            Claim::Secret(_)
            | Claim::Bounded(_)
            | Claim::RaceFree(_)
            | Claim::DeadlockFree
            | Claim::Progress(_)
            | Claim::Agreement(_) => false,
        }
    }

    /// Whether the context may know a name of this origin.
    pub fn may_know(&self, origin: OriginId) -> bool {
        let is_private = self.semantics.model.origins[origin].kind == OriginKind::Private;
        self.semantics.may_know[origin]
            && (!is_private || self.semantics.has_terms() || self.net.learnt.contains(&origin))
    }

    pub(super) fn may_be_of(&self, name: Name, origin: OriginId) -> bool {
        match name {
            Name::Known => self.may_know(origin),
            _ => name.origin().is_none_or(|own| own == origin),
        }
    }

    fn is_among(&self, name: Name, allowed: &[OriginId]) -> bool {
        let all = || self.semantics.model.origins.ids().filter(|&origin| self.may_be_of(name, origin));
        name.origin().map_or_else(|| all().all(|it| allowed.contains(&it)), |origin| allowed.contains(&origin))
    }

    /// What some probes of one action read, wherever that is offered.
    fn values<const N: usize>(&self, probes: [Probe; N]) -> impl Iterator<Item = [Name; N]> {
        let offers = self.net.groups.values().flat_map(|group| &group.offers);
        let offers = offers.filter(move |offer| offer.action == probes[0].action);
        offers.map(move |offer| probes.map(|probe| self.semantics.read(probe.operand, &offer.frame)))
    }

    fn never_gather(&self, crowds: &[Crowd], meter: &mut Meter) -> bool {
        let mut threads: BTreeMap<Key, Vec<Vec<Member>>> = BTreeMap::new();
        for (row, offer) in self.net.groups.iter().flat_map(|(row, it)| it.offers.iter().map(move |offer| (row, offer)))
        {
            for (position, Crowd { members, .. }) in crowds.iter().enumerate() {
                let own = members[members.partition_point(|member| member.0 < offer.action)..].iter();
                for &(_, operand) in own.take_while(|member| member.0 == offer.action) {
                    let key = match operand.map(|operand| self.semantics.read(operand, &offer.frame)) {
                        // It could be any of the other values.
                        Some(Name::Known | Name::Any) => {
                            return self.never_gather(&regardless_of_values(crowds), meter);
                        }
                        Some(name @ Name::Local { copy, .. }) => {
                            Key::Local(row, name, (copy >= FRESH).then_some(offer.thread))
                        }
                        Some(name) if !name.is_representative() => continue,
                        name => Key::Global(name),
                    };
                    let lists = threads.entry(key).or_insert_with(|| crowds.iter().map(|_| Vec::new()).collect());
                    lists[position].push((row, offer.thread));
                }
            }
        }
        threads.into_iter().all(|(key, lists)| {
            let sums: Vec<Sum> = lists.into_iter().zip(crowds).map(|(list, it)| sum(&sorted(list), it.least)).collect();
            match key {
                Key::Local(..) => sums.iter().any(|sum| sum.terms.iter().all(|term| term.1 < sum.least)),
                Key::Global(_) => self.excludes(&sums, meter) || self.excludes_exactly(&sums, meter),
            }
        })
    }
}

/// Asks for at least so many of these threads. A group counts for no more than that, which rules out fractions of one.
fn sum(threads: &[Member], least: u64) -> Sum {
    let least = u32::try_from(least).unwrap_or(u32::MAX);
    let groups = threads.chunk_by(|one, other| one.0 == other.0);
    Sum { terms: groups.map(|group| (group[0].0, least.min(group.len() as u32))).collect(), least }
}

fn regardless_of_values(crowds: &[Crowd]) -> Vec<Crowd> {
    let members = |crowd: &Crowd| sorted(crowd.members.iter().map(|member| (member.0, None)));
    crowds.iter().map(|crowd| Crowd { members: members(crowd), least: crowd.least }).collect()
}

fn is_of_one_copy([one, other]: [Name; 2]) -> bool {
    match (one, other) {
        (Name::Root(_), Name::Root(_)) => true,
        _ if one.age() == Age::Followed => other.age() == Age::Followed,
        _ => !one.is_representative() || one.copy().is_some_and(|copy| other.copy() == Some(copy)),
    }
}
