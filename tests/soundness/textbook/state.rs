//! A state as a tree of ambients.

use std::rc::Rc;

use crate::tree::{Function, Move, Name, Process};

/// Values below it are the global names.
pub const FIRST_FRESH: u32 = 1 << 16;

/// A name, a path, which is also an opaque name, or a term.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value {
    pub name: u32,
    pub path: Option<Rc<[(Move, Value)]>>,
    pub term: Option<(Function, Rc<[Value]>)>,
}

impl Value {
    pub fn name(name: u32) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn apply(function: Function, args: Vec<Value>) -> Self {
        Self { term: Some((function, args.into())), ..Self::default() }
    }

    pub fn args_of(&self, function: Function) -> Option<&[Value]> {
        self.term.as_ref().filter(|term| term.0 == function).map(|term| &*term.1)
    }

    pub fn args(&self) -> &[Value] {
        self.term.as_ref().map_or(&[], |term| &term.1)
    }

    /// The function of a term, and how many arguments it has.
    pub fn shape(&self) -> Option<(Function, usize)> {
        self.term.as_ref().map(|term| (term.0, term.1.len()))
    }

    pub fn subterms(&self) -> impl Iterator<Item = &Value> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|value| pending.extend(value.args())))
    }
}

#[derive(Clone)]
pub struct Closure<'a> {
    pub process: &'a Process,
    pub env: Vec<(Name, Value)>,
    /// The copy that it is part of. That outside all replication and recursion is 0.
    pub copy: u32,
}

#[derive(Clone)]
pub struct Thread<'a> {
    /// What is left of a path that comes first.
    pub moves: Vec<(Move, Value)>,
    pub closure: Closure<'a>,
    pub is_replicated: bool,
}

/// An ambient, or the top level.
#[derive(Clone, Default)]
pub struct Room<'a> {
    pub name: u32,
    pub label: Option<u32>,
    pub threads: Vec<Thread<'a>>,
    pub rooms: Vec<Room<'a>>,
}

impl<'a> Closure<'a> {
    pub fn child(&self, at: usize) -> Self {
        Self { process: &self.process.children[at], env: self.env.clone(), copy: self.copy }
    }

    pub fn value(&self, name: Name) -> Value {
        let bound = self.env.iter().find(|entry| entry.0 == name);
        bound.map_or(Value::name(name.number), |entry| entry.1.clone())
    }

    /// A [`Move::Follow`] is left only for a plain name, and no rule applies to it.
    pub fn path(&self, moves: &[(Move, Name)]) -> Vec<(Move, Value)> {
        let spliced = |&(kind, name): &(Move, Name)| match (kind, self.value(name)) {
            (Move::Follow, Value { path: Some(path), .. }) => path.to_vec(),
            step => vec![step],
        };
        moves.iter().flat_map(spliced).collect()
    }
}

impl Room<'_> {
    pub fn with(&self, at: usize, child: Self) -> Self {
        let mut room = self.clone();
        room.rooms[at] = child;
        room
    }

    pub fn absorb(&mut self, other: Self) {
        self.threads.extend(other.threads);
        self.rooms.extend(other.rooms);
    }

    pub fn named(&self, name: u32) -> impl Iterator<Item = usize> {
        (0..self.rooms.len()).filter(move |&at| self.rooms[at].name == name)
    }

    /// Equal only for states that differ in order and in the numbers of their new names.
    pub fn key(&mut self) -> Vec<u32> {
        let (mut key, mut fresh) = (Vec::new(), Vec::new());
        self.write(&mut key);
        for name in key.iter_mut().filter(|name| **name >= FIRST_FRESH) {
            let first_met = fresh.iter().position(|other| other == name).unwrap_or(fresh.len());
            fresh.extend((first_met == fresh.len()).then_some(*name));
            *name = FIRST_FRESH + first_met as u32;
        }
        key
    }

    fn write(&mut self, key: &mut Vec<u32>) {
        self.threads.sort_by_key(|thread| (thread.closure.process.id, thread.moves.len()));
        self.rooms.sort_by_key(|room| room.label);
        key.extend([self.name, self.label.unwrap_or(0), self.threads.len() as u32, self.rooms.len() as u32]);
        for Thread { moves, closure, is_replicated } in &self.threads {
            key.extend([closure.process.id, u32::from(*is_replicated), closure.env.len() as u32]);
            write_path(moves, key);
            closure.env.iter().for_each(|(_, value)| write_value(value, key));
        }
        self.rooms.iter_mut().for_each(|room| room.write(key));
    }
}

fn write_value(value: &Value, key: &mut Vec<u32>) {
    key.push(value.name);
    write_path(value.path.as_deref().unwrap_or_default(), key);
    if let Some((function, args)) = &value.term {
        key.extend([*function as u32, args.len() as u32]);
        args.iter().for_each(|arg| write_value(arg, key));
    }
}

fn write_path(moves: &[(Move, Value)], key: &mut Vec<u32>) {
    key.push(moves.len() as u32);
    for (kind, target) in moves {
        key.push(*kind as u32);
        write_value(target, key);
    }
}
