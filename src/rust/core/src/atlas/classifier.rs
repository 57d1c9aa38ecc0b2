//! Describes each domain by a linear score, with which new cells can be labelled.

use ndarray::{Array1, Array2, Axis, aview1, s};

use crate::labels::{label_range, sizes};
use crate::profile::{EMPTY, Row, View, WIDTH, mean_of, squared_distance};
use crate::{Calibration, Result};

/// The log-likelihood of each domain, up to a constant for each cell.
#[derive(Debug, Clone)]
pub struct Classifier {
    /// Domains by the columns of a cell's profile and then of its niche.
    pub slopes: Array2<f64>,
    pub intercepts: Array1<f64>,
}

impl Classifier {
    /// Learns from the `sample`, which has cells of every domain in `labels`.
    pub fn new(
        own: &[Row],
        niche: Option<&[Row]>,
        labels: &[u8],
        sample: &[u32],
        calibration: &Calibration,
    ) -> Result<Self> {
        let count = label_range(labels);
        let mut slopes = Array2::zeros((count, 2 * WIDTH));
        let mut intercepts = Array1::zeros(count);
        let terms = match niche {
            Some(niche) => vec![
                (own, calibration.own_power),
                (niche, calibration.niche_power),
            ],
            None => vec![(own, 1.0)],
        };
        // Empty cells would pull the means to the centre, but a domain may have no others.
        let filled = |cell: &u32| own[*cell as usize] != EMPTY;
        let observed = sizes(
            sample
                .iter()
                .filter(|x| filled(x))
                .map(|&x| labels[x as usize]),
        );
        let mut cells = sample.to_vec();
        cells.retain(|cell| filled(cell) || observed[usize::from(labels[*cell as usize])] == 0);
        for (index, (rows, power)) in terms.into_iter().enumerate() {
            let (slope, intercept) = discriminants(rows, labels, &cells, calibration.ridge)?;
            let columns = s![.., index * WIDTH..index * WIDTH + slope.ncols()];
            slopes.slice_mut(columns).scaled_add(power, &slope);
            intercepts.scaled_add(power, &intercept);
        }
        // Without neighbours to go by, the commoner domain is the better guess.
        if niche.is_none() {
            let sizes = sizes(labels.iter().copied());
            intercepts += &Array1::from_iter(sizes[..count].iter().map(|&x| (x as f64).ln()));
        }
        Ok(Self { slopes, intercepts })
    }
}

/// Each domain's Gaussian log-likelihood under a shared covariance, as a linear function of a row.
fn discriminants(
    rows: &[Row],
    labels: &[u8],
    cells: &[u32],
    ridge: f64,
) -> Result<(Array2<f64>, Array1<f64>)> {
    let (rows, labels): (Vec<Row>, Vec<u8>) = (cells.iter())
        .map(|&cell| (rows[cell as usize], labels[cell as usize]))
        .unzip();
    // A view is centred and scaled, which the result must undo.
    let centre = mean_of(&rows, 0..rows.len() as u32);
    let squares = rows.iter().map(|x| f64::from(squared_distance(x, &centre)));
    let scale = (squares.sum::<f64>() / rows.len() as f64).sqrt();
    let moments = View::new(rows).moments(&labels);
    let map = moments.whitening(ridge)?;
    let means = moments.means.dot(&map);
    let slopes = means.dot(&map.t()) * if scale > 0.0 { scale.recip() } else { 0.0 };
    let centre = aview1(&centre[..slopes.ncols()]).mapv(f64::from);
    let intercepts = -0.5 * means.pow2().sum_axis(Axis(1)) - slopes.dot(&centre);
    Ok((slopes, intercepts))
}
