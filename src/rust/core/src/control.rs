//! Cancellation and progress, shared between a computation and whoever watches it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, Result};

/// A handle that long loops poll, and that another thread reads or cancels.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: AtomicBool,
    planned: AtomicU64,
    done: AtomicU64,
}

impl Control {
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Fails once the computation has been cancelled.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Announces `steps` more units of work.
    pub fn plan(&self, steps: u64) {
        self.planned.fetch_add(steps, Relaxed);
    }

    /// Records `steps` finished units, then checks for cancellation.
    pub fn advance(&self, steps: u64) -> Result<()> {
        self.done.fetch_add(steps, Relaxed);
        self.check()
    }

    /// The finished share of the announced work, in [0, 1].
    pub fn fraction(&self) -> f64 {
        self.done.load(Relaxed) as f64 / self.planned.load(Relaxed).max(1) as f64
    }
}
