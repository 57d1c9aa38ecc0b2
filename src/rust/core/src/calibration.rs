//! Every constant of the default model that was chosen for accuracy, with its reason.
//!
//! `bench/constants.R` chooses them, and `bench/parts.R` shows what fails without each part.
//! Constants that only bound time, memory or rounding stay beside their code. None of this is
//! public interface.

use crate::{Error, Result};

macro_rules! calibration {
    ($($(#[doc = $reason:literal])+ $name:ident: $type:ty = $value:expr,)+) => {
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub struct Calibration {
            $($(#[doc = $reason])+ pub $name: $type,)+
        }

        impl Default for Calibration {
            fn default() -> Self {
                Self { $($name: $value,)+ }
            }
        }

        impl Calibration {
            /// The name and value of each constant.
            pub fn entries(&self) -> Vec<(&'static str, f64)> {
                vec![$((stringify!($name), self.$name as f64),)+]
            }

            /// Changes one constant. A count is rounded down.
            pub fn set(&mut self, name: &str, value: f64) -> Result<()> {
                match name {
                    $(stringify!($name) => self.$name = value as $type,)+
                    _ => return Err(Error::Input(format!("no constant is called '{name}'"))),
                }
                Ok(())
            }
        }
    };
}

calibration! {
    // Embedding.

    /// Genes kept. More keep weaker signals, and add noise.
    genes: usize = 5000,
    /// Peaks kept, by their mean.
    peaks: usize = 100_000,
    /// Genes are divided by this power of their standard deviation. Full z-scores would give rare
    /// genes, which are mostly noise, as much say as abundant ones.
    gene_scaling: f64 = 0.5,
    /// Principal components of RNA and protein, and LSI components of ATAC.
    components: usize = 50,
    /// With fewer counts than this in a typical cell, all genes are kept, because their variances
    /// then show only noise.
    shallow_depth: f64 = 500.0,
    /// Intensities have no natural unit, so they are scaled to this mean before log(1 + x).
    intensity_level: f64 = 3.0,
    /// With fewer intensities than this, a cell's total shows its markers, and is not divided out.
    few_intensities: usize = 12,
    /// Cells are pooled to find axes if the third strongest pattern is below this many times what
    /// the axes of single cells can just detect.
    faint_pattern: f64 = 0.6,
    /// Pooled axes show a pattern if one beats chance by this share, over the square root of the
    /// number of independent pools. Blank tissue then stays blank.
    pooled_margin: f64 = 1.5,
    /// Once there is a pattern, axes down to this share of what chance reaches still hold some of it.
    pooled_share: f64 = 0.7,

    // Batches.

    /// The variance of tissue between batches is taken to be this many times its estimate. To
    /// leave some of a batch effect costs less than to erase tissue.
    tissue_between_batches: f64 = 3.0,
    /// Kinds of cell that mingle within batches may differ in abundance between them, by this
    /// share of their variance.
    cell_kinds: f64 = 0.25,
    /// Batches are kin if they differ by no more than this many times the usual mean square.
    kin_tolerance: f64 = 2.0,
    /// The least cosine between the spatial covariances of batches that share tissue.
    least_overlap: f64 = 0.15,
    /// Matching the regions of two batches errs by about this share of the squared distance
    /// between partners, because regions have gradients of their own.
    matching_error: f64 = 0.05,
    /// k-means centres that summarise a batch: several for each likely domain.
    anchors: usize = 32,
    /// An anchor's cell is averaged with one in this many of its neighbours, the most alike. That
    /// lowers the noise without mixing domains.
    anchor_neighbour_step: usize = 3,
    /// The share of the cells' spread below which squared distances between anchors mean nothing.
    anchor_blur: f64 = 0.1,
    /// The weight of an offset's squared length, in variances of the effects, against the misfit.
    /// Of two equal matches the nearer then wins.
    offset_penalty: f64 = 0.1,

    // Profiles.

    /// A cell's embedding is clipped with this power, so that a few extreme cells cannot claim
    /// domains of their own.
    clip_power: f32 = 0.39,
    /// Standard deviations by which a correlation with the neighbours must pass the reach of chance.
    pattern_margin: f64 = 4.0,
    /// The best of many directions has a correlation that is too high. This many times the amount
    /// that theory gives for independent cells is taken off.
    selection_bias: f64 = 1.3,
    /// A direction's variance is this power of what neighbours share of it. At 1, one strong
    /// contrast would hide all the others.
    emphasis: f64 = 0.5,
    /// A modality's weight is this power of its pattern times its dimensions.
    weight_power: f64 = 1.5,
    /// And this share of that, if the leading modality shows nothing of its pattern.
    unconfirmed_weight: f64 = 0.25,

    // Niches.

    /// Rounds of averaging for a broad pattern that is half noise, among six neighbours.
    niche_rounds: f64 = 8.5,
    /// If the correlation between cells falls by this share from one step to two, the pattern is too
    /// narrow to be averaged at all.
    narrow_decay: f64 = 0.18,
    /// The same share for a pattern that counts as half broad.
    broad_decay: f64 = 0.052,
    /// The share that is taken for cell types, whatever theirs is.
    typed_decay: f64 = 0.06,
    /// The rounds grow with this power of a direction's noise over its signal.
    noise_power: f64 = 0.52,
    /// A niche spans no more than this share of all cells, or it would be the pattern itself.
    largest_niche: f64 = 0.07,
    /// A wide niche is clipped with this power, or the most distinct regions would take all the
    /// domains. One of a single round gets about half.
    niche_clip: f64 = 1.0,
    /// The squared length at which that sets in, in mean squared lengths.
    niche_knee: f64 = 0.71,

    // Search.

    /// The share of the variance that is added to each direction's, so that slight ones count little.
    variance_floor: f64 = 0.017,
    /// A domain costs this times the square root of its share of the cells, so small ones are cheap.
    size_cost: f64 = 2.8,
    /// A domain also costs this, over the hundreds of niches. Few niches make many chance differences.
    domain_cost: f64 = 0.032,
    /// A part of a domain stands out if it differs by this many standard deviations, times the share
    /// of its edges that leave it.
    distinct_gap: f64 = 4.8,
    /// And by this many of the variation that neighbours still share, times the share that stay. A
    /// slice of a slope does not.
    distinct_step: f64 = 28.0,
    /// The standard errors by which a part must differ. It was chosen for differing, in many directions.
    distinct_significance: f64 = 16.0,
    /// The least excess over chance in the share of its edges that stay within it. A line one spot
    /// wide on a square lattice has 0.25.
    distinct_cohesion: f64 = 0.2,
    /// A cell is of the tissue of a few samples if that mean leaves it under this share of its
    /// misfit. A blend along a border gains less.
    confined_misfit: f32 = 0.5,
    /// Another sample holds that tissue if it has this share of the density in the first.
    confined_trace: f64 = 0.1,
    /// What more than this share of the other samples hold is left to the search, or each sample
    /// could cut common tissue its own way.
    confined_samples: f64 = 0.15,
    /// A domain must gain its cells this many times the log-likelihood that chance gives.
    domain_significance: f64 = 7.5,

    /// The chains' smoothing spans this factor on either side of the central one.
    scale_range: f64 = 5.0,
    /// The weight of the entropy of the domains' shares. The prior alone has 2, but under the field
    /// a cell's neighbours already tell much of its label.
    entropy_cost: f64 = 1.5,
    /// A domain also costs this over the number of niches. Few niches make many chance differences.
    chance_cost: f64 = 3.0,
    /// The log of the factor by which the chains' priors are stronger or weaker than that.
    prior_range: f64 = 0.2,
    /// The standard errors by which a part must differ.
    part_significance: f64 = 12.0,
    /// The least excess over chance in the share of its edges that stay within it.
    part_cohesion: f64 = 0.2,
    /// A part is sharp if it differs by this many standard deviations of what neighbours still share.
    part_sharpness: f64 = 20.0,
    /// Any other part is weighed as if it had at least this share of the cells.
    part_share: f64 = 0.02,
    /// And by its share of its own sample, if it is this many times as common there as overall.
    part_confinement: f64 = 10.0,
    /// The share of a chain's scores that stays as it was learnt when its means follow a section.
    anchoring: f32 = 0.2,
    /// What a draw adds to a cell's uncertainty if it only merges or splits the cell's domain.
    regrouping_doubt: f32 = 0.25,

    // Draws.

    /// Lambda times the mean degree.
    coupling: f64 = 7.7,
    /// The power of a cell's own view while borders are placed.
    own_power: f64 = 0.57,
    /// The same for its niche, times the cells that a niche spans.
    niche_power: f64 = 9.8,
    /// The share of that which is left among cell types, which speak for themselves.
    typed_niche: f64 = 0.05,
    /// The share of the mean variance within domains that replaces each direction's own.
    ridge: f64 = 0.12,
    /// With fewer of a domain's cells, a section's own mean is no better than the shared one.
    section_cells: usize = 100,
    /// Sweeps in which borders settle under a section's own means.
    section_sweeps: usize = 16,

    // Marks.

    /// A label claims a domain with this share of its marks, or of their usual density.
    mark_claim: f64 = 0.1,
    /// The kernel's length, in root mean squared lengths of a niche.
    mark_reach: f32 = 1.5,
    /// The weight of a cell's own view in the kernel, against its niche.
    mark_own: f64 = 0.8,
    /// As `ridge`, for the kernel.
    mark_ridge: f64 = 0.3,
    /// The variance of a mark about what the cells like it have, against the kernel's 1.
    mark_noise: f64 = 0.3,
    /// The log odds of a label that all the marked cells like a cell have.
    mark_power: f32 = 36.0,
    /// The factor on the views' powers beside those odds.
    mark_views: f64 = 2.5,
    /// The log odds of that label in the uncertainty.
    mark_evidence: f32 = 6.0,
    /// What a cell's own mark adds to those.
    mark_trust: f32 = 2.0,

    // Prediction.

    /// The power of the fit's likelihood.
    fit_power: f32 = 0.2,
    /// The factor on the powers of the new cells' own views beside it.
    fit_views: f64 = 1.0,
    /// The power of the fit's likelihood in the uncertainty.
    fit_evidence: f32 = 0.03,
    /// The noise that is allowed for when some features stand in for all, as a share of a cell's.
    /// It is small because domains are read from many cells.
    panel_noise: f64 = 0.1,
    /// The share of a cell's noise by which tissue may vary in any direction.
    panel_floor: f64 = 0.3,
    /// The regions into which a new batch is divided, to compare with the fit's parts.
    novel_regions: usize = 12,
    /// Rounds of averaging before that comparison.
    novel_rounds: f32 = 1.0,
    /// And after it.
    novel_smoothing: usize = 7,
    /// This many times the squared distance between neighbouring domains is added to both sides of
    /// the ratio, so that slight differences in deep data mean nothing.
    novel_floor: f32 = 0.4,
    /// The share of a batch that is taken to be known tissue, on which its offset is measured.
    novel_core: f64 = 0.2,
    /// The log of the ratio of squared distances at which the novelty is a half.
    novel_limit: f32 = 0.22,
    /// Capped at this many times that, a region hardly spills over its border when averaged.
    novel_cap: f32 = 2.6,
    /// The factor on the limit for a fit that keeps no parts finer than its domains.
    novel_coarse: f32 = 1.7,

    // Uncertainty.

    /// The power of the likelihood of a cell of usual depth, in the odds that it lies across a border.
    cell_evidence: f32 = 0.2,
    /// The same for the mean of its neighbours.
    neighbour_evidence: f32 = 0.3,
    /// The log odds of a domain that fills a cell's vicinity.
    vicinity_evidence: f32 = 5.3,
    /// The share of those odds that is believed. The draws had the niche to go by as well.
    border_share: f32 = 0.9,
    /// The last two on a lattice, where the neighbours fix a border's place more closely.
    lattice_evidence: f32 = 7.5,
    /// See `lattice_evidence`.
    lattice_share: f32 = 0.8,
    /// The share of the draws' moves that is believed.
    draw_share: f32 = 0.4,
    /// The share of the repeats' moves that is believed. One search wavers more than six do.
    repeat_share: f32 = 0.65,
    /// The same if the number of domains was given, as a cut wavers less still.
    given_repeat_share: f32 = 0.25,
    /// Doubt shrinks by this power of the noise's share of the variance within domains.
    changeable_power: f32 = 0.3,
    /// Below this share of its domain's depth, a cell may not be tissue.
    tissue_depth: f64 = 0.15,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_sets_its_own_constant_alone() {
        let usual = Calibration::default().entries();
        for (index, &(name, _)) in usual.iter().enumerate() {
            let (mut changed, mut expected) = (Calibration::default(), usual.clone());
            changed.set(name, 777.0).unwrap();
            expected[index].1 = 777.0;
            assert_eq!(changed.entries(), expected);
        }
        assert!(Calibration::default().set("unknown", 1.0).is_err());
    }
}
