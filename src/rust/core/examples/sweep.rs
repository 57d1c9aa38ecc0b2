//! Times a settled sweep of the paper's model against direct evaluation. Run by `bench/sweep.R`.
//!
//! Arguments: a file with each cell's embedding on a line, one with its neighbours, lambda, and the
//! number of domains. Prints a line of CSV.

use std::error::Error;
use std::hint::black_box;
use std::str::FromStr;

use baysc_core::Control;
use baysc_core::graph::Graph;
use baysc_core::paper::likelihood::Similarity;
use baysc_core::paper::likelihood::{Modalities, NormalGamma, Sums};
use baysc_core::paper::sampler::{Chain, Domains, Prior};
use baysc_core::paper::{Problem, Settings};
use baysc_core::random::{Stream, stream};
use baysc_core::simd::{LANES, Lanes, draw_softmax, vectorised};
use ndarray::Array2;
use rand::RngExt;

const K0: f64 = 10.0;
const BURN_IN: usize = 50;
const ROUNDS: usize = 9;
const SWEEPS_PER_ROUND: usize = 20;

/// The paper's sampler as written, made fast in every way short of caching sums: the whole matrix
/// is in memory, logarithms are outside the loops, and the loops use the same vector instructions.
struct Direct<'a> {
    matrix: Vec<f32>,
    diagonal: f64,
    graph: &'a Graph,
    prior: Prior,
    labels: Vec<u8>,
    sizes: Vec<usize>,
}

impl Direct<'_> {
    fn sweep(&mut self, rng: &mut Stream) {
        let (n, count) = (self.labels.len(), self.sizes.len());
        let (blocks, chunks) = (self.draw_blocks(rng), count.div_ceil(LANES));
        let mut scores = vec![[0.0; LANES]; chunks];
        for (cell, row) in self.matrix.chunks(n).enumerate() {
            let own = usize::from(self.labels[cell]);
            for (chunk, score) in scores.iter_mut().enumerate() {
                let blocks = &blocks[chunk * count..][..count];
                let [before, after] = [0..cell, cell + 1..n].map(|others| {
                    log_likelihood(&row[others.clone()], &self.labels[others], blocks)
                });
                *score = std::array::from_fn(|lane| before[lane] + after[lane]);
            }
            let flat = scores.as_flattened_mut();
            flat[count..].fill(f64::NEG_INFINITY);
            self.sizes[own] -= 1;
            for (score, &size) in flat.iter_mut().zip(&self.sizes) {
                *score += (size as f64 + self.prior.gamma).ln();
            }
            for &other in self.graph.neighbours(cell) {
                flat[usize::from(self.labels[other as usize])] += self.prior.lambda;
            }
            let chosen = draw_softmax(&mut scores, own, rng.random());
            self.labels[cell] = chosen as u8;
            self.sizes[chosen] += 1;
        }
    }

    /// For each chunk of candidates and each domain: half the log precision, half the precision,
    /// and the mean of their block.
    fn draw_blocks(&self, rng: &mut Stream) -> Vec<[Lanes; 3]> {
        let (n, count) = (self.labels.len(), self.sizes.len());
        let mut sums = vec![Sums::default(); count * count];
        for (cell, row) in self.matrix.chunks(n).enumerate() {
            let own = usize::from(self.labels[cell]);
            let sums = &mut sums[own * count..][..count];
            sums[own] = sums[own] + Sums::of(self.diagonal);
            for (&value, &label) in row[..cell].iter().zip(&self.labels) {
                sums[usize::from(label)] = sums[usize::from(label)] + Sums::of(f64::from(value));
            }
        }
        let all = sums.iter().fold(Sums::default(), |all, &block| all + block);
        let distinct = all - Sums::of(self.diagonal).times(n as f64);
        let mut blocks = vec![[[0.0; LANES]; 3]; count.div_ceil(LANES) * count];
        for (r, s) in (0..count).flat_map(|r| (0..=r).map(move |s| (r, s))) {
            let (mean, data) = if r == s {
                (self.diagonal, sums[r * count + r])
            } else {
                (
                    distinct.sum / distinct.count,
                    sums[r * count + s] + sums[s * count + r],
                )
            };
            let (mean, precision) = NormalGamma { mean, strength: K0 }.draw(data, rng);
            for (candidate, domain) in [(r, s), (s, r)] {
                let block = &mut blocks[candidate / LANES * count + domain];
                for (lanes, value) in
                    block
                        .iter_mut()
                        .zip([0.5 * precision.ln(), 0.5 * precision, mean])
                {
                    lanes[candidate % LANES] = value;
                }
            }
        }
        blocks
    }
}

