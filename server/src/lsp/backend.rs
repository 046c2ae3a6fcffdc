//! The state of the server, which all handlers share.

use std::sync::atomic::AtomicU32;
use std::sync::{Arc, OnceLock};

use mobilens_ide::Analysis;
use tokio::sync::{Semaphore, mpsc};
use tower_lsp::Client;

use super::configuration::Configuration;
use super::editor::Editor;
use super::folders::Folders;
use super::notices::{Notice, deliver};
use super::open_files::OpenFiles;
use super::publisher::Publisher;
use super::worker;

/// Requests that wait for a slow analysis each hold a worker, and must leave some for the edit that cancels them. Eight
/// cover the kinds of request that an editor sends after an edit.
const PARALLEL_REQUESTS: usize = 8;

pub struct Backend {
    pub open_files: Arc<OpenFiles>,
    pub configuration: Arc<Configuration>,
    pub editor: OnceLock<Editor>,
    pub notices: mpsc::UnboundedSender<Notice>,
    pub next_id: AtomicU32,
    pub workers: Arc<Semaphore>,
    pub folders: Folders,
}

impl Backend {
    pub fn new(client: Client) -> Self {
        let (notices, queue) = mpsc::unbounded_channel();
        worker::detach(deliver(queue, client.clone()));
        let open_files = Arc::<OpenFiles>::default();
        Self {
            configuration: Configuration::new(client, open_files.clone(), notices.clone()),
            open_files,
            editor: OnceLock::new(),
            notices,
            next_id: AtomicU32::new(0),
            workers: Arc::new(Semaphore::new(PARALLEL_REQUESTS)),
            folders: Folders::default(),
        }
    }

    pub fn editor(&self) -> Editor {
        self.editor.get().copied().unwrap_or_default()
    }

    pub fn publisher(&self) -> Publisher {
        let (open_files, notices) = (self.open_files.clone(), self.notices.clone());
        Publisher {
            open_files,
            editor: self.editor(),
            notices,
            analyse: Analysis::report,
            search: Analysis::searched_report,
        }
    }
}
