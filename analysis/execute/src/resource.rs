//! Threads and facts seen alike, as what a state is made of and a step can need.

use mobilens_model::PointId;

use crate::fact::{Fact, FactId};
use crate::stamp::StepNumber;
use crate::thread::{Thread, ThreadId};
use crate::value::Value;

#[derive(Clone, Copy, Debug)]
pub enum Resource<'a> {
    Thread(&'a Thread),
    Fact(&'a Fact),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ResourceId {
    Thread(ThreadId),
    Fact(FactId),
}

impl<'a> Resource<'a> {
    pub fn id(self) -> ResourceId {
        match self {
            Resource::Thread(thread) => ResourceId::Thread(thread.id),
            Resource::Fact(fact) => ResourceId::Fact(fact.id),
        }
    }

    pub fn as_thread(self) -> Option<&'a Thread> {
        if let Resource::Thread(thread) = self { Some(thread) } else { None }
    }

    /// The point of a thread. A fact has none.
    pub fn point(self) -> Option<PointId> {
        self.as_thread().map(|thread| thread.point)
    }

    /// A number to start a hash from, which differs between points and is the same for all facts.
    pub fn hash_seed(self) -> u64 {
        self.point().map_or(u32::MAX, |point| point.0).into()
    }

    pub fn slots(self) -> &'a [Value] {
        match self {
            Resource::Thread(thread) => &thread.slots,
            Resource::Fact(fact) => &fact.slots,
        }
    }

    /// The names in its slots, within terms too.
    pub fn names(self) -> impl Iterator<Item = &'a Value> + Clone {
        self.slots().iter().flat_map(Value::names)
    }

    pub fn made_by(self) -> StepNumber {
        match self {
            Resource::Thread(thread) => thread.id.step,
            Resource::Fact(fact) => fact.id.step,
        }
    }

    /// The steps without which it would not be as it is.
    pub fn causes(self) -> impl Iterator<Item = StepNumber> {
        let (moved_by, premises) = match self {
            Resource::Thread(thread) => (&thread.moved_by, &[][..]),
            Resource::Fact(fact) => (&fact.moved_by, &fact.premises[..]),
        };
        moved_by.iter().copied().chain(premises.iter().map(|fact| fact.step)).chain([self.made_by()])
    }
}
