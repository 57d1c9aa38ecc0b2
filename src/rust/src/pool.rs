//! The threads that native work runs on.

use std::cell::RefCell;
use std::rc::Rc;

use baysc_core::{Error, Result};
use rayon::{ThreadPool, ThreadPoolBuilder};

thread_local! {
    /// The last pool, and the process that started it.
    static KEPT: RefCell<Option<(u32, Rc<ThreadPool>)>> = const { RefCell::new(None) };
}

/// A fit makes dozens of short calls, and new threads would be slow to spread over the cores.
pub fn pool(threads: usize) -> Result<Rc<ThreadPool>> {
    match KEPT.take() {
        // Its threads did not survive fork(), so it can be neither used nor stopped.
        Some((process, pool)) if process != std::process::id() => std::mem::forget(pool),
        Some((process, pool)) if pool.current_num_threads() == threads => {
            KEPT.set(Some((process, pool.clone())));
            return Ok(pool);
        }
        _ => (),
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        Rc::new(pool.map_err(|cause| {
            Error::Input(format!("could not start {threads} threads: {cause}"))
        })?);
    KEPT.set(Some((std::process::id(), pool.clone())));
    Ok(pool)
}
