//! What an attacker can derive from the terms that it has seen (Dolev and Yao 1983).
//!
//! *Analysis* takes terms apart and *synthesis* builds them. Any term can be a key, so analysis asks synthesis for keys.

use super::state::Value;
use crate::tree::Function;

#[derive(Clone, Default)]
pub struct Knowledge {
    /// All that was seen, and all that analysis gets out of it.
    analysed: Vec<Value>,
}

impl Knowledge {
    pub fn analysed(&self) -> &[Value] {
        &self.analysed
    }

    pub fn learn(&mut self, values: impl IntoIterator<Item = Value>) {
        let mut news: Vec<Value> = values.into_iter().collect();
        while !news.is_empty() {
            for value in news {
                if !self.analysed.contains(&value) {
                    self.analysed.push(value);
                }
            }
            let contents = self.analysed.iter().flat_map(|value| self.contents(value));
            news = contents.filter(|content| !self.analysed.contains(content)).cloned().collect();
        }
    }

    pub fn derives(&self, value: &Value) -> bool {
        synthesises(&self.analysed, value)
    }

    fn contents<'a>(&self, value: &'a Value) -> &'a [Value] {
        let Some((function, args)) = &value.term else { return &[] };
        let is_open = match function {
            Function::Tuple => return args,
            Function::Sign => true,
            Function::Senc => self.derives(&args[1]),
            Function::Aenc => args[1].args_of(Function::Pk).is_some_and(|private| self.derives(&private[0])),
            Function::Pk | Function::Hash => false,
        };
        if is_open { &args[..1] } else { &[] }
    }
}

/// Whether the value can be built from these, with none taken apart.
pub fn synthesises(parts: &[Value], value: &Value) -> bool {
    parts.contains(value) || (value.term.is_some() && value.args().iter().all(|arg| synthesises(parts, arg)))
}

#[test]
fn terms_open_only_with_their_keys() {
    use Function::{Aenc, Hash, Pk, Senc, Sign, Tuple};
    let [secret, key, other] = [1, 2, 3].map(Value::name);
    let of = |function, args: &[&Value]| Value::apply(function, args.iter().copied().cloned().collect());
    let (public, derived) = (of(Pk, &[&key]), of(Hash, &[&of(Tuple, &[&key, &other])]));
    for (seen, is_derived) in [
        (vec![of(Tuple, &[&other, &secret])], true),
        (vec![of(Sign, &[&secret, &key])], true),
        (vec![of(Sign, &[&other, &secret]), of(Hash, &[&secret]), of(Pk, &[&secret])], false),
        (vec![of(Senc, &[&secret, &key]), public.clone()], false),
        (vec![of(Senc, &[&secret, &key]), of(Senc, &[&key, &other]), other.clone()], true),
        (vec![of(Senc, &[&secret, &key]), of(Senc, &[&key, &secret])], false),
        (vec![of(Senc, &[&secret, &derived]), key.clone()], false),
        (vec![of(Senc, &[&secret, &derived]), key.clone(), other.clone()], true),
        (vec![of(Aenc, &[&secret, &public]), public.clone()], false),
        (vec![of(Aenc, &[&secret, &public]), key.clone()], true),
        (vec![of(Aenc, &[&secret, &key]), key.clone()], false),
    ] {
        let mut knowledge = Knowledge::default();
        seen.iter().for_each(|value| knowledge.learn([value.clone()]));
        assert_eq!(knowledge.derives(&secret), is_derived, "{seen:?}");
    }
}
