//! Draws in which the number of domains is the one asked for.

use crate::Result;
use crate::labels::first_dwindled;
use crate::sampler::{Stage, StageRunner, Sweeps, Term};

/// The likelihood's power grows by these factors in turn, until the domains persist.
const POWER_FACTORS: [f64; 3] = [4.0, 16.0, 256.0];

/// Domains that the data barely support would dwindle to one cell, so the draws are then made
/// again with more weight on the data.
pub fn draw_with_fixed_k(kept: Stage, labels: &[u8], runner: &mut StageRunner) -> Result<Sweeps> {
    let mut attempt = |factor: f64| {
        let terms: Vec<Term> = (kept.terms.iter())
            .map(|term| Term {
                power: term.power * factor,
                ..*term
            })
            .collect();
        let stage = Stage {
            terms: &terms,
            lambda: kept.lambda * factor.sqrt(),
            closes: false,
            ..kept
        };
        runner.run(stage, labels.to_vec())
    };
    let mut sweeps = attempt(1.0)?;
    for factor in POWER_FACTORS {
        if first_dwindled(labels, &sweeps.labels).is_none() {
            break;
        }
        sweeps = attempt(factor)?;
    }
    Ok(sweeps)
}
