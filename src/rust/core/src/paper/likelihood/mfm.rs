//! The mixture-of-finite-mixtures prior on partitions (Miller and Harrison, 2018).

use statrs::function::factorial::ln_factorial;
use statrs::function::gamma::ln_gamma;

use crate::labels::MAX_DOMAINS;

/// Term j of the series for V_n is at most 1 / j! of the first, so these reach full precision.
const TERMS: usize = 20;

/// The prior for a zero-truncated Poisson(1) number of components with Dirichlet(gamma) weights.
#[derive(Debug, Clone)]
pub struct Mfm {
    gamma: f64,
    /// log V_n(t) for t = 1, 2, ...
    log_v: Vec<f64>,
}

impl Mfm {
    pub fn new(cells: usize, gamma: f64) -> Self {
        // With p(k) = 1 / ((e - 1) k!), V_n(t) = sum over k >= t of p(k) k! / (k - t)! / (gamma k)^(n).
        let log_rising: Vec<f64> = (1..=MAX_DOMAINS + TERMS)
            .map(|k| gamma * k as f64)
            .map(|mass| ln_gamma(mass + cells as f64) - ln_gamma(mass))
            .collect();
        let log_v = log_rising.windows(TERMS).map(|rising| {
            let term = |j: usize| (rising[0] - rising[j] - ln_factorial(j as u64)).exp();
            (0..TERMS).map(term).sum::<f64>().ln() - rising[0] - 1f64.exp_m1().ln()
        });
        Self {
            gamma,
            log_v: log_v.collect(),
        }
    }

    /// The log weight with which a cell joins a domain of `size` other cells.
    pub fn log_join(&self, size: usize) -> f64 {
        (size as f64 + self.gamma).ln()
    }

    /// The log weight with which a cell opens a domain beside `domains` others.
    pub fn log_open(&self, domains: usize) -> f64 {
        self.gamma.ln() + self.log_v[domains] - self.log_v[domains.max(1) - 1]
    }

    /// The change in log prior when two of `domains` domains, of these sizes, become one.
    pub fn merge_gain(&self, domains: usize, first: usize, second: usize) -> f64 {
        self.log_v[domains - 2] - self.log_v[domains - 1] + self.log_mass(first + second)
            - self.log_mass(first)
            - self.log_mass(second)
    }

    /// The log probability of one partition with these domain sizes.
    pub fn log_prior(&self, sizes: &[usize]) -> f64 {
        self.log_v[sizes.len() - 1] + sizes.iter().map(|&size| self.log_mass(size)).sum::<f64>()
    }

    fn log_mass(&self, size: usize) -> f64 {
        ln_gamma(size as f64 + self.gamma) - ln_gamma(self.gamma)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_partitions_of_four_cells_have_total_probability_one() {
        let shapes: [(&[usize], f64); 5] = [
            (&[4], 1.0),
            (&[3, 1], 4.0),
            (&[2, 2], 3.0),
            (&[2, 1, 1], 6.0),
            (&[1; 4], 1.0),
        ];
        for gamma in [0.01, 1.0, 10.0] {
            let mfm = Mfm::new(4, gamma);
            let mass = shapes.map(|(sizes, ways)| ways * mfm.log_prior(sizes).exp());
            assert!((mass.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn weights_stay_finite_for_millions_of_cells() {
        let mfm = Mfm::new(5_000_000, 1.0);
        // For gamma = 1 and large n, the first terms give V_n(t + 1) / V_n(t) = t / (n + t).
        assert!((mfm.log_open(254) - (254.0f64 / 5_000_254.0).ln()).abs() < 1e-5);
    }
}
