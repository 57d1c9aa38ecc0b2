//! Runs the stages of one chain in turn, and records them.

use rand::RngExt;

use super::{Lagged, Stage, Step};
use crate::control::Progress;
use crate::random::Stream;
use crate::{Control, Result};

/// What a stage produced.
#[derive(Default)]
pub struct Sweeps {
    /// The last labels. If domains may close, they have no gaps.
    pub labels: Vec<u8>,
    pub trace: Vec<Step>,
    pub draws: Vec<Vec<u8>>,
}

pub struct StageRunner<'a> {
    pub control: &'a Control,
    pub rng: Stream,
    /// The sweeps of every call of [`Self::advance`].
    pub trace: Vec<Step>,
    /// Counts updates of single cells.
    pub progress: Progress<'a>,
}

impl<'a> StageRunner<'a> {
    /// `updates` is this chain's part of the work that was announced to `control`.
    pub fn new(control: &'a Control, rng: Stream, updates: u64) -> Self {
        Self {
            control,
            rng,
            trace: Vec::new(),
            progress: Progress::new(control, updates),
        }
    }

    /// Runs `stage` as the chain's next step, and returns the last labels.
    pub fn advance(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Vec<u8>> {
        let sweeps = self.run(stage, labels)?;
        self.trace.extend(sweeps.trace);
        Ok(sweeps.labels)
    }

    /// Runs `stage` from `labels`, and records nothing.
    pub fn run(&mut self, stage: Stage, labels: Vec<u8>) -> Result<Sweeps> {
        let (mut chain, mut found) = (Lagged::new(stage, labels)?, Sweeps::default());
        for _ in 0..stage.sweeps {
            chain.sweep(self.rng.random(), self.control)?;
            found.trace.push(Step {
                domains: chain.domains(),
                log_posterior: chain.log_posterior(),
                kept: stage.kept,
            });
            found.draws.extend(stage.kept.then(|| chain.labels()));
            self.progress.advance(stage.graph.len() as u64)?;
        }
        Ok(Sweeps {
            labels: chain.labels(),
            ..found
        })
    }
}
