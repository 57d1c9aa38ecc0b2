//! The paper's likelihood: the block models of several modalities, each raised to its weight.

use ndarray::ArrayView2;

use super::{Blocks, Likelihood, Published, Regroup, Similarity};
use crate::error::{ensure, require};
use crate::random::Stream;
use crate::{Control, Result};

/// The data that all chains share.
pub struct Modalities {
    weighted: Vec<(Similarity, f64)>,
    /// The scaled embeddings side by side, a cell after a cell.
    profiles: Vec<f32>,
    width: usize,
}

impl Modalities {
    /// Takes one cells by dimensions embedding, and one positive weight, for each modality.
    pub fn new(embeddings: &[ArrayView2<f64>], weights: &[f64]) -> Result<Self> {
        let cells = embeddings.first().map_or(0, |embedding| embedding.nrows());
        require(cells > 0, "there is no cell to cluster")?;
        ensure(
            embeddings
                .iter()
                .all(|x| x.nrows() == cells && x.iter().all(|x| x.is_finite())),
            "every embedding needs one finite row for each cell",
        )?;
        ensure(
            weights.len() == embeddings.len() && weights.iter().all(|w| w.is_finite() && *w > 0.0),
            "every modality needs one positive weight",
        )?;
        let similarities = embeddings
            .iter()
            .map(|embedding| Similarity::new(embedding.view()));
        let weighted: Vec<_> = similarities.zip(weights.iter().copied()).collect();
        let mut profiles = Vec::new();
        for cell in 0..cells {
            for (similarity, weight) in &weighted {
                // A cell meets its domain's mean through as many similarities as there are cells.
                let scale = (weight * cells as f64).sqrt() as f32;
                profiles.extend(similarity.profile(cell).iter().map(|x| scale * x));
            }
        }
        Ok(Self {
            width: profiles.len() / cells,
            weighted,
            profiles,
        })
    }

    /// A likelihood for up to `capacity` domains, with `strength` as the paper's k0.
    pub fn likelihood(&self, strength: f64, capacity: usize) -> Fusion<'_> {
        self.fusion(strength, capacity, |weight| weight)
    }

    /// The same for the paper's own sampler, which draws its parameters from `rng`.
    pub fn published(&self, strength: f64, capacity: usize, rng: Stream) -> Published<'_> {
        let weights = self.weighted.iter().map(|x| x.1).collect();
        Published::new(self.fusion(strength, capacity, |_| 1.0), weights, rng)
    }

    /// A row for each cell; see [`Regroup::profile`].
    pub fn profiles(&self) -> ArrayView2<'_, f32> {
        let shape = (self.profiles.len() / self.width, self.width);
        ArrayView2::from_shape(shape, &self.profiles).expect("each cell has a whole row")
    }

    fn fusion(&self, strength: f64, capacity: usize, power: fn(f64) -> f64) -> Fusion<'_> {
        let weighted = self.weighted.iter();
        let views =
            weighted.map(|(data, weight)| Blocks::new(data, power(*weight), strength, capacity));
        Fusion {
            data: self,
            views: views.collect(),
        }
    }
}

/// One chain's statistics for all modalities.
pub struct Fusion<'a> {
    data: &'a Modalities,
    views: Vec<Blocks<'a>>,
}

impl<'a> Fusion<'a> {
    pub fn views(&self) -> &[Blocks<'a>] {
        &self.views
    }

    /// The deviance at block parameters drawn from their posterior.
    pub fn draw_deviance(&self, rng: &mut Stream) -> f64 {
        self.views
            .iter()
            .map(|view| view.deviance(&view.draw_parameters(rng)))
            .sum()
    }
}

impl Likelihood for Fusion<'_> {
    fn assign(&mut self, labels: &[u8], domains: usize, control: &Control) -> Result<()> {
        self.views
            .iter_mut()
            .try_for_each(|view| view.assign(labels, domains, control))
    }

    #[inline(always)]
    fn add_scores(&mut self, cell: usize, own: usize, scores: &mut [f64]) {
        for view in &mut self.views {
            view.add_scores(cell, own, scores);
        }
    }

    fn transfer(&mut self, cells: &[u32], from: usize, to: usize) {
        self.views
            .iter_mut()
            .for_each(|view| view.transfer(cells, from, to));
    }

    fn close(&mut self, domain: usize) {
        self.views.iter_mut().for_each(|view| view.close(domain));
    }

    fn log_likelihood(&self) -> f64 {
        self.views.iter().map(Blocks::log_likelihood).sum()
    }
}

impl Regroup for Fusion<'_> {
    fn merge_gain(&self, first: usize, second: usize) -> f64 {
        self.views
            .iter()
            .map(|view| view.merge_gain(first, second))
            .sum()
    }

    fn split_gain(&self, cells: &[u32], from: usize) -> f64 {
        self.views
            .iter()
            .map(|view| view.split_gain(cells, from))
            .sum()
    }

    fn profile(&self, cell: usize) -> &[f32] {
        &self.data.profiles[cell * self.data.width..][..self.data.width]
    }
}
