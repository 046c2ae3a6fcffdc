//! Which names each thread can still make from the markers that it holds.

use mobilens_model::{Claim, Meter, Model, Operand, OriginId, OutOfBudget, PointId, Probe, Role, Table, sorted};
use rustc_hash::FxHashMap;

/// What becomes of the value in one slot, in a thread and in those that it starts.
#[derive(Clone, Default, PartialEq)]
struct Fate {
    /// The origins that are made from it, in order.
    makes: Vec<OriginId>,
    /// Whether it is used as a value itself, so that anything may be made from it.
    is_shown: bool,
}

pub(super) struct Markers {
    fates: Table<PointId, Vec<Fate>>,
    /// For each site, all its origins.
    of_site: Table<OriginId, Vec<OriginId>>,
}

impl Markers {
    pub fn new(model: &Model, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut of_site = model.origins.map(|_| Vec::new());
        model.origins.iter().for_each(|(id, origin)| origin.site.into_iter().for_each(|site| of_site[site].push(id)));
        let mut markers = Self { fates: model.points.map(|it| vec![Fate::default(); it.slots as usize]), of_site };
        let mut givers: FxHashMap<(PointId, usize), Vec<(PointId, usize)>> = FxHashMap::default();
        for action in model.actions.values() {
            let used = action.early_operands().chain(action.learns.iter().copied());
            used.for_each(|operand| markers.note(action.point, operand));
            for (spawn, (position, &arg)) in
                action.spawns.iter().flat_map(|spawn| spawn.args.iter().enumerate().map(move |arg| (spawn, arg)))
            {
                match arg {
                    Operand::Slot(slot) if slot < model.points[action.point].slots => {
                        givers.entry((spawn.point, position)).or_default().push((action.point, slot as usize));
                    }
                    _ => markers.note(action.point, arg),
                }
            }
        }
        for (id, point) in model.points.iter() {
            if let Role::Ambient { identity, name } = point.role {
                [identity, name].into_iter().for_each(|operand| markers.note(id, operand));
            }
        }
        for probe in model.claims.iter().flat_map(probes) {
            markers.note(model.actions[probe.action].point, probe.operand);
        }
        markers.pass_back(&givers, meter).map(|()| markers)
    }

    /// The origins of the names that a slot holds or, if it holds a marker, can be turned into.
    pub fn stands_for<'a>(&'a self, point: Option<PointId>, slot: usize, origin: &'a OriginId) -> &'a [OriginId] {
        match point.map(|point| &self.fates[point][slot]) {
            _ if self.of_site[*origin].is_empty() => std::slice::from_ref(origin),
            Some(Fate { makes, is_shown: false }) => makes,
            _ => &self.of_site[*origin],
        }
    }

    fn note(&mut self, point: PointId, operand: Operand) {
        let Some(fate) = operand.slot().and_then(|slot| self.fates[point].get_mut(slot as usize)) else { return };
        match operand {
            Operand::Made { origin, .. } => {
                fate.makes.binary_search(&origin).unwrap_or_else(|position| {
                    fate.makes.insert(position, origin);
                    position
                });
            }
            _ => fate.is_shown = true,
        }
    }

    fn pass_back(
        &mut self,
        givers: &FxHashMap<(PointId, usize), Vec<(PointId, usize)>>,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let mut pending = sorted(givers.keys().copied());
        while let Some((point, slot)) = pending.pop() {
            let later = self.fates[point][slot].clone();
            for &(giver, position) in givers.get(&(point, slot)).into_iter().flatten() {
                let fate = &mut self.fates[giver][position];
                meter.spend(1 + (fate.makes.len() + later.makes.len()) / 4)?;
                let makes = sorted(fate.makes.iter().chain(&later.makes).copied());
                let joined = Fate { makes, is_shown: fate.is_shown || later.is_shown };
                if std::mem::replace(fate, joined) != *fate {
                    pending.push((giver, position));
                }
            }
        }
        Ok(())
    }
}

fn probes(claim: &Claim) -> Vec<Probe> {
    match claim {
        Claim::CountPer { probes, .. } | Claim::Origin { probes, .. } => probes.clone(),
        Claim::ApartPer(sides) => sides.concat(),
        Claim::SameCopy(pairs) => pairs.concat(),
        _ => Vec::new(),
    }
}
