//! Abstract offers, and the ways in which they fill the components of a rule.

use mobilens_model::{ActionId, KindId, Meter, Model, OutOfBudget, Rule, RuleId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::frames::read_all;
use super::sketch::{Row, Sketch};
use crate::guide::Guide;

/// A model with a longer rule is given up, because the components of a rule are filled by recursion.
const MOST_COMPONENTS: usize = 256;

pub(super) struct Offer {
    pub action: ActionId,
    pub frame: Row,
    pub params: Row,
    /// Set if only one thread makes the offer, and it cannot play two components. It tells that thread from others.
    pub sole: Option<usize>,
}

impl Offer {
    pub fn new(model: &Model, action: ActionId, frame: Row, sole: Option<usize>) -> Self {
        Self { action, params: read_all(&model.actions[action].params, &frame), frame, sole }
    }
}

/// A rule with offers for its components.
#[derive(Clone)]
pub(super) struct Instance {
    pub rule: RuleId,
    /// The offer that the instance was asked for is this component.
    pub own: usize,
    /// The other components, each with a position in [`Offers::all`].
    pub others: SmallVec<[(usize, usize); 3]>,
    vars: SmallVec<[Option<Sketch>; 5]>,
}

impl Instance {
    /// The values that a component receives.
    pub fn bound(&self, model: &Model, component: usize) -> Row {
        let binds = model.rules[self.rule].components[component].binds.iter();
        binds.map(|&var| self.value(var)).collect()
    }

    pub fn value(&self, var: u32) -> Sketch {
        self.vars[var as usize].unwrap_or(Sketch::Any)
    }

    fn is_filled(&self, component: usize) -> bool {
        component == self.own || self.others.iter().any(|other| other.0 == component)
    }

    /// Returns false if the offer's parameters do not fit.
    fn constrain(&mut self, rule: &Rule, component: usize, offer: &Offer, meet: Meet) -> bool {
        rule.components[component].params.iter().zip(&offer.params).all(|(&var, &shown)| {
            let value = &mut self.vars[var as usize];
            // A term is never compared.
            *value = match *value {
                None => Some(shown),
                Some(earlier) => meet(earlier, shown).filter(|it| !matches!(it, Sketch::Term(_))),
            };
            value.is_some()
        })
    }
}

/// What two parameters that must be equal have in common.
pub(super) type Meet<'a> = &'a dyn Fn(Sketch, Sketch) -> Option<Sketch>;

pub(super) struct Offers<'a> {
    model: &'a Model,
    guide: &'a Guide,
    pub all: Vec<Offer>,
    by_kind: FxHashMap<KindId, Vec<usize>>,
    /// By each parameter that a rule compares. All vague values are listed under [`Sketch::Any`].
    by_param: FxHashMap<(KindId, usize, Sketch), SmallVec<[usize; 2]>>,
}

impl<'a> Offers<'a> {
    pub fn new(model: &'a Model, guide: &'a Guide) -> Self {
        Self { model, guide, all: Vec::new(), by_kind: FxHashMap::default(), by_param: FxHashMap::default() }
    }

    pub fn add(&mut self, offer: Offer) -> usize {
        let (id, kind) = (self.all.len(), self.model.actions[offer.action].kind);
        self.by_kind.entry(kind).or_default().push(id);
        for &position in &self.guide.kinds[kind].compared {
            let value = Some(offer.params[position]).filter(|it| !it.is_vague()).unwrap_or(Sketch::Any);
            self.by_param.entry((kind, position, value)).or_default().push(id);
        }
        self.all.push(offer);
        id
    }

    /// The instances in which `offer` plays one component, and listed offers play the others.
    pub fn instances(&self, offer: &Offer, meet: Meet, meter: &mut Meter) -> Result<Vec<Instance>, OutOfBudget> {
        let mut found = Vec::new();
        for &(id, own) in &self.guide.kinds[self.model.actions[offer.action].kind].components {
            let rule = &self.model.rules[id];
            if rule.components.len() > MOST_COMPONENTS {
                return Err(OutOfBudget);
            }
            let vars = SmallVec::from_elem(None, rule.var_count());
            let mut instance = Instance { rule: id, own, others: SmallVec::new(), vars };
            meter.spend(1)?;
            if instance.constrain(rule, own, offer, meet) {
                self.complete(instance, offer, meet, &mut found, meter)?;
            }
        }
        Ok(found)
    }

    fn complete(
        &self,
        instance: Instance,
        first: &Offer,
        meet: Meet,
        found: &mut Vec<Instance>,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let rule = &self.model.rules[instance.rule];
        let open = (0..rule.components.len()).filter(|&component| !instance.is_filled(component));
        let choices = open.map(|component| (component, self.candidates(&instance, component)));
        let Some((component, candidates)) = choices.min_by_key(|(_, [one, other])| one.len() + other.len()) else {
            found.push(instance);
            return Ok(());
        };
        for &id in candidates.into_iter().flatten() {
            meter.spend(rule.components.len() / 2)?;
            let offer = &self.all[id];
            let mut chosen = instance.others.iter().map(|other| &self.all[other.1]).chain([first]);
            if offer.sole.is_some() && chosen.any(|other| other.sole == offer.sole) {
                continue;
            }
            let mut next = instance.clone();
            next.others.push((component, id));
            if next.constrain(rule, component, offer, meet) {
                self.complete(next, first, meet, found, meter)?;
            }
        }
        Ok(())
    }

    /// Two lists that have all offers which fit a component between them.
    fn candidates(&self, instance: &Instance, component: usize) -> [&[usize]; 2] {
        let component = &self.model.rules[instance.rule].components[component];
        let fixed = self.guide.kinds[component.kind].compared.iter().filter_map(|&position| {
            let value = Some(instance.value(component.params[position])).filter(|it| !it.is_vague())?;
            let listed = |value| self.by_param.get(&(component.kind, position, value)).map_or(&[][..], |list| list);
            Some([listed(value), listed(Sketch::Any)])
        });
        let of_kind = || [self.by_kind.get(&component.kind).map_or(&[][..], |list| list), &[]];
        fixed.min_by_key(|[one, other]| one.len() + other.len()).unwrap_or_else(of_kind)
    }
}
