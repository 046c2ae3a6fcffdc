//! How often things happened in a sweep.

use std::collections::BTreeMap;
use std::sync::Mutex;

use mobilens_prove::Verdict;

#[derive(Default)]
pub struct Counts(Mutex<BTreeMap<String, usize>>);

impl Counts {
    pub fn note(&self, what: &str) {
        *self.0.lock().unwrap().entry(what.to_owned()).or_default() += 1;
    }

    /// Counts it by its first word.
    pub fn note_assertion(&self, text: &str) {
        self.note(text.split([' ', '(']).next().unwrap_or(text));
    }

    /// Counts it, if it is proved, by the kind of its proof.
    pub fn note_proof(&self, verdict: &Verdict, assertion: &str) {
        if let Verdict::Proved(proof) = verdict {
            let proof = format!("{proof:?}");
            self.note(&format!("{}: {assertion}", proof.split([' ', '(']).next().unwrap_or(&proof)));
        }
    }

    pub fn has(&self, what: &str) -> bool {
        self.0.lock().unwrap().contains_key(what)
    }

    pub fn print(&self, title: &str) {
        println!("{title}: {:?}", self.0.lock().unwrap());
    }
}
