//! How often things happened in a sweep.

use std::collections::BTreeMap;
use std::sync::Mutex;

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

    pub fn has(&self, what: &str) -> bool {
        self.0.lock().unwrap().contains_key(what)
    }

    pub fn print(&self, title: &str) {
        println!("{title}: {:?}", self.0.lock().unwrap());
    }
}
