//! The labeller, for the cells of a fit and for new ones alike.
//!
//! A chain starts under what it has learnt. During the burn-in, its groups' means and the noise are
//! taken from the section at hand, which may have another depth or what is left of a batch effect.

use ndarray::{Array2, ArrayView2};
use rand::RngExt;
use rayon::prelude::*;

use super::scores::Scores;
use super::stage::{Stage, Tally};
use super::{Chain, Chains, Likelihood, Model};
use crate::error::ensure;
use crate::labels::{FEWEST_CELLS, sizes};
use crate::mixture::{Classifier, Mixture};
use crate::posterior::{Draws, Step};
use crate::potts::{LANES, UNLABELLED};
use crate::random::{Stream, stream};
use crate::section::{Niches, Section};
use crate::{Calibration, Control, Result};

/// Sweeps of the burn-in after which the means follow the labels.
const ADAPTED_AFTER: usize = 2;

#[derive(Debug, Clone, Copy)]
pub struct Sampling {
    /// The reward for each edge within a domain. With 0, the positions play no part.
    pub lambda: f64,
    /// All sweeps, of which the last is the chain's draw.
    pub sweeps: usize,
    pub burn_in: usize,
    pub seed: u64,
    pub calibration: Calibration,
}

pub struct Drawn {
    /// One from each chain, for every cell that the section was given.
    pub draws: Draws,
    pub traces: Vec<Vec<Step>>,
}

/// For every cell that a section was given.
pub struct Labels {
    pub domains: Vec<u8>,
    pub uncertainty: Vec<f32>,
}

impl Model {
    /// Domains that have one of the `names` in common do not count as wrong for each other.
    pub fn label(
        &self,
        section: &Section,
        names: &[u8],
        sampling: &Sampling,
        control: &Control,
    ) -> Result<Labels> {
        control.plan(Chains::updates(self.ties.counts.dim().0, section, sampling));
        let draws = self.chains.draw(section, None, sampling, control)?.draws;
        let chosen = self.ties.vote(&draws, control)?;
        let uncertainty = self
            .ties
            .uncertainty(&draws, &chosen, names, &sampling.calibration)?;
        Ok(Labels {
            domains: draws.for_cells(&chosen),
            uncertainty: draws.for_cells(&uncertainty),
        })
    }
}

impl Chains {
    /// The progress that so many `chains` make in [`Self::draw`].
    pub fn updates(chains: usize, section: &Section, sampling: &Sampling) -> u64 {
        (chains * section.size() * sampling.sweeps) as u64
    }

    /// `odds` are what is known besides: for each cell with data, the log odds of each name.
    pub fn draw(
        &self,
        section: &Section,
        odds: Option<ArrayView2<f32>>,
        sampling: &Sampling,
        control: &Control,
    ) -> Result<Drawn> {
        ensure(
            sampling.burn_in < sampling.sweeps,
            "the burn-in must leave a sweep to keep",
        )?;
        let (mut niches, mut drawn) = (Niches::new(section), Vec::new());
        for scale in &self.scales {
            niches.widen(scale.smoothing, control)?;
            let scatter = niches.scatter();
            let batches = scale
                .chains
                .par_chunks(LANES)
                .enumerate()
                .map(|(batch, chains)| {
                    let run = Run {
                        model: self,
                        chains,
                        scatter: &scatter,
                        sampling,
                    };
                    let rng = stream(sampling.seed, (drawn.len() + batch) as u64);
                    run.draw(section, &niches, odds, rng, control)
                });
            drawn.extend(batches.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        }
        drop(niches);
        let (labels, traces): (Vec<Vec<u8>>, _) = drawn.into_iter().unzip();
        let draws = Draws::new(&Vec::from_iter(labels.iter().map(Vec::as_slice)), control)?;
        Ok(Drawn {
            draws: draws.reordered(&section.places()),
            traces,
        })
    }
}

/// Up to [`LANES`] chains of one scale.
struct Run<'a> {
    model: &'a Chains,
    chains: &'a [Chain],
    /// Of the niches.
    scatter: &'a Array2<f64>,
    sampling: &'a Sampling,
}

