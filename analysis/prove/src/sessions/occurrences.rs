//! All that happens in the net of groups, as a lemma for later passes of flow.

use mobilens_model::Role;

use super::name::Name;
use super::reading::Sessions;
use crate::flow::lemmas::{Label, Occurrences};

impl Sessions<'_> {
    pub fn occurrences(&self) -> Occurrences {
        let (net, mut all) = (&self.net, Occurrences::default());
        let mut note = |label: Label, lists: [&[Name]; 2]| {
            all.entry(label).or_default().insert(lists.into_iter().flatten().map(|name| name.origin()).collect());
        };
        for offer in net.groups.values().flat_map(|group| &group.offers) {
            note(Label::Offer(offer.action), [&offer.frame, &[]]);
        }
        for (step, rule) in net.steps.iter().filter_map(|step| Some((step, step.rule?))) {
            for (component, offer) in step.actors.iter().map(|&actor| net.offer(step, actor)).enumerate() {
                note(Label::Firing(offer.action, rule, component), [&offer.frame, &step.vars]);
            }
        }
        // Records are not kept in groups, so nothing is known of them.
        let model = self.semantics.model;
        let records = model.actions.ids().filter(|&action| model.point_of(action).role == Role::Record);
        for action in net.hidden.iter().copied().chain(records) {
            let rule = self.semantics.lone_rules[model.actions[action].kind];
            let labels = rule.map(|rule| Label::Firing(action, rule, 0)).into_iter().chain([Label::Offer(action)]);
            labels.for_each(|label| note(label, [&[], &[]]));
        }
        all
    }
}
