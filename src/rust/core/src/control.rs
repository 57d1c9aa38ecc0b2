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

/// One task's part of the announced work, where the task may take more or fewer steps than that.
pub struct Progress<'a> {
    control: &'a Control,
    left: u64,
}

impl<'a> Progress<'a> {
    pub fn new(control: &'a Control, planned: u64) -> Self {
        Self {
            control,
            left: planned,
        }
    }

    /// Records `steps`, but at most half of what is left, so that only `finish` reaches the end.
    pub fn advance(&mut self, steps: u64) -> Result<()> {
        let steps = steps.min(self.left / 2);
        self.left -= steps;
        self.control.advance(steps)
    }

    pub fn finish(self) -> Result<()> {
        self.control.advance(self.left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_task_that_overruns_its_plan_ends_only_when_it_finishes() {
        let control = Control::default();
        control.plan(100);
        let mut progress = Progress::new(&control, 100);
        progress.advance(10).unwrap();
        assert_eq!(control.fraction(), 0.1);
        (0..50).for_each(|_| progress.advance(10).unwrap());
        assert!((0.9..1.0).contains(&control.fraction()));
        progress.finish().unwrap();
        assert_eq!(control.fraction(), 1.0);
    }
}
