//! Arrow's types as a frame's.

use std::iter::repeat_n;

use arrow_array::cast::AsArray;
use arrow_array::types::{self, ArrowPrimitiveType, DecimalType, Float64Type, Int32Type};
use arrow_array::{Array, ArrayRef};
use arrow_schema::{DataType, TimeUnit};
use fl_core::Point;

use super::file::{Fault, File};
use crate::file::lossy;
use crate::formats::frame::Column;
use crate::formats::typed::{NO_INTEGER, Strings, Values};

const NO_TEXT: u32 = u32::MAX;

pub(super) fn column(file: &File, at: usize) -> Result<Column, Fault> {
    let unread = |stand_in| Ok(Column::categories([stand_in], repeat_n(Some(0), file.rows())));
    match file.fields()[at].data_type() {
        DataType::Null => Ok(Column::numbers(vec![f64::NAN; file.rows()])),
        DataType::Boolean => Ok(Column::booleans(file.cells(at, |array, cells| {
            cells.extend(array.as_boolean());
            Ok(())
        })?)),
        DataType::Int8 => integers::<types::Int8Type>(file, at),
        DataType::Int16 => integers::<types::Int16Type>(file, at),
        DataType::Int32 => integers::<Int32Type>(file, at),
        DataType::Int64 => integers::<types::Int64Type>(file, at),
        DataType::UInt8 => integers::<types::UInt8Type>(file, at),
        DataType::UInt16 => integers::<types::UInt16Type>(file, at),
        DataType::UInt32 => integers::<types::UInt32Type>(file, at),
        DataType::UInt64 => unsigned(file, at),
        DataType::Float16 => numbers::<types::Float16Type>(file, at),
        DataType::Float32 => numbers::<types::Float32Type>(file, at),
        DataType::Float64 => numbers::<Float64Type>(file, at),
        DataType::Decimal32(..) => decimals::<types::Decimal32Type>(file, at),
        DataType::Decimal64(..) => decimals::<types::Decimal64Type>(file, at),
        DataType::Decimal128(..) => decimals::<types::Decimal128Type>(file, at),
        DataType::Decimal256(..) => decimals::<types::Decimal256Type>(file, at),
        DataType::Duration(TimeUnit::Second) => {
            minutes::<types::DurationSecondType>(file, at, 60.0)
        }
        DataType::Duration(TimeUnit::Millisecond) => {
            minutes::<types::DurationMillisecondType>(file, at, 60e3)
        }
        DataType::Duration(TimeUnit::Microsecond) => {
            minutes::<types::DurationMicrosecondType>(file, at, 60e6)
        }
        DataType::Duration(TimeUnit::Nanosecond) => {
            minutes::<types::DurationNanosecondType>(file, at, 60e9)
        }
        DataType::Dictionary(..) => texts(file, at),
        DataType::FixedSizeBinary(16) => Ok(Column::texts(file.cells(at, |array, cells| {
            cells.extend(array.as_fixed_size_binary().iter().map(|bytes| bytes.map(uuid)));
            Ok(())
        })?)),
        kind if kind.is_temporal() => unread("(a date)"),
        _ => unread("(binary data)"),
    }
}

fn primitives<Type: ArrowPrimitiveType, T>(
    file: &File,
    at: usize,
    convert: impl Fn(Option<Type::Native>) -> T,
) -> Result<Vec<T>, Fault> {
    file.cells(at, |array, cells| {
        cells.extend(array.as_primitive::<Type>().iter().map(&convert));
        Ok(())
    })
}

fn numbers<Type: ArrowPrimitiveType<Native: Into<f64>>>(
    file: &File,
    at: usize,
) -> Result<Column, Fault> {
    primitives::<Type, _>(file, at, |value| value.map_or(f64::NAN, Into::into)).map(Column::numbers)
}

fn integers<Type: ArrowPrimitiveType<Native: Into<i64>>>(
    file: &File,
    at: usize,
) -> Result<Column, Fault> {
    let values = primitives::<Type, _>(file, at, |value| value.map_or(NO_INTEGER, Into::into))?;
    Ok(Column::of(Values::Integers(values)))
}

fn minutes<Type: ArrowPrimitiveType<Native = i64>>(
    file: &File,
    at: usize,
    per_minute: f64,
) -> Result<Column, Fault> {
    let convert = |count: Option<i64>| count.map_or(f64::NAN, |count| count as f64 / per_minute);
    primitives::<Type, _>(file, at, convert).map(Column::minutes)
}

