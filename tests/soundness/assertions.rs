//! Assertions that only just hold, or only just fail, on the runs that were seen.

use std::collections::BTreeSet;

use fastrand::Rng;
use mobilens_execute::{Event, Stamp};
use mobilens_model::{ActionId, Claim, Model, OriginId, OriginKind, Probe};
use rustc_hash::FxHashMap;

use crate::case::Lowered;
use crate::explore::Runs;
use crate::oracle;
use crate::tree::{Binding, Form, Name, Process, Spec, joined};

/// How many assertions of one kind a model gets, at most, before each is paired with a false one.
fn of_a_kind(spec: &Spec) -> usize {
    if spec.is_designed { 4 } else { 2 }
}

pub struct Assertion {
    pub text: String,
    /// The row of the precision table, or `None` if it says too little to count there.
    pub kind: Option<&'static str>,
}

/// An assertion that changes what a state holds, with any bound still open.
pub enum Draft {
    Origin(u32, Name),
    Per(Vec<u32>, Name),
    Apart([u32; 2], Name),
    SameCopy(u32, Name, Name),
    /// It may be about one end alone.
    Agreement {
        is_injective: bool,
        end: Option<u32>,
    },
}

impl Draft {
    pub fn text(&self) -> String {
        match self {
            Draft::Origin(label, name) => format!("origin(@l{label}, {name}) in {{context}}"),
            Draft::Per(labels, name) => format!("{} <= 0 per {name}", count_of(labels)),
            Draft::Apart([one, other], name) => format!("never @l{one} with @l{other} per {name}"),
            Draft::SameCopy(label, left, right) => format!("same_copy(@l{label}, {left}, {right})"),
            Draft::Agreement { is_injective, end } => {
                let label = joined(end.map(|label| format!(" @l{label}")), "");
                format!("{}agreement{label}", if *is_injective { "injective " } else { "" })
            }
        }
    }
}

fn count_of(labels: &[u32]) -> String {
    format!("count({})", joined(labels.iter().map(|label| format!("@l{label}")), " + "))
}

/// A labelled process and what surrounds it.
#[derive(Clone, Default)]
struct Site {
    label: u32,
    /// The names bound around it, outermost first.
    scope: Vec<Name>,
    /// The nearest action or ambient around it.
    parent: Option<u32>,
    /// Whether it is in a replication or a definition.
    may_repeat: bool,
}

fn sites(spec: &Spec) -> Vec<Site> {
    let in_definition = |params: &[Name]| Site { scope: params.to_vec(), may_repeat: true, ..Site::default() };
    let mut pending: Vec<(&Process, Site)> =
        spec.definitions.iter().map(|it| (&it.body, in_definition(&it.params))).collect();
    pending.push((&spec.system, Site::default()));
    let mut sites = Vec::new();
    while let Some((process, mut site)) = pending.pop() {
        if process.has_label() {
            sites.push(Site { label: process.id, ..site.clone() });
            site.parent = Some(process.id);
        }
        site.may_repeat |= matches!(process.form, Form::Replication | Form::Rule(..));
        let within = |at| Site { scope: [&site.scope, process.binds_in(at)].concat(), ..site.clone() };
        pending.extend(process.children.iter().enumerate().map(|(at, child)| (child, within(at))));
    }
    sites
}

