//! Names, terms and their destructors.

use std::rc::Rc;

use super::Reducer;
use super::state::{Closure, FIRST_FRESH, Value};
use crate::tree::{Destructor, Function, Move, Name, Term};

impl Reducer<'_> {
    pub(super) fn values(&self, closure: &Closure, terms: &[Term]) -> Vec<Value> {
        terms.iter().map(|term| self.value(closure, term)).collect()
    }

    pub(super) fn value(&self, closure: &Closure, term: &Term) -> Value {
        match term {
            Term::Apply(function, args) => Value::apply(*function, self.values(closure, args)),
            &Term::Name(name) => closure.value(name),
            Term::Path(moves) => self.new_value(Some(closure.path(moves).into())),
        }
    }

    pub(super) fn new_value(&self, path: Option<Rc<[(Move, Value)]>>) -> Value {
        Value { path, ..self.make(None, self.new_copy()) }
    }

    pub(super) fn make(&self, binder: Option<Name>, copy: u32) -> Value {
        let mut makers = self.makers.borrow_mut();
        makers.push((binder, copy));
        Value::name(FIRST_FRESH + makers.len() as u32 - 1)
    }

    pub(super) fn new_copy(&self) -> u32 {
        self.copies.set(self.copies.get() + 1);
        self.copies.get()
    }

    /// The binder that made a name, unless the attacker did, and the copy.
    pub(super) fn maker(&self, value: &Value) -> (Option<Name>, u32) {
        match value.name.checked_sub(FIRST_FRESH) {
            Some(nth) => self.makers.borrow()[nth as usize],
            None => (self.spec.globals.iter().copied().find(|global| global.number == value.name), 0),
        }
    }

    pub(super) fn binder(&self, value: &Value) -> Option<Name> {
        self.maker(value).0
    }
}

/// The values for a `let` of so many names, unless it fails.
pub fn destruct(destructor: Option<Destructor>, args: &[Value], names: usize) -> Option<Vec<Value>> {
    let public = |key: &Value| Value::apply(Function::Pk, vec![key.clone()]);
    let result = match destructor {
        None => args,
        Some(Destructor::Sdec) => args[0].args_of(Function::Senc).filter(|it| it[1] == args[1])?,
        Some(Destructor::Adec) => args[0].args_of(Function::Aenc).filter(|it| it[1] == public(&args[1]))?,
        Some(Destructor::CheckSign) => args[0].args_of(Function::Sign).filter(|it| public(&it[1]) == args[1])?,
        Some(Destructor::GetMessage) => args[0].args_of(Function::Sign)?,
    };
    let values = if names == 1 { &result[..1] } else { result[0].args_of(Function::Tuple)? };
    (values.len() == names).then(|| values.to_vec())
}