impl Run<'_> {
    /// Each chain's labels, in the section's order, and its trace.
    fn draw(
        &self,
        section: &Section,
        niches: &Niches,
        odds: Option<ArrayView2<f32>>,
        mut rng: Stream,
        control: &Control,
    ) -> Result<Vec<(Vec<u8>, Vec<Step>)>> {
        let (chains, sampling) = (self.chains, self.sampling);
        let keys = Vec::from_iter((0..sampling.sweeps).map(|_| rng.random::<u64>()));
        let learnt = Vec::from_iter(chains.iter().map(|chain| chain.classifier.clone()));
        let mut stage = Stage {
            section,
            niches,
            odds: odds.as_ref().map(|odds| odds.view()),
            lambda: sampling.lambda as f32,
            keys: &[],
            temperature: 1.0,
            first: true,
            burning: true,
            chains: chains.len(),
            groups: learnt.iter().map(Classifier::groups).fold(1, usize::max),
        };
        let (mut labels, mut tallies) = (vec![UNLABELLED; section.size()], Vec::new());
        let mut scores = Scores::new(chains, &learnt);
        let (burn_in, kept) = keys.split_at(sampling.burn_in);
        for start in (0..burn_in.len().max(1)).step_by(ADAPTED_AFTER) {
            stage.keys = &burn_in[start..burn_in.len().min(start + ADAPTED_AFTER)];
            let tally = stage.run(&scores, &mut labels, control)?;
            if self.model.adapting {
                scores = self.adapted(section, niches, &tally)?;
            }
            tallies.push(tally);
            stage.first = false;
        }
        stage.temperature = sampling.calibration.temperature;
        (stage.keys, stage.burning) = (kept, false);
        tallies.push(stage.run(&scores, &mut labels, control)?);

        let key: u64 = rng.random();
        let finish = |(lane, chain): (usize, &Chain)| {
            let mut names = Vec::with_capacity(labels.len() + section.empty.cells.len());
            names.extend(labels.iter().map(|x| chain.names[usize::from(x[lane])]));
            section
                .empty
                .draw(&mut names, &mut stream(key, lane as u64));
            (names, trace(chain, lane, &tallies))
        };
        Ok(chains.par_iter().enumerate().map(finish).collect())
    }

    /// A share of what was learnt stays, or a group that the section lacks could drift from its few
    /// stray cells to a slice of some other tissue.
    fn adapted(&self, section: &Section, niches: &Niches, tally: &Tally) -> Result<Scores> {
        let Sampling {
            lambda,
            calibration,
            ..
        } = self.sampling;
        let mut likelihood =
            Likelihood::new(&niches.smoothing, *lambda, self.model.typed, calibration);
        if self.model.typed {
            // From here on the types speak for themselves.
            likelihood.powers[1] = 0.0;
        }
        let adapt = |(chain, [own, niche]): (&Chain, &[_; 2])| {
            let mut views = [
                Mixture::new(own, &section.scatter),
                Mixture::new(niche, self.scatter),
            ];
            views
                .iter_mut()
                .for_each(|view| view.truncate(chain.classifier.groups()));
            views[0].drop_specks(FEWEST_CELLS);
            let own = likelihood.classifier([&views[0], &views[1]])?;
            Ok(own.towards(&chain.classifier, calibration.anchoring))
        };
        let classifiers = self.chains.iter().zip(&tally.totals).map(adapt);
        let scores = Scores::new(self.chains, &classifiers.collect::<Result<Vec<_>>>()?);
        Ok(match section.types.is_empty() {
            true => scores,
            false => scores.with_types(&tally.types, calibration.ridge),
        })
    }
}

/// Domains are counted at the end of each stage.
fn trace(chain: &Chain, lane: usize, tallies: &[Tally]) -> Vec<Step> {
    let mut steps = Vec::new();
    for tally in tallies {
        let held = chain.names.iter().zip(&tally.totals[lane][0].sizes);
        let named = sizes(held.filter(|x| *x.1 > 0.0).map(|x| *x.0));
        steps.extend(tally.log_posteriors.iter().map(|values| Step {
            domains: named.iter().filter(|&&groups| groups > 0).count(),
            log_posterior: values[lane],
            kept: false,
        }));
    }
    steps
        .last_mut()
        .into_iter()
        .for_each(|last| last.kept = true);
    steps
}
