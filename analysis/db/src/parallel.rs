//! Runs independent queries on several threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::database::Db;

/// The stack that a thread needs to run the queries on any text. Only what is used takes memory.
pub const ANALYSIS_STACK: usize = 64 << 20;

/// The threads that help whoever asks a query, which is one fewer than there are processors.
struct Helpers {
    pool: ThreadPool,
    /// Only these are asked, so that a quick file never waits in line behind a slow one.
    idle: AtomicUsize,
}

static HELPERS: LazyLock<Option<Helpers>> = LazyLock::new(|| {
    let count = std::thread::available_parallelism().ok()?.get().checked_sub(1).filter(|&count| count > 0)?;
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(ANALYSIS_STACK).build().ok()?;
    Some(Helpers { pool, idle: count.into() })
});

/// Runs a query for each item, only so that its result is memoised. The caller then reads the results in order, so
/// they do not depend on the threads, and salsa sees what the caller depends on.
pub fn warm<T: Copy + Sync>(db: &dyn Db, items: &[T], query: impl Fn(&dyn Db, T) + Sync) {
    let query = &query;
    share(
        items,
        |&item| query(db, item),
        || {
            let fork = db.fork();
            move |&item| query(&fork, item)
        },
    );
}

/// Maps a long list on several threads, in order.
pub(crate) fn map_in_chunks<T: Sync, U: Send + Sync>(items: &[T], map: impl Fn(&[T]) -> Vec<U> + Sync) -> Vec<U> {
    /// Fewer items are mapped sooner than a helper wakes.
    const CHUNK: usize = 256;
    let chunks: Vec<_> = items.chunks(CHUNK).map(|chunk| (chunk, OnceLock::new())).collect();
    let work = |(chunk, result): &(&[T], OnceLock<Vec<U>>)| _ = result.set(map(chunk));
    share(&chunks, work, || work);
    chunks.into_iter().filter_map(|(_, result)| result.into_inner()).flatten().collect()
}

/// Each item is given to `work` on this thread, or to what `helper` makes for another.
fn share<T: Sync, Help: Fn(&T) + Send>(items: &[T], work: impl Fn(&T), helper: impl Fn() -> Help) {
    let next = AtomicUsize::new(0);
    let untaken = || std::iter::from_fn(|| items.get(next.fetch_add(1, Ordering::Relaxed)));
    // A helper that waited for others would take their jobs, and salsa allows one handle on a thread at a time.
    let helpers = (items.len() > 1).then(|| HELPERS.as_ref()).flatten();
    let Some(helpers) = helpers.filter(|it| it.pool.current_thread_index().is_none()) else {
        return untaken().for_each(work);
    };
    // A cancellation unwinds, and the scope passes that on.
    helpers.pool.in_place_scope(|scope| {
        for claim in std::iter::from_fn(|| helpers.claim()).take(items.len() - 1) {
            let help = helper();
            scope.spawn(move |_| {
                let _claim = claim;
                untaken().for_each(help);
            });
        }
        untaken().for_each(work);
    });
}

/// Keeps one helper from being asked twice.
struct Claim<'a>(&'a AtomicUsize);

impl Helpers {
    fn claim(&self) -> Option<Claim<'_>> {
        self.idle.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |idle| idle.checked_sub(1)).ok()?;
        Some(Claim(&self.idle))
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}
