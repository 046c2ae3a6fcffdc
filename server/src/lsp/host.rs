//! The analysis host, and which version of each open file it has.

use std::collections::HashMap;
use std::sync::Arc;

use mobilens_ide::{Analysis, AnalysisHost, FileId, Options};

use super::document::Document;
use crate::workspace::size_limit::MAX_SIZE;

#[derive(Default)]
pub struct Host {
    analysis: AnalysisHost,
    loaded: HashMap<FileId, Arc<Document>>,
}

impl Host {
    /// Gives nothing unless the host has this very version.
    pub fn snapshot(&self, document: &Arc<Document>) -> Option<Analysis> {
        self.has(document).then(|| self.analysis.analysis())
    }

    /// Loads these files and forgets all others. A change cancels the running queries and waits for them.
    ///
    /// Every file waits for the host, so nothing here may wait for the disk. A version whose imports are not yet read
    /// is left for a later call.
    pub fn catch_up(&mut self, open: &[Arc<Document>]) {
        let open: HashMap<_, _> = open.iter().map(|document| (document.id, document)).collect();
        for (&id, &document) in &open {
            if !self.has(document)
                && let Some(imports) = document.known_imports()
            {
                let text = if document.text.len() > MAX_SIZE { "".into() } else { document.text.clone() };
                let options = Options { reasons: false, ..document.settings.options };
                self.analysis.set_file_with_imports(id, text, document.calculus, options, imports);
                self.loaded.insert(id, document.clone());
            }
        }
        for (closed, _) in self.loaded.extract_if(|id, _| !open.contains_key(id)) {
            self.analysis.remove_file(closed);
        }
    }

    fn has(&self, document: &Arc<Document>) -> bool {
        self.loaded.get(&document.id).is_some_and(|loaded| Arc::ptr_eq(loaded, document))
    }
}