/// Hashes and cell ids may be too large for a signed number.
fn unsigned(file: &File, at: usize) -> Result<Column, Fault> {
    let values = primitives::<types::UInt64Type, _>(file, at, |value| value)?;
    Ok(match values.iter().flatten().any(|&value| i64::try_from(value).is_err()) {
        true => Column::texts(values.iter().map(|value| Some((*value)?.to_string()))),
        false => Column::integers(values.iter().map(|value| value.map(u64::cast_signed))),
    })
}

/// Databases keep their ids as decimals, so whole ones keep all their digits.
fn decimals<Type: DecimalType>(file: &File, at: usize) -> Result<Column, Fault> {
    let mut digits = Strings::default();
    let codes = file.cells(at, |array, codes| {
        let array = array.as_primitive::<Type>();
        codes.extend((0..array.len()).map(|row| {
            let text = if array.is_null(row) { String::new() } else { array.value_as_string(row) };
            let is_padded = text.contains('.');
            digits.push(if is_padded {
                text.trim_end_matches('0').trim_end_matches('.')
            } else {
                &text
            })
        }));
        Ok(())
    })?;
    let texts = || (0..codes.len()).map(|row| digits.get(row));
    Ok(match texts().any(|text| text.contains('.')) {
        true => {
            Column::numbers(Vec::from_iter(texts().map(|text| text.parse().unwrap_or(f64::NAN))))
        }
        false => Column::of(Values::Texts(digits, codes)),
    })
}

fn uuid(bytes: &[u8]) -> String {
    let dash = |at| if matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" };
    bytes.iter().enumerate().map(|(at, byte)| format!("{}{byte:02x}", dash(at))).collect()
}

/// An entry of a dictionary of strings or bytes.
fn entry(dictionary: &ArrayRef, at: usize) -> &[u8] {
    match dictionary.as_string_opt::<i32>() {
        Some(strings) => strings.value(at).as_bytes(),
        None => dictionary.as_binary::<i32>().value(at),
    }
}

fn texts(file: &File, at: usize) -> Result<Column, Fault> {
    // The batches of a row group share its dictionary.
    let (mut strings, mut last, mut known) = (Strings::default(), None, Vec::new());
    let codes = file.cells(at, |array, codes| {
        let array = array.as_dictionary::<Int32Type>();
        let (dictionary, data) = (array.values(), array.values().to_data());
        if !last.as_ref().is_some_and(|last| data.ptr_eq(last)) {
            known.clear();
            for bytes in (0..dictionary.len()).map(|at| entry(dictionary, at)) {
                file.spend(bytes.len())?;
                known.push(strings.push(&lossy(bytes)));
            }
            last = Some(data);
        }
        let code = |key: Option<i32>| known.get(key? as usize).copied();
        codes.extend(array.keys().iter().map(|key| code(key).unwrap_or(NO_TEXT)));
        Ok(())
    })?;
    Ok(Column::of(Values::Texts(strings, codes)))
}

pub(super) fn shapes(file: &File, at: usize) -> Result<Column, Fault> {
    let mut bytes = Vec::new();
    let ends = file.cells(at, |array, ends| {
        let array = array.as_dictionary::<Int32Type>();
        for key in array.keys() {
            let shape = key.map_or(&[][..], |key| entry(array.values(), key as usize));
            // One shape in a dictionary may stand for any number of cells.
            file.spend(shape.len())?;
            bytes.extend_from_slice(shape);
            ends.push(bytes.len());
        }
        Ok(())
    })?;
    let starts = [0].iter().chain(&ends);
    Ok(Column::wkb(starts.zip(&ends).map(|(&start, &end)| Some(&bytes[start..end]))))
}

pub(super) fn points(file: &File, at: usize) -> Result<Column, Fault> {
    let points = file.cells(at, |array, points| {
        let [xs, ys] =
            [0, 1].map(|axis| array.as_struct().column(axis).as_primitive::<Float64Type>());
        let point = |(row, (x, y)): (usize, (Option<f64>, Option<f64>))| {
            Some(Point::new(x?, y?)).filter(|_| array.is_valid(row))
        };
        points.extend(xs.iter().zip(ys).enumerate().map(point));
        Ok(())
    });
    points.map(Column::points)
}
