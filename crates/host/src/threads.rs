//! Keeping every core busy.

use std::sync::Mutex;
use std::thread;

/// Does the jobs, as many at a time as there are cores, and gives their results in order.
pub fn side_by_side<T: Send>(jobs: Vec<impl FnOnce() -> T + Send>) -> Vec<T> {
    so_many_at_a_time(cores(), jobs)
}

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

pub fn so_many_at_a_time<T: Send>(most: usize, jobs: Vec<impl FnOnce() -> T + Send>) -> Vec<T> {
    let workers = most.min(jobs.len());
    let mut results: Vec<Option<T>> = jobs.iter().map(|_| None).collect();
    let queue = Mutex::new(jobs.into_iter().zip(&mut results));
    let next = || queue.lock().ok()?.next();
    thread::scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|| {
                while let Some((job, result)) = next() {
                    *result = Some(job());
                }
            });
        }
    });
    drop(queue);
    results.into_iter().flatten().collect()
}

/// Does a job that recurses as deeply as a design's expressions nest.
pub fn with_a_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(256 << 20);
        let result = builder.spawn_scoped(scope, job)?.join();
        Ok(result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
