//! Protocols with any number of sessions, which only a relation between copies can prove.

use mobilens_syntax::Calculus;

use super::party::Party;
use super::script::{Script, Step};
use super::{CHANNEL, DATA, KEY, Spi, services};
use crate::calculus::Flavour;
use crate::generate::{Generator, terms, with};
use crate::tree::Binding::{Private, Variable};
use crate::tree::{Binding, Definition, Form, Function, Name, Process, Sort, Spec, Term};

pub struct Sessions;

impl Flavour for Sessions {
    fn calculus(&self) -> Calculus {
        Calculus::Spi
    }

    fn name(&self) -> &'static str {
        "spi-sessions"
    }

    fn sorts(&self, binding: Binding) -> &'static [Sort] {
        Spi.sorts(binding)
    }

    fn channel(&self, g: &mut Generator, scope: &[Name]) -> Option<Name> {
        Spi.channel(g, scope)
    }

    fn term(&self, g: &mut Generator, scope: &[Name], sort: Sort) -> Term {
        Spi.term(g, scope, sort)
    }

    fn basic(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        Spi.basic(g, scope, size)
    }

    fn meeting(&self, g: &mut Generator, scope: &[Name], size: usize) -> Process {
        Spi.meeting(g, scope, size)
    }

    fn pattern(&self, g: &mut Generator, scope: &[Name]) -> Process {
        g.process(scope, 2)
    }

    /// The roles need globals and definitions of their own. They mostly replace the random system.
    fn finish(&self, g: &mut Generator, spec: &mut Spec) {
        let net = spec.globals[0];
        let (roles, keys) = if g.chance(2) { narration(g, net) } else { services::roles(g, net) };
        spec.globals.extend(keys);
        let mut children = Vec::new();
        if g.chance(10) {
            children.push(spec.system.clone());
        } else {
            spec.definitions.clear();
        }
        children.extend(roles.iter().map(|steps| repeated(g, spec, steps)));
        spec.system = g.parallel(children);
        spec.is_closed = g.chance(10);
    }
}

/// Mostly replicated. A recursive role hands one of its names to its next round, which publishes it or drops it.
fn repeated(g: &mut Generator, spec: &mut Spec, steps: &[Step]) -> Process {
    let (net, scope) = (spec.globals[0], spec.globals.clone());
    if !g.chance(4) {
        let process = Script { net, last: &|g, _| g.nil(), twists: 2 }.process(g, &scope, steps);
        return if g.chance(6) { process } else { g.replication(process) };
    }
    let (definition, param) = (spec.definitions.len(), g.name(Variable, DATA));
    let again = |g: &mut Generator, scope: &[Name]| {
        let form = Form::Call(definition, terms(&[g.recent(scope)]));
        g.node(form, Vec::new())
    };
    let first = Step::Do(if g.chance(3) { Form::Send(Some(net), terms(&[param])) } else { Form::Tau });
    let script = Script { net, last: &again, twists: 1 };
    let body = script.process(g, &with(&scope, &[param]), &[&[first], steps].concat());
    spec.definitions.push(Definition { params: vec![param], body });
    again(g, &[net])
}

/// Two parties with challenges and derived keys, and a third that publishes their public keys.
fn narration(g: &mut Generator, net: Name) -> (Vec<Vec<Step>>, Vec<Name>) {
    let [shared, first, second, line] = [KEY, KEY, KEY, CHANNEL].map(|sort| g.name(Private, sort));
    let public = |key| Term::Apply(Function::Pk, terms(&[key]));
    let [mut sender, mut receiver] = [(first, second), (second, first)].map(|(own, peer)| {
        let mut party = Party::new(&[], terms(&[net, shared, own]).into_iter().chain([public(peer)]).collect());
        if g.chance(5) {
            party.take_on_trust(g, net, public(peer));
        }
        party
    });
    for left in (0..g.one_of(&[1, 2, 2, 2, 3])).rev() {
        let message = if g.chance(4) { sender.compose(g) } else { sender.answer(g, &receiver, shared) };
        let channel = if g.chance(8) { line } else { net };
        sender.tell(g, &mut receiver, channel, &message, left == 0);
        if g.chance(6) {
            receiver.refuse(g);
        }
        std::mem::swap(&mut sender, &mut receiver);
    }
    let mut roles = Vec::from([sender, receiver].map(|party| party.into_steps(g).into_iter().map(Step::Do).collect()));
    roles.push(vec![Step::Post(net, vec![Term::Apply(Function::Tuple, vec![public(first), public(second)])])]);
    (roles, vec![shared, first, second, line])
}
