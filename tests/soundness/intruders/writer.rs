//! Writes the processes of a context, with numbers that no system has.

use crate::textbook::FIRST_OF_CONTEXT;
use crate::tree::{Binding, Form, Name, Process, Spec};

/// Nobody ever sends on it.
const SILENT: Name = Name { binding: Binding::Public, number: FIRST_OF_CONTEXT, sort: 0 };

#[derive(Default)]
pub struct Writer {
    used: u32,
}

impl Writer {
    /// A variable, or a free name that the system does not mention.
    pub fn name(&mut self, binding: Binding) -> Name {
        Name { binding, number: self.number(), sort: 0 }
    }

    pub fn node(&mut self, form: Form, children: Vec<Process>) -> Process {
        Process { id: self.number(), form, children }
    }

    /// The form, and then nothing.
    pub fn leaf(&mut self, form: Form) -> Process {
        let nil = self.node(Form::Nil, Vec::new());
        self.node(form, vec![nil])
    }

    /// A thread that never acts. It keeps what has been received in sight.
    pub fn idle(&mut self) -> Process {
        self.leaf(blocked())
    }

    fn number(&mut self) -> u32 {
        self.used += 1;
        FIRST_OF_CONTEXT + self.used
    }
}

pub fn blocked() -> Form {
    Form::Receive(Some(SILENT), Vec::new())
}

pub fn beside(spec: &Spec, context: &Process) -> Spec {
    let mut together = spec.clone();
    let children = vec![spec.system.clone(), context.clone()];
    together.system = Process { id: FIRST_OF_CONTEXT, form: Form::Parallel, children };
    together
}
