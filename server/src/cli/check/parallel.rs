//! Checks files side by side, and hands over their results in order.

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use mobilens_ide::ANALYSIS_STACK;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

/// How often a slow item is reported. The line of progress counts seconds, so it must be well under one.
const TICK: Duration = Duration::from_millis(250);

pub enum Event<T> {
    /// The result for the next item.
    Done(T),
    /// The item at this position is taking a while.
    Waiting(usize),
}

/// Calls `work` with each position below `count`, on several threads, and `take` on this one.
pub fn in_order<T: Send>(
    count: usize,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(Event<T>) -> io::Result<()>,
) -> io::Result<()> {
    let mut threads = if count > 1 { thread::available_parallelism().map_or(1, usize::from).min(count) } else { 1 };
    loop {
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(ANALYSIS_STACK);
        match pool.build_scoped(ThreadBuilder::run, |pool| on_pool(pool, count, &work, &mut take)) {
            Ok(outcome) => return outcome,
            // A limit on memory or on processes may still leave room for fewer threads.
            Err(_) if threads > 1 => threads /= 2,
            Err(error) => return Err(io::Error::other(error)),
        }
    }
}

fn on_pool<T: Send>(
    pool: &ThreadPool,
    count: usize,
    work: &(impl Fn(usize) -> T + Sync),
    mut take: impl FnMut(Event<T>) -> io::Result<()>,
) -> io::Result<()> {
    let claimed = &AtomicUsize::new(0);
    pool.in_place_scope(|scope| {
        let (sender, results) = mpsc::channel();
        // Each thread gets one job, which no other can steal. With a job for each file, a thread that waits inside a
        // salsa query could start another file's query on top of it.
        scope.spawn_broadcast(move |_, _| {
            let positions = std::iter::repeat_with(|| claimed.fetch_add(1, Ordering::Relaxed));
            positions.take_while(|&it| it < count).try_for_each(|it| sender.send((it, work(it)))).ok();
        });
        let (mut early, mut next) = (BTreeMap::new(), 0);
        while next < count {
            match results.recv_timeout(TICK) {
                Ok((position, result)) => _ = early.insert(position, result),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            while let Some(result) = early.remove(&next) {
                take(Event::Done(result))?;
                next += 1;
            }
            if next < count {
                take(Event::Waiting(next))?;
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_when_the_first_is_slowest() {
        let is_awaited = std::sync::OnceLock::new();
        let work = |position| {
            if position == 0 {
                is_awaited.wait();
            }
            position
        };
        let mut taken = Vec::new();
        let take = |event| {
            match event {
                Event::Done(position) => taken.push(position),
                Event::Waiting(_) => _ = is_awaited.set(()),
            }
            Ok(())
        };
        in_order(5, work, take).unwrap();
        assert_eq!(taken, [0, 1, 2, 3, 4]);
    }
}
