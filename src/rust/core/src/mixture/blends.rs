//! Groups that lie along the border between two others.
//!
//! Their niches are a blend of both sides, but each of their cells is like one side or the other.

use super::Mixture;
use crate::Result;
use crate::profile::{Row, less, squared_distance};
use crate::simd::dot;

impl Mixture {
    /// Empties each group whose `rows` are likelier as draws from two other groups than from its own mean.
    pub fn drop_blends(&mut self, rows: &[Row], labels: &[u8], ridge: f64) -> Result<()> {
        let metric = self.ridged(ridge)?;
        let (means, scores) = (
            metric.whiten_all(self.means.clone()),
            self.discriminants(&metric),
        );
        for (group, mean) in means.iter().enumerate() {
            let others = || (0..means.len()).filter(|&x| x != group && self.sizes[x] > 0.0);
            let pairs =
                others().flat_map(|b| others().take_while(move |&a| a < b).map(move |a| [a, b]));
            // The point between the two means that is nearest to the group's, and its distance.
            let place = |[a, b]: [usize; 2]| {
                let (line, offset) = (less(&means[b], &means[a]), less(mean, &means[a]));
                let share = (dot(&line, &offset) / dot(&line, &line)).clamp(0.0, 1.0);
                (
                    squared_distance(&offset, &line.map(|x| share * x)),
                    [(a, 1.0 - share), (b, share)],
                )
            };
            let Some((_, sides)) = pairs
                .map(place)
                .filter(|x| x.0.is_finite())
                .min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                continue;
            };
            let cells = rows
                .iter()
                .zip(labels)
                .filter(|x| usize::from(*x.1) == group);
            let gain = |(row, _): (&Row, _)| {
                let score = |group: usize| dot(&scores[group].0, row) + scores[group].1;
                let [a, b] = sides.map(|(side, share)| share.ln() + score(side) - score(group));
                a.max(b) + (-(a - b).abs()).exp().ln_1p()
            };
            if cells.map(gain).sum::<f32>() > 0.0 {
                self.sizes[group] = 0.0;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mixture::tests::noisy_rows;

    #[test]
    fn cells_of_both_sides_are_a_blend_and_cells_between_them_are_not() {
        let sides = Vec::from_iter((0..900).map(|cell| (cell % 2) as u8));
        let labels = Vec::from_iter((0..900).map(|cell| if cell < 100 { 2 } else { sides[cell] }));
        let mut rows = noisy_rows(&sides, 4, 6.0);
        for is_blend in [true, false] {
            let mut mixture = Mixture::of(&rows, &labels);
            mixture.drop_blends(&rows, &labels, 0.1).unwrap();
            assert_eq!(
                mixture.sizes,
                [400.0, 400.0, if is_blend { 0.0 } else { 100.0 }]
            );
            for (row, &side) in rows.iter_mut().zip(&sides).take(100) {
                row[usize::from(side)] -= 3.0;
                row[usize::from(1 - side)] += 3.0;
            }
        }
    }
}