pub fn draft(spec: &Spec, seed: u64) -> Vec<Draft> {
    let (sites, of_a_kind, mut rng) = (sites(spec), of_a_kind(spec), Rng::with_seed(seed));
    let named: Vec<(&Site, Name)> =
        sites.iter().flat_map(|site| site.scope.iter().map(move |&name| (site, name))).collect();
    let variables = || named.iter().filter(|(_, name)| name.binding == Binding::Variable);

    let mut drafts = Vec::new();
    for &(site, name) in rng.choose_multiple(variables(), of_a_kind) {
        drafts.push(Draft::Origin(site.label, name));
    }
    for &(site, name) in rng.choose_multiple(variables().filter(|(site, _)| site.scope.len() > 1), of_a_kind) {
        let others: Vec<Name> = site.scope.iter().rev().copied().filter(|&other| other != name).take(2).collect();
        drafts.extend(rng.choice(others).map(|other| Draft::SameCopy(site.label, name, other)));
    }
    for &(_, name) in rng.choose_multiple(named.iter().filter(|(site, _)| site.may_repeat), of_a_kind) {
        let (labels, amount) = (named.iter().filter(|it| it.1 == name).map(|it| it.0.label), rng.usize(1..=3));
        drafts.push(Draft::Per(rng.choose_multiple(labels, amount), name));
    }
    let ends = spec.processes().filter(|process| matches!(process.form, Form::End(_)));
    if let Some(end) = rng.choice(ends.map(|process| process.id).collect::<Vec<_>>()) {
        let [plain, injective] = [(); 2].map(|()| (rng.u32(..3) == 0).then_some(end));
        drafts.push(Draft::Agreement { is_injective: false, end: plain });
        drafts.extend((rng.u32(..3) > 0).then_some(Draft::Agreement { is_injective: true, end: injective }));
    }
    for &(site, name) in rng.choose_multiple(named.iter().filter(|(site, _)| site.may_repeat), of_a_kind / 2) {
        let others: Vec<u32> = named.iter().filter(|it| it.1 == name).map(|it| it.0.label).collect();
        drafts.extend(rng.choice(others).map(|other| Draft::Apart([site.label, other], name)));
    }
    drafts
}

/// `lowered` has the drafts as its claims. The result names the same variables at the same labels.
pub fn sharpen(spec: &Spec, drafts: &[Draft], lowered: &Lowered, runs: &Runs, seed: u64) -> Vec<Assertion> {
    let (rng, of_a_kind) = (Rng::with_seed(seed), of_a_kind(spec));
    let mut writer = Writer { lowered, model: lowered.model(), runs, rng, of_a_kind, written: Vec::new() };
    drafts.iter().zip(&lowered.model().claims).for_each(|(draft, claim)| writer.about_variables(draft, claim));
    writer.about_labels(&sites(spec));
    writer.about_names(spec);
    writer.write("deadlock_free".to_owned(), Some("deadlock_free"));
    writer.written
}

struct Writer<'a> {
    lowered: &'a Lowered,
    model: &'a Model,
    runs: &'a Runs,
    rng: Rng,
    of_a_kind: usize,
    written: Vec<Assertion>,
}

impl<'a> Writer<'a> {
    fn write(&mut self, text: String, kind: Option<&'static str>) {
        if self.written.iter().all(|other| other.text != text) {
            self.written.push(Assertion { text, kind });
        }
    }

