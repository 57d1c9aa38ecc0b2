//! The main constants of the default model, each with its reason.
//!
//! They are round values. `bench/constants.R` halves and doubles those of the chains, and shows
//! which optima are not flat. Bounds on time, memory and rounding stay beside their code, as do some
//! thresholds of single steps, which bear on results too. None of this is public interface.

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
    /// The variances of genes, cell types and directions, and the squared lengths of cells, are
    /// raised to this power. At 1 the strongest would hide all others, and at 0 noise would have an
    /// equal say.
    compression: f64 = 0.5,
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
    /// Matching the regions of two batches errs by about this share of the squared distance
    /// between partners, because regions have gradients of their own.
    matching_error: f64 = 0.05,
    /// An anchor's cell is averaged with one in this many of its neighbours, the most alike. That
    /// lowers the noise without mixing domains.
    anchor_neighbour_step: usize = 3,
    /// The weight of an offset's squared length, in variances of the effects, against the misfit.
    /// Of two equal matches the nearer then wins.
    offset_penalty: f64 = 0.1,

    // Profiles.

    /// Standard deviations by which a correlation with the neighbours must pass the reach of chance.
    pattern_margin: f64 = 4.0,
    /// A modality's weight is this power of its pattern times its dimensions.
    weight_power: f64 = 1.5,
    /// And this share of that, if the leading modality shows nothing of its pattern.
    unconfirmed_weight: f64 = 0.25,

    // Niches.

    /// Rounds of averaging for a broad pattern that is half noise, among six neighbours.
    niche_rounds: f64 = 10.0,
    /// They fall by a factor of e for each such share by which the correlation between cells falls
    /// from one step to two, because the pattern is then narrow.
    narrow_decay: f64 = 0.04,
    /// The chains' smoothing spans this factor on either side of that.
    scale_range: f64 = 5.0,
    /// A niche spans no more than this share of all cells, or it would be the pattern itself.
    largest_niche: f64 = 0.1,

    // The number of domains.

    /// The share of the variance that is added to each direction's, so that slight ones count little.
    variance_floor: f64 = 0.02,
    /// The weight of the entropy of the domains' shares. The prior alone has 2, but under the field
    /// a cell's neighbours already tell some of its label.
    entropy_cost: f64 = 1.5,
    /// What each domain costs.
    domain_cost: f64 = 0.2,
    /// It also costs this over the number of niches. Few niches make many chance differences.
    chance_cost: f64 = 3.0,
    /// The log of the factor by which the chains' priors are stronger or weaker than that.
    prior_range: f64 = 0.2,

    // Parts that stand out.

    /// The log odds that a part needs. It was chosen for differing, in many directions.
    part_evidence: f64 = 50.0,
    /// The least excess over chance in the share of its edges that stay within it. A line one spot
    /// wide on a square lattice has 0.25.
    part_cohesion: f64 = 0.2,
    /// A solid part is sharp if it differs by this many standard deviations of what neighbours
    /// still share. A slice of a slope has about 4.
    part_sharpness: f64 = 10.0,
    /// Any other part is weighed as if it had at least this share of the cells.
    part_share: f64 = 0.05,
    /// And by its share of its own sample, if it is this many times as common there as overall.
    /// A step counts only if tissue like the part is not this many times as common as it.
    part_confinement: f64 = 10.0,

    // Draws.

    /// Lambda times the mean degree.
    coupling: f64 = 8.0,
    /// The power of a niche's likelihood, times the cells that it spans.
    niche_power: f64 = 10.0,
    /// The share by which each direction's variance moves to their mean, and each domain's cell
    /// types to the whole tissue's.
    ridge: f64 = 0.1,
    /// The share of a chain's scores that stays as it was learnt when its means follow a section.
    anchoring: f32 = 0.2,
    /// What a draw adds to a cell's uncertainty if it only merges or splits the cell's domain.
    /// A consensus does that far less often than one chain.
    regrouping_weight: f32 = 0.25,
    /// After the burn-in, the posterior is raised to the power of 1 over this. All chains see the
    /// same noise, so their borders would otherwise agree more than those of a repeat do.
    temperature: f32 = 1.75,

    // Marks.

    /// A label claims a domain with this share of its marks, or of their usual density.
    mark_claim: f64 = 0.1,
    /// The variance of a mark about what the cells like it have, against the kernel's 1.
    mark_noise: f64 = 0.1,
    /// The log odds of a label that all the marked cells like a cell have.
    mark_power: f32 = 20.0,

    // Prediction.

    /// The share of a cell's noise that counts when some features stand in for all. It is small
    /// because domains are read from many cells.
    panel_noise: f64 = 0.2,
    /// The regions into which a new batch is divided, to compare with the fit's parts.
    novel_regions: usize = 12,
    /// Rounds of averaging after that comparison.
    novel_smoothing: usize = 10,
    /// This many times the squared distance between neighbouring domains is added to both sides of
    /// the ratio, so that slight differences in deep data mean nothing.
    novel_floor: f32 = 0.4,
    /// The share of a batch that is taken to be known tissue, on which its offset is measured.
    novel_core: f64 = 0.2,
    /// The log of the ratio of squared distances at which the novelty is a half.
    novel_limit: f32 = 0.2,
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
