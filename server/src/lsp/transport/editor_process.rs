//! Notices that the editor has died although something else keeps the server's input open.

use std::time::Duration;

use serde_json::Value;

/// Nobody waits for a stray server to end, so it looks seldom.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// The editor's process.
#[derive(Clone, Copy)]
pub struct EditorProcess(i32);

impl EditorProcess {
    /// Gives nothing if the process cannot be seen even now, as from within a container: its absence would then say
    /// nothing.
    pub fn new(id: u32) -> Option<Self> {
        let id = id.try_into().ok().filter(|&id| id > 0)?;
        Some(Self(id)).filter(|editor| editor.is_alive())
    }

    pub fn of_initialize(params: &Value) -> Option<Self> {
        Self::new(params.get("processId")?.as_u64()?.try_into().ok()?)
    }

    pub async fn death(self) {
        while self.is_alive() {
            tokio::time::sleep(LOOK_EVERY).await;
        }
    }

    #[cfg(unix)]
    fn is_alive(self) -> bool {
        use rustix::process::{Pid, test_kill_process};
        Pid::from_raw(self.0).is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
    }

    /// On other systems, only the end of the input tells that the editor is gone.
    #[cfg(not(unix))]
    fn is_alive(self) -> bool {
        true
    }
}
