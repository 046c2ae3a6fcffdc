//! What holds of every model.

use mobilens_lower::{Options, lower};
use mobilens_model::{Model, Operand, OriginId, Role};
use mobilens_syntax::Calculus;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Lowered, amb, pi};

const PI_SAMPLE: &str = "private door; public net, log;
Desk(ask, v) := ask(r).(r<v> | Desk(ask, v)) + door(w).new t.if w = v then @same Desk(ask, t) else Clerk(ask, w);
Clerk(ask, w) := [w != log]@note log<w, 3>.(Desk(ask, w) + tau.Clerk(ask, ask)) (+) !Stamp(w);
Stamp(s) := new n.net<n, s> | s().0;
new a, k.(Desk(a, k) | !net(x).@asks a<x> | door<k>);
assert secret k; assert count(@note + @asks) <= 2; assert count(@note) <= 1 per ask; assert bounded @asks;
assert origin(@asks, x) in {context, net}; assert same_copy(@note, ask, w); assert race_free a; assert deadlock_free;";

const AMBIENT_SAMPLE: &str = "Go(route, n) := @leg route.(n[out taxi.<in n.route, n>] | (next).Go(next, n))
+ open n.Go(out n, n);
new taxi, town.(@cab taxi[Go(in town.open gate, town) | !(p, q).p.q[]] | !town[gate[<taxi>]]);
assert never taxi inside town; assert origin(@leg, n) in {town}; assert count(@cab) <= 1 per town;";

#[test]
fn every_prefix_and_suffix_of_a_text_lowers() {
    for text in [PI_SAMPLE, AMBIENT_SAMPLE] {
        for calculus in Calculus::ALL {
            for cut in 0..=text.len() {
                check(&Lowered::leniently(calculus, &text[..cut]));
                check(&Lowered::leniently(calculus, &text[cut..]));
            }
        }
    }
}

#[test]
fn harmless_edits_leave_program_and_model_equal() {
    let original = pi(PI_SAMPLE);
    let edited =
        PI_SAMPLE.replace("ask", "query").replace("Clerk", "Z").replace("door", "a0").replace(" | ", "\n/* and */ | ");
    let edited = format!("// A comment.\n{}", edited.replace("door<k>", "(door<k>)").replace("s().0", "s?"));
    assert_eq!(original.resolved.program, pi(&edited).resolved.program);
    assert_eq!(original.systems, pi(&edited).systems);
    assert_ne!(original.system().model, pi(&PI_SAMPLE.replace("r<v>", "v<r>")).system().model);
    assert_eq!(amb(AMBIENT_SAMPLE).systems, amb(&AMBIENT_SAMPLE.replace("taxi", "bus").replace(", ", " ,  ")).systems);
}

#[test]
fn the_option_closes_a_system_as_the_item_does() {
    let open = pi("a<b>");
    assert!(open.system().model.context.is_some());
    assert_eq!(lower(&open.resolved.program, Options { closed: true, budget: None }), pi("closed; a<b>").systems);
}

fn check(lowered: &Lowered) {
    for system in &lowered.systems {
        check_markers(&system.model, lowered.text);
        for (id, action) in system.model.actions.iter() {
            let is_blamed = !system.map.causes_of(id).is_empty();
            let is_root = matches!(system.root, mobilens_resolve::Root::Definition(_));
            assert!(!is_blamed || action.repeats, "{}", lowered.text);
            assert!(is_blamed || is_root || !action.repeats || !system.model.is_own(id), "{}", lowered.text);
            let role = system.model.point_of(id).role;
            assert!(role != Role::Replication || action.contest.is_none(), "{}", lowered.text);
        }
    }
}

/// Each name is made from a marker of its own site, whichever way its thread was launched.
fn check_markers(model: &Model, text: &str) {
    let mut sites = model.points.map(|point| vec![None::<OriginId>; point.slots as usize]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for action in model.actions.values() {
            let frame: Vec<_> =
                sites[action.point].iter().copied().chain(action.fresh.iter().copied().map(Some)).collect();
            for spawn in &action.spawns {
                for (slot, &arg) in sites[spawn.point].iter_mut().zip(&spawn.args) {
                    let Operand::Slot(from) = arg else { continue };
                    let Some(&Some(site)) = frame.get(from as usize) else { continue };
                    changed |= slot.is_none();
                    assert_eq!(*slot.get_or_insert(site), site, "{text}");
                }
            }
        }
    }
    for action in model.actions.values() {
        let frame: Vec<_> = sites[action.point].iter().copied().chain(action.fresh.iter().copied().map(Some)).collect();
        for operand in action.operands() {
            if let Operand::Made { origin, copy } = operand {
                assert_eq!(frame[copy as usize], model.origins[origin].site, "{text}");
            }
        }
    }
}

/// Processes over the names `x` and `y` and the definitions `A` and `B`. In a form, `P` and `Q` stand for smaller ones.
fn process(own_forms: &'static [&'static str]) -> impl Strategy<Value = String> {
    let shared =
        ["P | Q", "P + Q", "P + Q", "P (+) Q", "!P", "new x.P", "new y.P", "if x = y then P else Q", "@l tau.P"];
    let forms = [&shared, own_forms].concat();
    let leaves = prop::sample::select(&["0", "A(x, y)", "A(y, x)", "B(x)", "B(y)"][..]).prop_map(str::to_owned);
    leaves.prop_recursive(5, 24, 2, move |inner| {
        (prop::sample::select(forms.clone()), inner.clone(), inner)
            .prop_map(|(form, p, q)| format!("({})", form.replace('P', &p).replace('Q', &q)))
    })
}

fn file(own_forms: &'static [&'static str]) -> impl Strategy<Value = String> {
    (process(own_forms), process(own_forms), process(own_forms))
        .prop_map(|(a, b, system)| format!("A(x, y) := {a}; B(x) := {b}; {system}; assert same_copy(@l, x, y)"))
}

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn random_pi_files_lower(text in file(&["x<y>.P", "@l y<>.P", "x(y).P", "@l y(x, y).P"])) {
        check(&pi(&text));
    }

    #[test]
    fn random_ambient_files_lower(
        text in file(&["@l x[P]", "in y.P", "@l x.P", "(y).P", "<out x.y>.P", "B(in x.y) + P"])
    ) {
        check(&amb(&text));
    }
}
