//! Fits the default model for R, and describes the domains of another.

use baysc_core::Result;
use baysc_core::fit::Fit;
use baysc_core::model::Settings;
use baysc_core::posterior::Step;
use extendr_api::prelude::*;

use crate::bridge;
use crate::convert::{as_labels, doubles_to_r, integers_to_r, labels_to_r, read, zero_based};
use crate::model::{model_to_r, read_sampling};
use crate::posterior::{draws_to_r, read_draws};
use crate::profile::read_rows;
use crate::section::Given;

#[derive(TryFromList)]
#[allow(non_snake_case, reason = "these are the names in R")]
struct FitSettings {
    chains: usize,
    scale: f64,
    count: Option<usize>,
    maxK: usize,
    resolution: f64,
    landmarks: usize,
    candidates: f64,
    patterned: bool,
    typed: bool,
}

#[derive(TryFromList)]
struct Guidance {
    /// Empty, or each cell's from 1, with 0 for none.
    marks: Vec<i32>,
    /// `NULL`, or other profiles on which the deviance is taken.
    judged: Robj,
}

/// Another model's fit of some `cells`.
#[derive(TryFromList)]
struct Adopted {
    cells: Vec<i32>,
    draws: List,
    domain: Vec<i32>,
}

#[extendr]
fn rust_fit(data: List, graph: List, settings: List, threads: i32, progress: Robj) -> List {
    bridge::respond(|| {
        let Guidance { marks, judged } = read(&data)?;
        let judged = (!judged.is_null())
            .then(|| read_rows(&judged, true))
            .transpose()?;
        let marks = (!marks.is_empty()).then(|| as_labels(&marks));
        let (given, settings) = (Given::read(&data, &graph)?, read_settings(&settings)?);
        let (fit, traces, (agreement, criterion)) =
            bridge::compute(threads, &progress, |control| {
                let section = given.section()?;
                let (fit, traces) = Fit::new(&section, &settings, marks.as_deref(), control)?;
                let diagnosis = fit.diagnose(&section, judged.as_deref(), control)?;
                Ok((fit, traces, diagnosis))
            })?;
        Ok(list!(
            placeless = fit.placeless.clone(),
            fit = fit_to_r(fit),
            traces = List::from_values(traces.iter().map(|trace| trace_to_r(trace))),
            agreement = agreement,
            mDIC = criterion.mdic,
            pD = criterion.complexity
        ))
    })
}

#[extendr]
fn rust_adopt(data: List, graph: List, settings: List, adopted: List, threads: i32) -> List {
    bridge::respond(|| {
        let (given, settings) = (Given::read(&data, &graph)?, read_settings(&settings)?);
        let adopted: Adopted = read(&adopted)?;
        let (cells, domains) = (zero_based(&adopted.cells), as_labels(&adopted.domain));
        let draws = read_draws(&adopted.draws)?;
        let fit = bridge::compute(threads, &().into(), |control| {
            Fit::adopt(
                &given.section()?,
                &settings,
                (&cells, draws, &domains),
                control,
            )
        })?;
        Ok(fit_to_r(fit))
    })
}

fn read_settings(list: &List) -> Result<Settings> {
    let settings: FitSettings = read(list)?;
    Ok(Settings {
        chains: settings.chains,
        scale: settings.scale,
        count: settings.count,
        most: settings.maxK,
        resolution: settings.resolution,
        landmarks: settings.landmarks,
        candidates: settings.candidates,
        patterned: settings.patterned,
        typed: settings.typed,
        sampling: read_sampling(list)?,
    })
}

pub fn trace_to_r(trace: &[Step]) -> List {
    list!(
        k = Vec::from_iter(trace.iter().map(|step| step.domains as i32)),
        logPosterior = Vec::from_iter(trace.iter().map(|step| step.log_posterior)),
        kept = Vec::from_iter(trace.iter().map(|step| step.kept))
    )
}

/// Domains and leaves count from 1.
fn fit_to_r(mut fit: Fit) -> List {
    fit.hierarchy.leaves.iter_mut().for_each(|leaf| *leaf += 1);
    let side = |pairs: &[[u8; 2]], side: usize| {
        labels_to_r(&Vec::from_iter(pairs.iter().map(|x| x[side])))
    };
    let (merges, borders) = (&fit.hierarchy.merges, &fit.borders);
    let ends = Vec::from_iter(borders.iter().map(|border| border.domains));
    let domains = fit
        .draws
        .history()
        .iter()
        .map(|&x| i32::from(fit.chosen[x as usize]) + 1);
    list!(
        domain = integers_to_r(domains),
        uncertainty = doubles_to_r(&fit.uncertainty),
        origins = labels_to_r(&fit.origins),
        draws = draws_to_r(fit.draws, &fit.chosen),
        details = list!(
            model = model_to_r(&fit.model),
            hierarchy = list!(
                leaves = Raw::from_bytes(&fit.hierarchy.leaves),
                to = side(merges, 0),
                from = side(merges, 1)
            ),
            borders = list!(
                from = side(&ends, 0),
                to = side(&ends, 1),
                cells = integers_to_r(borders.iter().map(|x| x.cells as i32)),
                step = Doubles::from_values(borders.iter().map(|x| x.step)),
                error = Doubles::from_values(borders.iter().map(|x| x.error))
            ),
            levels = list!(
                k = integers_to_r(fit.levels.iter().map(|x| x.count as i32)),
                stability = Doubles::from_values(fit.levels.iter().map(|x| x.stability))
            )
        )
    )
}

extendr_module! {
    mod fit;
    fn rust_fit;
    fn rust_adopt;
}
