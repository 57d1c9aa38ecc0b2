//! Conversions between R's values and the core's.

use std::sync::Arc;

use baysc_core::profile::{Frame, SoftClip};
use baysc_core::{Calibration, Error, Result};
use extendr_api::prelude::*;
use ndarray::{Array2, ArrayView2, ArrayViewMut2, ShapeBuilder};

/// Written in place: `Integers::from_values` makes a call into R for each.
pub fn integers_to_r(values: impl ExactSizeIterator<Item = i32>) -> Integers {
    let mut vector = Integers::new(values.len());
    vector
        .iter_mut()
        .zip(values)
        .for_each(|(slot, value)| *slot = value.into());
    vector
}

pub fn doubles_to_r(values: &[f32]) -> Doubles {
    let mut vector = Doubles::new(values.len());
    (vector.iter_mut().zip(values)).for_each(|(slot, &value)| *slot = f64::from(value).into());
    vector
}

/// As a factor's codes.
pub fn labels_to_r(labels: &[u8]) -> Integers {
    integers_to_r(labels.iter().map(|&label| i32::from(label) + 1))
}

/// The fields of a named list.
pub fn read<T>(list: &impl GetSexp) -> Result<T>
where
    T: for<'a> TryFrom<&'a Robj, Error = extendr_api::Error>,
{
    T::try_from(list.as_robj()).map_err(|cause| Error::Internal(cause.to_string()))
}

pub fn read_data(data: &List) -> Result<(Vec<Robj>, Vec<f64>)> {
    let scores = read_list(data, "scores")?;
    Ok((scores.values().collect(), read_vector(data, "weights")?))
}

pub fn as_matrices(scores: &[Robj]) -> Result<Vec<ArrayView2<'_, f64>>> {
    let views = scores.iter().map(|matrix| {
        let shape = (matrix.nrows(), matrix.ncols());
        ArrayView2::from_shape(shape.f(), matrix.as_real_slice()?).ok()
    });
    views
        .collect::<Option<_>>()
        .ok_or_else(|| malformed("scores"))
}

pub fn matrix_to_r(matrix: &Array2<f64>) -> Robj {
    RMatrix::new_matrix(matrix.nrows(), matrix.ncols(), |i, j| matrix[[i, j]]).into()
}

pub fn read_matrix(list: &List, name: &str) -> Result<Array2<f64>> {
    Ok(as_matrices(&[field(list, name)?])?[0].to_owned())
}

pub fn read_vector(list: &List, name: &str) -> Result<Vec<f64>> {
    let values = field(list, name)?.as_real_vector();
    values.ok_or_else(|| malformed(name))
}

pub fn number(list: &List, name: &str) -> Result<f64> {
    let value = field(list, name)?;
    value
        .as_real()
        .or(value.as_integer().map(f64::from))
        .ok_or_else(|| malformed(name))
}

pub fn field(list: &List, name: &str) -> Result<Robj> {
    let found = list
        .iter()
        .find(|(key, value)| *key == name && !value.is_null());
    found.map(|(_, value)| value).ok_or_else(|| malformed(name))
}

pub fn malformed(name: &str) -> Error {
    Error::Internal(format!("'{name}' is missing or has the wrong type"))
}

/// A factor's codes as labels.
pub fn as_labels(codes: &[i32]) -> Vec<u8> {
    codes
        .iter()
        .map(|&code| code.wrapping_sub(1) as u8)
        .collect()
}

/// R's indices or a factor's codes, counted from 0. NA becomes an index that is out of range.
pub fn zero_based(indices: &[i32]) -> Vec<u32> {
    indices
        .iter()
        .map(|&index| index.wrapping_sub(1) as u32)
        .collect()
}

pub fn read_indices(list: &List, name: &str) -> Result<Vec<u32>> {
    let values = field(list, name)?;
    values
        .as_integer_slice()
        .map(zero_based)
        .ok_or_else(|| malformed(name))
}

pub fn read_labels(list: &List, name: &str) -> Result<Vec<u8>> {
    Ok(read_indices(list, name)?
        .into_iter()
        .map(|x| x as u8)
        .collect())
}

pub fn read_list(list: &List, name: &str) -> Result<List> {
    field(list, name)?.as_list().ok_or_else(|| malformed(name))
}

/// What an earlier call left in Rust's memory.
pub fn read_native<T: 'static>(list: &List, name: &str) -> Result<Arc<T>> {
    ExternalPtr::<Arc<T>>::try_from(&field(list, name)?)
        .and_then(|pointer| pointer.try_addr().cloned())
        .map_err(|_| malformed(name))
}

/// The usual calibration, with the changes that the list names.
pub fn read_calibration(changes: &List) -> Result<Calibration> {
    let mut calibration = Calibration::default();
    for (name, _) in changes.iter() {
        calibration.set(name, number(changes, name)?)?;
    }
    Ok(calibration)
}

/// A new matrix for R, which `fill` writes in place.
pub fn new_matrix(
    shape: (usize, usize),
    fill: impl FnOnce(ArrayViewMut2<f64>) -> Result<()>,
) -> Result<RMatrix<f64>> {
    let mut matrix = RMatrix::<f64>::new(shape.0, shape.1);
    let view = ArrayViewMut2::from_shape(shape.f(), matrix.data_mut());
    fill(view.map_err(|_| malformed("shape"))?)?;
    Ok(matrix)
}

pub fn clip_to_r(clip: SoftClip) -> Vec<f64> {
    vec![clip.power.into(), clip.knee.into()]
}

fn read_clip(list: &List) -> Result<SoftClip> {
    match read_vector(list, "clip")?[..] {
        [power, knee] => Ok(SoftClip {
            power: power as f32,
            knee: knee as f32,
        }),
        _ => Err(malformed("clip")),
    }
}

pub fn read_frame(frame: &List) -> Result<Frame> {
    Ok(Frame {
        centre: read_vector(frame, "centre")?.into(),
        scales: read_vector(frame, "scales")?,
        clip: read_clip(frame)?,
    })
}
