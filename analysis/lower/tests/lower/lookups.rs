//! From offsets to the program, and between the program and its models.

use mobilens_lower::{ActionSource, Cause, Value};
use mobilens_model::{Claim, OriginKind};
use mobilens_resolve::{Element, Root};
use mobilens_syntax::TextSize;

use crate::{Lowered, amb, pi};

impl Lowered<'_> {
    fn offset(&self, needle: &str) -> TextSize {
        TextSize::of(&self.text[..self.text.find(needle).unwrap()])
    }

    /// The values of the name at the start of `needle`.
    fn values(&self, needle: &str) -> Vec<String> {
        let map = &self.system().map;
        let values = match self.resolved.source.element_at(self.offset(needle)).unwrap().0 {
            Element::Use(name) => map.values_of_use(&self.resolved.program, name),
            Element::Binder(binder) => map.values_of_binder(binder),
            other => panic!("{other:?} is no name"),
        };
        let show = |value| match value {
            Value::Origin(origin) => self.origin(origin),
            Value::Probe(probe) => format!("{} of {}", self.operand(probe.operand), self.action_name(probe.action)),
        };
        values.into_iter().map(show).collect()
    }

    /// The written inputs that cannot be raced over.
    fn servers(&self) -> Vec<String> {
        let system = self.system();
        let is_written = |id| matches!(system.map.action(id), ActionSource::Prefix(_));
        let inputs =
            system.model.actions.iter().filter(|&(id, it)| is_written(id) && system.model.kinds[it.kind].binds > 0);
        inputs.filter(|(_, it)| it.contest.is_none()).map(|(id, _)| self.action_name(id)).collect()
    }
}

#[test]
fn offsets_find_names_and_actions() {
    let lowered = amb("Go := in a; new key.box[@l <key, out b.in c>.Go]");
    let (program, source) = (&lowered.resolved.program, &lowered.resolved.source);
    let element =
        |needle| source.element_at(lowered.offset(needle)).map(|(element, range)| (element, lowered.at(range)));
    assert!(matches!(element("key."), Some((Element::Binder(_), "key"))));
    assert!(matches!(element(", out"), Some((Element::Use(_), "key"))));
    assert!(matches!(element("Go]"), Some((Element::Definition(_), "Go"))));
    assert!(matches!(element("l <"), Some((Element::Label(_), "l"))));
    assert_eq!(element("new"), None);

    let process = |needle| source.process_at(program, lowered.offset(needle)).unwrap();
    assert_eq!(lowered.head(process("<key")), "<key, out b.in c>");
    assert_eq!(lowered.at(source.process_range(process("<key"))), "<key, out b.in c>.Go");
    assert_eq!(lowered.head(process("in c")), "in c");
    assert_eq!(program.parent(process("<key")), Some(process("box")));
}

#[test]
fn parameters_hold_what_their_arguments_hold() {
    let lowered = pi("A(p) := p<>; R(q) := q(z).R(z); new k.A(k) | c(x).(A(x) | R(x))");
    assert_eq!(lowered.values("p)"), ["k", "$0 of c(x)"]);
    assert_eq!(lowered.values("p<>"), ["k of p<>", "$0 of p<>"]);
    assert_eq!(lowered.values("q)"), ["$0 of R"]);
    assert_eq!(lowered.values("z);"), ["$1 of q(z)"]);
}

#[test]
fn an_unfolded_call_feeds_the_parameters_and_received_names_too() {
    let lowered = pi("R(q) := q(z).(R(z) + b<>); R(a) + c<>");
    assert_eq!(lowered.values("q)"), ["a", "$0 of q(z)", "$1 of q(z)"]);
    assert_eq!(lowered.values("z)."), ["$0 of q(z)", "$1 of q(z)"]);
}

#[test]
fn repeating_actions_name_their_causes() {
    let lowered = pi("closed; A := a<>.A; !b().A");
    let system = lowered.system();
    let mut causes = Vec::new();
    for action in system.model.actions.ids() {
        causes.extend(system.map.causes_of(action).iter().map(|&cause| match cause {
            Cause::Replication(bang) => format!("{}: {}", lowered.action_name(action), lowered.head(bang)),
            Cause::Call { launched_by, recursive, .. } => {
                format!(
                    "{}: after {}, {recursive}",
                    lowered.action_name(action),
                    lowered.action_name(launched_by.unwrap())
                )
            }
        }));
    }
    assert_eq!(causes, ["b(): !", "A: after b(), false", "A: after a<>, true"]);
}