    fn some<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        self.rng.choose_multiple(items, self.of_a_kind)
    }

    fn most(&self, actions: &[ActionId]) -> u64 {
        self.runs.states().map(|state| oracle::count(self.model, state, actions)).max().unwrap_or(0)
    }

    fn about_variables(&mut self, draft: &Draft, claim: &Claim) {
        let (model, runs) = (self.model, self.runs);
        let held =
            |probes: &[Probe]| runs.states().flat_map(|state| oracle::values(model, state, probes)).collect::<Vec<_>>();
        match (draft, claim) {
            (Draft::Origin(label, name), Claim::Origin { probes, .. }) => {
                let mut seen = self.spellings(held(probes).iter().map(|value| value.origin));
                if seen.is_empty() {
                    self.write(draft.text(), None);
                }
                self.rng.shuffle(&mut seen);
                for allowed in [&seen[..], seen.get(1..).unwrap_or_default()].into_iter().filter(|it| !it.is_empty()) {
                    self.write(format!("origin(@l{label}, {name}) in {{{}}}", allowed.join(", ")), Some("origin"));
                }
            }
            (Draft::Per(labels, name), Claim::CountPer { probes, .. }) => {
                let most = runs.states().map(|state| oracle::count_per_value(model, state, probes)).max().unwrap_or(0);
                let in_all = self.most(&probes.iter().map(|probe| probe.action).collect::<Vec<_>>());
                for bound in most.saturating_sub(1)..=most {
                    self.write(
                        format!("{} <= {bound} per {name}", count_of(labels)),
                        (most < in_all).then_some("count per"),
                    );
                }
            }
            (_, Claim::SameCopy(pairs)) => {
                let has_copies = held(pairs.as_flattened()).iter().any(|value| value.copy != Stamp::ROOT);
                self.write(draft.text(), has_copies.then_some("same_copy"));
            }
            (_, Claim::ApartPer(sides)) => {
                let anywhere = Claim::Apart(sides.each_ref().map(|side| side.iter().map(|it| it.action).collect()));
                self.write(draft.text(), oracle::is_broken(model, &anywhere, runs).then_some("never with per"));
            }
            (_, Claim::Agreement(_)) => self.write(draft.text(), Some("agreement")),
            _ => unreachable!("claims are in the order of their drafts"),
        }
    }

    fn spellings(&self, origins: impl Iterator<Item = OriginId>) -> Vec<&'a str> {
        let of_context = |origin| (self.model.origins[origin].kind == OriginKind::Context).then_some("context");
        let spellings = origins.filter_map(|origin| self.lowered.spelling(origin).or(of_context(origin)));
        spellings.collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn about_labels(&mut self, sites: &[Site]) {
        let labels: FxHashMap<ActionId, u32> = self.lowered.labels();
        let offers = self.runs.states().flat_map(|state| state.threads()).flat_map(|thread| thread.offers(self.model));
        let seen: BTreeSet<u32> = offers.filter_map(|action| labels.get(&action).copied()).collect();
        let (live, dead): (Vec<&Site>, Vec<&Site>) = sites.iter().partition(|site| seen.contains(&site.label));

        let first_dead = dead.iter().filter(|site| site.parent.is_some_and(|parent| seen.contains(&parent)));
        for site in self.some(first_dead).into_iter().chain(self.rng.choice(&live)) {
            self.write(format!("unreachable @l{}", site.label), Some("unreachable"));
        }
        if let Some(site) = self.some(live.iter().filter(|site| site.may_repeat)).first() {
            self.write(format!("bounded @l{}", site.label), Some("bounded"));
        }
        for _ in 0..self.of_a_kind {
            let amount = self.rng.usize(1..=3);
            let chosen = self.rng.choose_multiple(&live, amount);
            let summed: Vec<u32> = chosen.iter().map(|site| site.label).collect();
            let actions: Vec<ActionId> = labels.iter().filter(|it| summed.contains(it.1)).map(|it| *it.0).collect();
            let most = self.most(&actions);
            // Actions that are written once and never repeat cannot outnumber their labels.
            let is_telling = most < summed.len() as u64 || chosen.iter().any(|site| site.may_repeat);
            for bound in (most.saturating_sub(1)..=most).filter(|_| most > 0) {
                self.write(format!("{} <= {bound}", count_of(&summed)), is_telling.then_some("count"));
            }
        }
        for _ in 0..self.of_a_kind / 2 {
            let [Some(one), Some(other)] = [(); 2].map(|()| self.rng.choice(&live)) else { break };
            let is_telling = one.label != other.label || one.may_repeat;
            self.write(format!("never @l{} with @l{}", one.label, other.label), is_telling.then_some("never with"));
        }
    }

    fn about_names(&mut self, spec: &Spec) {
        let (model, runs) = (self.model, self.runs);
        let restricted = spec.globals.iter().chain(spec.processes().flat_map(Process::binds));
        let restricted = restricted.filter(|name| matches!(name.binding, Binding::Private | Binding::Restricted));
        let passed =
            restricted.filter(|&&name| !spec.is_closed && spec.processes().any(|process| process.passes(name)));
        for name in self.some(passed) {
            self.write(format!("secret {name}"), Some("secret"));
        }

        let mut contested = Vec::new();
        for event in &runs.events {
            for played in event.components.iter().filter(|played| model.actions[played.action].contest.is_some()) {
                let ambient = event.ambients.iter().find(|ambient| ambient.0 == played.params[0]);
                contested.push(ambient.map_or(played.params[0].clone(), |ambient| ambient.1.clone()).origin);
            }
        }
        for name in self.some(self.names(contested.into_iter())) {
            self.write(format!("race_free {name}"), Some("race_free"));
        }

        let names_in = |event: &'a Event| event.ambients.iter().map(|ambient| ambient.1.origin);
        let active = self.names(runs.events.iter().flat_map(names_in));
        for (inner, outer) in self.some(active.iter().flat_map(|inner| active.iter().map(move |outer| (inner, outer))))
        {
            self.write(format!("never {inner} inside {outer}"), Some("never"));
        }
    }

    fn names(&self, origins: impl Iterator<Item = OriginId>) -> Vec<&'a str> {
        self.spellings(origins).into_iter().filter(|spelling| !["context", ""].contains(spelling)).collect()
    }
}
