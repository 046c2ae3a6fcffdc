//! Starts work in the background, where a panic is contained.
//!
//! All work is boxed, so that the compiler builds tokio's large task code once and not for each caller.

use std::any::Any;

use futures::FutureExt;
use mobilens_ide::{Analysis, Cancellable, Cancelled};
use tokio::task::{self, JoinError};

/// Why a query gave no answer.
#[derive(Debug, PartialEq, Eq)]
pub enum Interrupted {
    /// An edit cancelled it, perhaps one to another file.
    Cancelled,
    Panicked(String),
}

/// Starts the work at once, on another thread. It runs on even if the future is dropped.
pub fn run<T: Send + 'static, W: FnOnce() -> T + Send + 'static>(
    work: W,
) -> impl Future<Output = Result<T, JoinError>> {
    let work: Box<dyn FnOnce() -> Box<dyn Any + Send> + Send> = Box::new(|| Box::new(work()));
    let task = task::spawn_blocking(work);
    async { task.await.map(|result| *result.downcast().expect("the box holds what `work` returned")) }
}

/// Starts a query on a worker, as [`run`] does.
pub fn query<T, Q>(snapshot: Analysis, ask: Q) -> impl Future<Output = Result<T, Interrupted>>
where
    T: Send + 'static,
    Q: FnOnce(&Analysis) -> Cancellable<T> + Send + 'static,
{
    let worker = run(move || ask(&snapshot));
    async { worker.await?.map_err(|Cancelled| Interrupted::Cancelled) }
}

/// Starts a task on the protocol thread. Nobody waits for its result.
pub fn detach(task: impl Future + Send + 'static) {
    tokio::spawn(task.map(drop).boxed());
}

impl From<JoinError> for Interrupted {
    fn from(error: JoinError) -> Self {
        Self::Panicked(error.to_string())
    }
}
