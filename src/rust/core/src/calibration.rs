//! Every constant of the default model that was chosen for accuracy, with its reason.
//!
//! `bench/calibration.R` changes each in turn and prints what it is worth. Constants that only
//! bound time, memory or rounding stay beside their code. None of this is public interface.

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
    clip_power: f32 = 0.5,
    /// Standard deviations by which a correlation with the neighbours must pass the reach of chance.
    pattern_margin: f64 = 4.0,
    /// A modality without pattern is scaled as if neighbours shared this part of its variance.
    least_shared: f64 = 0.05,
    /// A direction is scaled by this power of the share of its variance that neighbours have in
    /// common, so that the directions of cell types count for less than those of regions.
    spatial_emphasis: f64 = 0.25,
    /// And by this power of its variance. With more, one strong contrast hides all the others.
    variance_emphasis: f64 = 0.18,
    /// Tissue with more independent patterns than this is rich: it is pooled less, and its domains
    /// and borders cost less.
    few_patterns: f64 = 3.4,
    /// The niche is averaged until shared variance is about this many times the noise.
    niche_signal_to_noise: f64 = 26.0,
    /// But for no more rounds than this share of the squared width of the pattern. With less than
    /// one round, the niche gives way to the cell, and borders cost less.
    niche_width: f64 = 0.5,
    /// Neighbours beyond this many usual squared distances count for less, which keeps borders.
    niche_reach: f64 = 4.2,
    /// The niche is clipped too, or the most distinct regions would take all the domains. That of
    /// spots is clipped with a power of 1, and that of single cells with this one.
    niche_clip_power: f64 = 0.52,
    /// The squared length at which that sets in, in mean squared lengths of a profile.
    niche_clip_knee: f32 = 0.25,

    // Search.

    /// Sweeps at each step of the search. More gain nothing.
    search_sweeps: usize = 4,
    /// The share of the mean variance that replaces each direction's own in the search. A
    /// covariance learnt from wrong domains would confirm them.
    search_ridge: f64 = 0.3,
    /// The same with several modalities, whose weights a learnt covariance tends to undo.
    fused_ridge: f64 = 0.4,
    /// How many times more a shared border counts in choosing a merge than in a sweep.
    merge_adjacency: f64 = 4.0,
    /// The power of the domains' size in the cost of a merge. At 1, small distinct regions would
    /// be merged so that large even ones can stay cut.
    merge_size_power: f64 = 0.9,
    /// The share of the variance that each domain must explain, times the square root of the
    /// number of cells.
    domain_cost: f64 = 0.85,
    /// More cells than this make a domain no cheaper, as they mostly repeat the same anatomy.
    domain_cost_cells: usize = 5000,

    // Thin and spurious domains.

    /// Starting points from which each domain is tried for a cut.
    thin_seeds: usize = 3,
    /// Standard deviations between the halves. Those of one Gaussian are 2.7 apart, and those of
    /// an even gradient 3.5.
    thin_separation: f64 = 4.0,
    /// Chance widens that by about this much over the square root of the smaller half's size.
    thin_chance: f64 = 6.0,
    /// The least excess over chance in the share of a half's edges that stay within it. A line one
    /// spot wide on a square lattice has 0.25.
    thin_cohesion: f64 = 0.2,
    /// Among single cells, halves that are fewer standard deviations apart than this need more.
    thin_clarity: f64 = 12.0,
    /// Fewer cells than this are outliers rather than tissue.
    domain_cells: f64 = 5.0,
    /// Two domains differ if their squared distance is this many times what chance gives.
    domain_significance: f64 = 4.0,

    // Draws.

    /// Lambda times the mean degree, on a hexagonal lattice.
    coupling: f64 = 1.75,
    /// The power of a cell's own view while borders are placed. It is low enough for doubtful cells
    /// to change domain between draws.
    own_power: f64 = 0.35,
    /// The same for its niche.
    niche_power: f64 = 0.18,
    /// The ridge once the domains are known, and their covariance can be trusted.
    ridge: f64 = 0.1,
    /// The Dirichlet concentration, for each cell. With the random field, a weak one would let
    /// large domains grow at the expense of small ones.
    concentration: f64 = 100.0,
    /// With fewer of a domain's cells, a section cannot estimate that domain's mean.
    section_cells: usize = 30,
    /// Sweeps in which borders settle under a section's own means.
    section_sweeps: usize = 16,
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
