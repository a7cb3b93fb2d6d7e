//! A time limit in processor seconds. The claims compare times with the limit, so a busy machine
//! must not shorten it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use cpu_time::ProcessTime;
use fl_core::Stop;
use rayon::ThreadPoolBuilder;

const SHORTEST_WAIT: Duration = Duration::from_millis(1);

/// What `work` returns on one thread, and its processor seconds. Its stop rule interrupts it after
/// `limit` of them. CBC runs on a thread of its own, so this counts the whole process: run nothing
/// beside it.
pub(super) fn cpu_limited<T: Send>(
    limit: Duration,
    work: impl FnOnce(Stop) -> T + Send,
) -> Result<(T, f64)> {
    let one_thread = ThreadPoolBuilder::new().num_threads(1).build()?;
    let is_over = Arc::new(AtomicBool::new(false));
    let stop = Stop::never().with_interrupt(Arc::clone(&is_over));
    let start = ProcessTime::now();
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            // One busy thread cannot spend what is left sooner than the clock does.
            while let Some(left) = limit.checked_sub(start.elapsed()) {
                if ended.recv_timeout(left.max(SHORTEST_WAIT)) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
            is_over.store(true, Ordering::Relaxed);
        });
        Ok((one_thread.install(|| work(stop)), start.elapsed().as_secs_f64()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endless_work_is_stopped_and_finished_work_is_not_kept_waiting() {
        let ((), seconds) =
            cpu_limited(Duration::from_millis(20), |stop| while !stop.is_due() {}).unwrap();
        assert!(seconds >= 0.02);
        assert!(!cpu_limited(Duration::from_secs(1 << 20), |stop| stop.is_due()).unwrap().0);
    }
}
