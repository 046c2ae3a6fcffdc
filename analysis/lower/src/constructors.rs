//! The constructors of terms, with what the context can take out of each.

use mobilens_model::{Constructor, ConstructorId, Key, Opening, OriginKind};
use mobilens_resolve::Function;

use crate::draft::{Draft, DraftOperand};
use crate::sources::OriginSource;

impl Draft {
    pub fn term(&mut self, function: Function, args: Vec<DraftOperand>) -> DraftOperand {
        let constructor = self.constructor(function, args.len());
        self.terms.intern(constructor, args)
    }

    pub fn constructor(&mut self, function: Function, arity: usize) -> ConstructorId {
        if let Some(&known) = self.terms.constructors.get(&(function, arity)) {
            return known;
        }
        let locked = |under| vec![Opening { gives: 0, key: Some(Key { arg: 1, under }) }];
        let openings = match (function, arity) {
            (Function::Tuple, _) => (0..arity as u32).map(|gives| Opening { gives, key: None }).collect(),
            (Function::Senc, 2) => locked(None),
            (Function::Aenc, 2) => locked(Some(self.constructor(Function::Pk, 1))),
            (Function::Sign, 2) => vec![Opening { gives: 0, key: None }],
            _ => Vec::new(),
        };
        let id = self.model.constructors.next_id();
        let origin = self.site(OriginKind::Term(id), OriginSource::Term(function));
        self.terms.constructors.insert((function, arity), id);
        self.model.constructors.push(Constructor { origin, arity: arity as u32, openings })
    }
}
