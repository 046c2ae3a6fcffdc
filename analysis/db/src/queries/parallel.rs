//! Runs independent queries on several threads.

use std::panic::resume_unwind;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::Db;

static PROCESSORS: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

/// Runs a query for each item, only so that its result is memoised. The caller then reads the results in order, so
/// they do not depend on the threads, and salsa sees what the caller depends on.
pub(super) fn warm<T: Copy + Sync>(db: &dyn Db, items: &[T], query: impl Fn(&dyn Db, T) + Sync) {
    let next = AtomicUsize::new(0);
    let work = &|db: &dyn Db| {
        while let Some(&item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
            query(db, item);
        }
    };
    thread::scope(|scope| {
        // Without a helper, this thread does the work.
        let helper = |_| {
            let fork = db.fork();
            thread::Builder::new().stack_size(ANALYSIS_STACK).spawn_scoped(scope, move || work(&fork)).ok()
        };
        let helpers: Vec<_> = (1..items.len().min(*PROCESSORS)).filter_map(helper).collect();
        work(db);
        // A cancellation unwinds too, and must reach the caller as it is.
        helpers.into_iter().for_each(|helper| helper.join().unwrap_or_else(|cause| resume_unwind(cause)));
    });
}

/// The stack that a thread needs to ask an [`Analysis`] about any text. Only what is used takes memory.
pub const ANALYSIS_STACK: usize = 64 << 20;
