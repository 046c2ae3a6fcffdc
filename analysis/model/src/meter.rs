//! Counts the steps of an analysis. Steps, unlike seconds, give the same answer on every machine.

/// The steps are used up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfBudget;

/// Counts steps down, and lets the caller cancel.
pub struct Meter<'a> {
    left: u64,
    until_interrupt: u64,
    interrupt: &'a dyn Fn(),
}

/// Any value gives the same results. This one makes the call rare, and still lets a cancelled analysis end at once.
const STEPS_BETWEEN_INTERRUPTS: u64 = 4096;

impl<'a> Meter<'a> {
    pub fn new(steps: u64, interrupt: &'a dyn Fn()) -> Self {
        interrupt();
        Self { left: steps, until_interrupt: STEPS_BETWEEN_INTERRUPTS, interrupt }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), OutOfBudget> {
        let steps = steps as u64;
        self.until_interrupt = self.until_interrupt.saturating_sub(steps);
        if self.until_interrupt == 0 {
            self.until_interrupt = STEPS_BETWEEN_INTERRUPTS;
            (self.interrupt)();
        }
        let enough = steps <= self.left;
        self.left = self.left.saturating_sub(steps);
        if enough { Ok(()) } else { Err(OutOfBudget) }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    /// Runs one task on half of what is left, so that a hopeless task cannot starve those after it. Half
    /// needs no count of the tasks to come, and what the task does not use is given back.
    pub fn with_half<T>(&mut self, task: impl FnOnce(&mut Meter<'a>) -> T) -> T {
        self.with_at_most(self.left / 2, task)
    }

    /// Runs one task on no more than so many of the steps.
    pub fn with_at_most<T>(&mut self, steps: u64, task: impl FnOnce(&mut Meter<'a>) -> T) -> T {
        let share = steps.min(self.left);
        let mut own = self.separate(share);
        let result = task(&mut own);
        self.left -= share - own.left;
        result
    }

    /// A meter whose steps are not taken from this one.
    pub fn separate(&self, steps: u64) -> Meter<'a> {
        Meter::new(steps, self.interrupt)
    }
}
