//! A sparse simplex tableau over the integers, to which constraints can be added at any time.
//!
//! A library solver wants the whole problem at once and gives no proof of infeasibility; both are needed here.

use mobilens_model::{Meter, OutOfBudget};
use num_integer::Integer;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::matrix::ColumnId;

/// All variables are at least 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Variable {
    /// How often a column fires.
    Firings(ColumnId),
    /// By how much a constraint is over-fulfilled.
    Slack(u32),
}

/// `scale * basic = constant + sum of terms`, where `scale > 0` and each variable among the terms is now 0.
#[derive(Clone, Debug)]
struct Line {
    basic: Variable,
    scale: i64,
    constant: i64,
    terms: Terms,
}

type Terms = SmallVec<[(Variable, i64); 6]>;

#[derive(Default)]
pub(super) struct Tableau {
    lines: Vec<Line>,
    line_of: FxHashMap<ColumnId, usize>,
    /// Reduced costs. They only steer the choice of pivots towards few firings, so they need not be exact.
    costs: FxHashMap<Variable, f64>,
}

impl Tableau {
    /// Requires `constant + sum of terms >= 0`. Constraints are numbered in the order of these calls.
    pub fn require(&mut self, constant: i64, terms: &[(ColumnId, i64)], meter: &mut Meter) -> Result<(), OutOfBudget> {
        meter.spend(terms.len() + 1)?;
        let basic = Variable::Slack(self.lines.len() as u32);
        let mut line = Line { basic, scale: 1, constant, terms: Terms::with_capacity(terms.len()) };
        line.terms.extend(terms.iter().map(|&(column, factor)| (Variable::Firings(column), factor)));
        for (column, _) in terms {
            if let Some(&defining) = self.line_of.get(column) {
                line.substitute(&self.lines[defining], meter)?;
            }
        }
        self.lines.push(line);
        Ok(())
    }

    /// Satisfies all constraints by the dual simplex method, or returns multipliers that sum some of them to an
    /// absurdity. A number that outgrows a machine word counts as running out of steps.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<Option<Vec<(u32, i64)>>, OutOfBudget> {
        loop {
            // Looking at a line is much less work than changing one, so four count as a step.
            meter.spend(self.lines.len() / 4 + 1)?;
            let broken = self.lines.iter().enumerate().filter(|(_, line)| line.constant < 0);
            let Some((leaving, line)) = broken.min_by_key(|(_, line)| line.terms.len()) else { return Ok(None) };
            let price = |&(variable, factor): &(Variable, i64)| self.cost(variable) / factor as f64;
            let helpful = line.terms.iter().filter(|term| term.1 > 0);
            match helpful.min_by(|left, right| price(left).total_cmp(&price(right))) {
                Some(&entering) => self.pivot(leaving, entering, meter)?,
                None => return Ok(Some(line.multipliers())),
            }
        }
    }

    /// The columns that fire in the present solution, and how often.
    pub fn firings(&self) -> impl Iterator<Item = (ColumnId, f64)> {
        self.lines.iter().filter(|line| line.constant > 0).filter_map(|line| match line.basic {
            Variable::Firings(column) => Some((column, line.constant as f64 / line.scale as f64)),
            Variable::Slack(_) => None,
        })
    }

    fn cost(&self, variable: Variable) -> f64 {
        self.costs.get(&variable).copied().unwrap_or(match variable {
            // Uneven costs break the ties on which the method could cycle. Knuth's multiplicative hash spreads
            // them between 1 and 1 + 1/16, so that fewer firings still cost less.
            Variable::Firings(ColumnId(column)) => 1.0 + f64::from(column.wrapping_mul(2_654_435_761) >> 20) / 65536.0,
            Variable::Slack(_) => 0.0,
        })
    }

    fn pivot(
        &mut self,
        leaving: usize,
        (entering, factor): (Variable, i64),
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        let old = &mut self.lines[leaving];
        let mut terms = std::mem::take(&mut old.terms);
        terms.retain(|term| term.0 != entering);
        terms.iter_mut().for_each(|term| term.1 = -term.1);
        terms.insert(terms.partition_point(|term| term.0 < old.basic), (old.basic, old.scale));
        let new = Line { basic: entering, scale: factor, constant: -old.constant, terms };

        let left = old.basic;
        if let Variable::Firings(column) = left {
            self.line_of.remove(&column);
        }
        if let Variable::Firings(column) = entering {
            self.line_of.insert(column, leaving);
        }
        meter.spend(new.terms.len())?;
        let price = self.cost(entering) / factor as f64;
        self.costs.insert(left, 0.0);
        for &(variable, factor) in &new.terms {
            let cost = self.cost(variable) + price * factor as f64;
            self.costs.insert(variable, cost.max(0.0));
        }
        for line in &mut self.lines {
            line.substitute(&new, meter)?;
        }
        self.lines[leaving] = new;
        Ok(())
    }
}

impl Line {
    /// Replaces the variable that `defining` defines.
    fn substitute(&mut self, defining: &Line, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let Ok(found) = self.terms.binary_search_by_key(&defining.basic, |term| term.0) else { return Ok(()) };
        meter.spend(self.terms.len() + defining.terms.len())?;
        let factor = self.terms.remove(found).1;
        let common = if defining.scale == 1 { 1 } else { factor.gcd(&defining.scale) };
        let (ours, theirs) = (defining.scale / common, factor / common);
        // Results stay above i64::MIN, so that they can be negated.
        let mix = |own: i64, other: i64| {
            let mixed = i128::from(own) * i128::from(ours) + i128::from(other) * i128::from(theirs);
            i64::try_from(mixed).ok().filter(|&mixed| mixed != i64::MIN).ok_or(OutOfBudget)
        };

        let mut terms = Terms::new();
        let mut others = defining.terms.iter().peekable();
        for &(variable, own) in &self.terms {
            while let Some(&(earlier, other)) = others.next_if(|term| term.0 < variable) {
                terms.push((earlier, mix(0, other)?));
            }
            let mixed = mix(own, others.next_if(|term| term.0 == variable).map_or(0, |term| term.1))?;
            if mixed != 0 {
                terms.push((variable, mixed));
            }
        }
        for &(later, other) in others {
            terms.push((later, mix(0, other)?));
        }
        (self.scale, self.constant, self.terms) = (mix(self.scale, 0)?, mix(self.constant, defining.constant)?, terms);
        self.reduce();
        Ok(())
    }

    fn reduce(&mut self) {
        if self.scale == 1 {
            return;
        }
        let mut common = self.scale.gcd(&self.constant);
        for term in &self.terms {
            if common == 1 {
                return;
            }
            common = common.gcd(&term.1);
        }
        self.scale /= common;
        self.constant /= common;
        self.terms.iter_mut().for_each(|term| term.1 /= common);
    }

    /// The multipliers that prove the constraints unsatisfiable (Farkas's lemma), if no variable can bring this line
    /// up to 0.
    fn multipliers(&self) -> Vec<(u32, i64)> {
        let all = self.terms.iter().map(|&(variable, factor)| (variable, -factor)).chain([(self.basic, self.scale)]);
        all.filter_map(|(variable, multiplier)| match variable {
            Variable::Slack(constraint) => Some((constraint, multiplier)),
            Variable::Firings(_) => None,
        })
        .collect()
    }
}