/// The paper's conditional log-likelihood of one cell in each of eight domains.
fn log_likelihood(row: &[f32], labels: &[u8], blocks: &[[Lanes; 3]]) -> Lanes {
    vectorised(
        #[inline(always)]
        || {
            let mut total = [0.0; LANES];
            for (&value, &label) in row.iter().zip(labels) {
                let [constant, half_precision, mean] = &blocks[usize::from(label)];
                for lane in 0..LANES {
                    let residual = f64::from(value) - mean[lane];
                    total[lane] += constant[lane] - half_precision[lane] * residual * residual;
                }
            }
            total
        },
    )
}

/// Processor time, which other work on the machine disturbs less than it does the clock.
fn processor_ms() -> f64 {
    unsafe extern "C" {
        safe fn clock() -> std::ffi::c_long;
    }
    clock() as f64 / if cfg!(windows) { 1.0 } else { 1e3 }
}

fn read_rows<T: FromStr<Err: Error + 'static>>(path: &str) -> Result<Vec<Vec<T>>, Box<dyn Error>> {
    let text = std::fs::read_to_string(path)?;
    let rows = text
        .lines()
        .map(|line| line.split_whitespace().map(str::parse).collect());
    Ok(rows.collect::<Result<_, _>>()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [embedding, neighbours, lambda, domains] = &arguments[..] else {
        return Err("usage: sweep EMBEDDING NEIGHBOURS LAMBDA DOMAINS".into());
    };
    let (rows, neighbours) = (read_rows::<f64>(embedding)?, read_rows::<u32>(neighbours)?);
    let (n, count, control) = (rows.len(), domains.parse()?, Control::default());
    let embedding = Array2::from_shape_vec((n, rows[0].len()), rows.concat())?;
    let mut offsets = vec![0];
    neighbours
        .iter()
        .for_each(|row| offsets.push(offsets[offsets.len() - 1] + row.len()));
    let graph = Graph::from_csr(offsets, neighbours.concat())?;
    let prior = Prior {
        lambda: lambda.parse()?,
        gamma: 1.0,
        domains: Domains::Exactly(count),
    };

    let settings = Settings {
        prior,
        strength: K0,
        initial_domains: count,
        sweeps: 30,
        burn_in: 29,
        sampler: baysc_core::paper::Sampler::Collapsed { proposals: 5 },
    };
    let runs =
        Problem::new(&[embedding.view()], &[1.0], &graph)?.run(&settings, 1, &[0], &control)?;
    let (modalities, mut rng) = (Modalities::new(&[embedding.view()], &[1.0])?, stream(2, 0));
    let start = runs[0].draws[0].clone();
    let likelihood = modalities.likelihood(K0, count);
    let mut chain = Chain::new(likelihood, &graph, prior, start, stream(2, 1), &control)?;
    for _ in 0..BURN_IN {
        chain.sweep(&control)?;
    }
    let (similarity, mut matrix) = (Similarity::new(embedding.view()), Vec::new());
    similarity.for_each_row(&Vec::from_iter(0..n as u32), |_, row| matrix.extend(row));
    let (labels, sizes) = (chain.labels().to_vec(), chain.sizes().to_vec());
    let mut direct = Direct {
        matrix,
        diagonal: similarity.diagonal(),
        graph: &graph,
        prior,
        labels,
        sizes,
    };

    // The two take turns, so that both meet the same conditions.
    let (mut cached_ms, mut direct_ms, mut moved) = (0.0, 0.0, 0);
    for _ in 0..ROUNDS {
        let start = processor_ms();
        for _ in 0..SWEEPS_PER_ROUND {
            moved += chain.sweep(&control)?;
        }
        let middle = processor_ms();
        black_box(&mut direct).sweep(&mut rng);
        cached_ms += (middle - start) / (ROUNDS * SWEEPS_PER_ROUND) as f64;
        direct_ms += (processor_ms() - middle) / ROUNDS as f64;
    }
    let agreeing = chain
        .labels()
        .iter()
        .zip(&direct.labels)
        .filter(|(a, b)| a == b)
        .count();
    let (moved, agreeing) = (
        moved as f64 / (ROUNDS * SWEEPS_PER_ROUND) as f64,
        agreeing as f64 / n as f64,
    );
    println!("{cached_ms},{direct_ms},{moved},{agreeing}");
    Ok(())
}
