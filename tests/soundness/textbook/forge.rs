//! Messages that fit their receiver.
//!
//! A message starts as *holes*. The tests and `let`s on one path through the receiver give them a shape, and the attacker
//! then replays or builds each part. This is only a way to guess well: nothing is sent unless it can be derived.

use fastrand::Rng;

use super::Reducer;
use super::knowledge::Knowledge;
use super::state::{Closure, Value};
use crate::tree::{Destructor, Form, Function};

/// Names from here on are holes.
const FIRST_HOLE: u32 = 1 << 31;
/// How many processes of the receiver are looked through.
const LONGEST_PATH: usize = 30;
/// How many ways to make the parts of one shape are tried.
const MOST_TRIES: usize = 40;

/// What each hole is known to be.
#[derive(Clone, Default)]
pub struct Holes(Vec<Option<Value>>);

impl Holes {
    pub fn add(&mut self) -> Value {
        self.0.push(None);
        Value::name(FIRST_HOLE + self.0.len() as u32 - 1)
    }

    pub fn resolve(&self, value: &Value) -> Value {
        match (hole(value), &value.term) {
            (Some(at), _) => self.0[at].as_ref().map_or_else(|| value.clone(), |filling| self.resolve(filling)),
            (_, Some((function, args))) => Value::apply(*function, args.iter().map(|arg| self.resolve(arg)).collect()),
            _ => value.clone(),
        }
    }

    /// If it fails, some holes may have been filled all the same.
    fn unify(&mut self, left: &Value, right: &Value) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (hole(&left), hole(&right)) {
            _ if left == right => true,
            (Some(at), _) => {
                let is_finite = right.subterms().all(|part| *part != left);
                self.0[at] = is_finite.then_some(right);
                is_finite
            }
            (None, Some(_)) => self.unify(&right, &left),
            (None, None) => {
                left.shape().is_some()
                    && left.shape() == right.shape()
                    && left.args().iter().zip(right.args()).all(|(one, other)| self.unify(one, other))
            }
        }
    }

    /// Makes a `let` succeed, and gives the values of its names.
    fn destruct(&mut self, destructor: Option<Destructor>, args: &[Value], names: usize) -> Option<Vec<Value>> {
        let values: Vec<Value> = (0..names).map(|_| self.add()).collect();
        let content = if names == 1 { values[0].clone() } else { Value::apply(Function::Tuple, values.clone()) };
        let (signer, public) = (self.add(), |key: &Value| Value::apply(Function::Pk, vec![key.clone()]));
        let expected = match destructor {
            None => content,
            Some(Destructor::Sdec) => Value::apply(Function::Senc, vec![content, args[1].clone()]),
            Some(Destructor::Adec) => Value::apply(Function::Aenc, vec![content, public(&args[1])]),
            Some(Destructor::CheckSign) if !self.unify(&args[1], &public(&signer)) => return None,
            Some(Destructor::CheckSign | Destructor::GetMessage) => Value::apply(Function::Sign, vec![content, signer]),
        };
        self.unify(&args[0], &expected).then_some(values)
    }
}

fn hole(value: &Value) -> Option<usize> {
    value.name.checked_sub(FIRST_HOLE).map(|at| at as usize)
}

pub struct Forger<'a> {
    pub reducer: &'a Reducer<'a>,
    pub knowledge: &'a Knowledge,
    /// What the attacker likes to send where anything will do.
    pub own: &'a [Value],
    pub rng: &'a mut Rng,
}

impl<'a> Forger<'a> {
    /// Fills the holes of a message, so that the receiver gets as far as it can.
    pub fn forge(&mut self, message: &[Value], receiver: Closure<'a>, holes: Holes) -> Option<Holes> {
        self.shapes(receiver, holes).into_iter().rev().find_map(|shape| {
            let mut holes = self.solve(message, shape, &mut (0..MOST_TRIES))?;
            for at in 0..holes.0.len() {
                holes.0[at].get_or_insert_with(|| self.anything());
            }
            message.iter().all(|value| self.knowledge.derives(&holes.resolve(value))).then_some(holes)
        })
    }

    /// The holes after each condition on a random path.
    fn shapes(&mut self, mut closure: Closure<'a>, mut holes: Holes) -> Vec<Holes> {
        let mut shapes = vec![holes.clone()];
        for _ in 0..LONGEST_PATH {
            let process = closure.process;
            if matches!(process.form, Form::New(_) | Form::Call(..)) {
                closure = self.reducer.enter(&closure);
                continue;
            }
            let live = (0..process.children.len()).filter(|&at| !matches!(process.children[at].form, Form::Nil));
            let live: Vec<usize> = live.collect();
            let Some(&any) = self.rng.choice(&live) else { break };
            let is_conditional = matches!(process.form, Form::Test(..) | Form::Let(..));
            let branch = if is_conditional && self.rng.bool() { live[0] } else { any };
            let bound = match &process.form {
                Form::Test(left, right, equal) if *equal == (branch == 0) => {
                    let [left, right] = [left, right].map(|term| self.reducer.value(&closure, term));
                    holes.unify(&left, &right).then(Vec::new)
                }
                Form::Let(names, destructor, args) if branch == 0 => {
                    holes.destruct(*destructor, &self.reducer.values(&closure, args), names.len())
                }
                _ => Some(process.binds_in(branch).iter().map(|_| holes.add()).collect()),
            };
            let Some(bound) = bound else { break };
            shapes.extend(is_conditional.then(|| holes.clone()));
            closure = closure.child(branch);
            closure.env.extend(process.binds_in(branch).iter().copied().zip(bound));
        }
        shapes
    }

    /// Replays or builds each goal, until only holes are left.
    fn solve(&mut self, goals: &[Value], holes: Holes, tries: &mut std::ops::Range<usize>) -> Option<Holes> {
        let mut goals: Vec<Value> = goals.iter().map(|goal| holes.resolve(goal)).collect();
        goals.retain(|goal| !self.knowledge.derives(goal));
        let Some(at) = goals.iter().position(|goal| hole(goal).is_none()) else { return Some(holes) };
        let goal = goals.swap_remove(at);
        goal.shape()?;
        let replays = self.knowledge.analysed().iter().filter(|known| known.shape() == goal.shape());
        let mut ways: Vec<Option<&Value>> = replays.map(Some).chain([None]).collect();
        self.rng.shuffle(&mut ways);
        ways.into_iter().find_map(|way| {
            tries.next()?;
            let mut holes = holes.clone();
            match way {
                Some(known) => holes.unify(&goal, known).then(|| self.solve(&goals, holes, tries))?,
                None => self.solve(&[goal.args(), &goals].concat(), holes, tries),
            }
        })
    }

    /// Later knowledge is likelier.
    fn anything(&mut self) -> Value {
        let known = self.knowledge.analysed();
        let names: Vec<&Value> = known.iter().filter(|value| value.term.is_none()).collect();
        let from = match self.rng.u32(..3) {
            0 => self.own.iter().collect(),
            1 => names,
            _ => known.iter().collect::<Vec<_>>(),
        };
        from[self.rng.usize(..from.len()).max(self.rng.usize(..from.len()))].clone()
    }
}