#[test]
fn servers_come_back_unchanged_on_every_branch() {
    let servers = |definitions: &str| pi(&format!("{definitions}; S(a, b)")).servers();
    for serving in [
        "S(c, d) := !c(x).d(y)",
        "S(c, d) := c(x).d(y).S(c, d)",
        "S(c, d) := new n.c(x).(x<n> | S(c, d))",
        "S(c, d) := c(x).if x = d then S(c, d) else (x<>.S(c, d) (+) S(c, d))",
        "S(c, d) := c(x).T(d, x, c); T(p, q, r) := q<>.S(r, p)",
        "S(c, d) := c(x).S(c, d) + d(y).S(c, y)",
    ] {
        assert_eq!(servers(serving), ["c(x)"], "{serving}");
    }
    for racing in [
        "S(c, d) := c(x).S(d, c)",
        "S(c, d) := c(d).S(c, d)",
        "S(c, d) := c(x).new d.S(c, d)",
        "S(c, d) := c(x).[x = d]S(c, d)",
        "S(c, d) := c(x).(x<>.S(c, d) + d<>)",
        "S(c, d) := tau.c(x).S(c, d)",
        "S(c, d) := c(x).T(c, d); T(p, q) := p<>.T(p, q) + q<>.S(p, q)",
        "S(c, d) := !new n.(c(x) | n<>)",
    ] {
        assert_eq!(servers(racing), [""; 0], "{racing}");
    }
}

#[test]
fn without_a_system_each_uncalled_group_is_one() {
    let lowered = pi("Helper := h<>; Ping(p) := p<>.Pong(p); Pong(p) := p().Ping(p); Main := Helper");
    let name = |root| match root {
        Root::Definition(definition) => lowered.resolved.source.definition_name(definition),
        Root::System(_) => "the system",
    };
    assert_eq!(lowered.systems.iter().map(|system| name(system.root)).collect::<Vec<_>>(), ["Ping", "Main"]);
    let kinds = lowered.systems[0].model.origins.values().map(|origin| origin.kind).collect::<Vec<_>>();
    assert_eq!(kinds, [OriginKind::Public, OriginKind::Public, OriginKind::Context]);
}

#[test]
fn claims_cover_every_expansion_and_spelling() {
    let lowered = pi("A := new s.@l a<s>; Never := @dead b<>; A | A | new s.b<s>;
        assert secret s; assert secret nothing; assert count(@l + @l) <= 1; assert bounded @dead;
        assert origin(@l, s) in {b, context}");
    let system = lowered.system();
    let indices: Vec<_> = lowered.resolved.program.assertions.ids().map(|id| system.map.claim_of(id)).collect();
    assert_eq!(indices, [Some(0), None, Some(1), Some(2), Some(3)]);
    let [
        Claim::Secret(secrets),
        Claim::Count { actions, most: 1 },
        Claim::Bounded(dead),
        Claim::Origin { probes, allowed },
    ] = &system.model.claims[..]
    else {
        panic!("{:?}", system.model.claims);
    };
    assert_eq!((secrets.len(), actions.len(), dead.len()), (3, 2, 0));
    assert_eq!(probes.iter().map(|probe| lowered.operand(probe.operand)).collect::<Vec<_>>(), ["s", "s'"]);
    assert_eq!(allowed.iter().map(|&origin| lowered.origin(origin)).collect::<Vec<_>>(), ["b", "ContextName"]);
}

#[test]
fn only_the_systems_own_lengths_can_mismatch() {
    let lowered = pi("a<b> | a(x) | a(x, y)");
    let model = &lowered.system().model;
    let lengths = |&(output, input)| (model.kinds[output].params - 1, model.kinds[input].binds);
    assert_eq!(model.mismatches.iter().map(lengths).collect::<Vec<_>>(), [(1, 2)]);
}
