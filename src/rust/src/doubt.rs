//! Gives R the default model's uncertainty.

use baysc_core::Result;
use baysc_core::doubt::{Doubt, Measurement, RIVALS, Source, assess};
use baysc_core::guide::Guide;
use extendr_api::prelude::*;
use rayon::prelude::*;

use crate::bridge;
use crate::convert::{as_labels, field, number, read_labels, read_list, read_matrix, read_native};
use crate::posterior::read_draws;
use crate::searched::read_searched;

/// `data` has the `searched` problem, the `draws`, the factor of the `noise` and whether the cells
/// are on a `lattice`. That of a guided fit also has the `guide`, and the `groups` of the domains.
#[extendr]
fn rust_doubt(data: List, domain: &[i32], depths: &[f64], fixed_k: bool, threads: i32) -> List {
    bridge::respond(|| {
        let (found, factor) = (read_searched(&data)?, read_matrix(&data, "noise")?);
        let draws = read_list(&data, "draws")?;
        let (labels, history) = (field(&draws, "labels")?, field(&draws, "history")?);
        let draws = read_draws(
            labels.as_raw_slice().unwrap_or_default(),
            history.as_integer_slice().unwrap_or_default(),
        )?;
        let measurement = Measurement {
            noise: factor.view(),
            depths,
            on_lattice: number(&data, "lattice")? > 0.0,
        };
        let guide = read_native::<Guide>(&data, "guide").ok();
        let groups = read_labels(&data, "groups").unwrap_or_default();
        let doubts = bridge::compute(threads, &Robj::from(()), |control| {
            let source = match &guide {
                Some(guide) => Source::Marks {
                    groups: &groups,
                    guide,
                },
                None => Source::Search { fixed_k },
            };
            assess(
                &found.problem,
                &as_labels(domain),
                &draws,
                &measurement,
                source,
                control,
            )
        })?;
        doubts_to_r(&doubts, threads)
    })
}

/// The `uncertainty`, and a cell after a cell its `rivals`, from 0, and their `shares`.
fn doubts_to_r(doubts: &[Doubt], threads: i32) -> Result<List> {
    let mut uncertainty = Robj::from(Doubles::new(doubts.len()));
    let [mut rivals, mut shares] = [(); 2].map(|()| Robj::from(Raw::new(RIVALS * doubts.len())));
    let slots = (
        uncertainty.as_real_slice_mut().unwrap_or_default(),
        (rivals.as_raw_slice_mut().unwrap_or_default()).par_chunks_mut(RIVALS),
        (shares.as_raw_slice_mut().unwrap_or_default()).par_chunks_mut(RIVALS),
        doubts,
    );
    bridge::compute(threads, &Robj::from(()), |_| {
        (slots.into_par_iter()).for_each(|(uncertainty, rivals, shares, doubt)| {
            *uncertainty = doubt.probability.into();
            rivals.copy_from_slice(&doubt.rivals);
            shares.copy_from_slice(&doubt.shares);
        });
        Ok(())
    })?;
    Ok(list!(
        uncertainty = uncertainty,
        rivals = rivals,
        shares = shares
    ))
}

extendr_module! {
    mod doubt;
    fn rust_doubt;
}
