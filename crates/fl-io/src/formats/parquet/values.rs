//! Parquet's types as a frame's.

use std::iter::repeat_n;

use fl_core::Point;
use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::data_type::{
    AsBytes, BoolType, ByteArray, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType,
    FloatType, Int32Type, Int64Type,
};
use parquet::schema::types::ColumnDescriptor;

use super::chunks::{Chunks, Fault};
use crate::formats::frame::Column;
use crate::formats::typed::{NO_INTEGER, Strings, Values};

const NO_TEXT: u32 = u32::MAX;

pub(super) fn is_text(leaf: &ColumnDescriptor) -> bool {
    matches!(leaf.converted_type(), ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON)
}

pub(super) fn column(chunks: &Chunks) -> Result<Column, Fault> {
    use ConvertedType::{DATE, DECIMAL, UINT_32, UINT_64};
    let leaf = chunks.descriptor();
    let is_moment = leaf.converted_type() == DATE
        || matches!(
            leaf.logical_type_ref(),
            Some(LogicalType::Time(_) | LogicalType::Timestamp(_))
        );
    let scaled = |unscaled: f64| unscaled / 10f64.powi(leaf.type_scale());
    let is_uuid = matches!(leaf.logical_type_ref(), Some(LogicalType::Uuid));
    match (leaf.physical_type(), leaf.converted_type()) {
        _ if is_moment => Ok(unread(chunks, "(a date)")),
        (Type::BOOLEAN, _) => {
            Ok(Column::booleans(chunks.cells::<BoolType, _>(|value| value.copied())?))
        }
        (Type::DOUBLE, _) => numbers::<DoubleType>(chunks, |&value| value),
        (Type::FLOAT, _) => numbers::<FloatType>(chunks, |&value| value.into()),
        (Type::INT32, DECIMAL) => numbers::<Int32Type>(chunks, |&value| scaled(value.into())),
        (Type::INT64, DECIMAL) if leaf.type_scale() != 0 => {
            numbers::<Int64Type>(chunks, |&value| scaled(value as f64))
        }
        (Type::BYTE_ARRAY, DECIMAL) => {
            numbers::<ByteArrayType>(chunks, |value| scaled(big_endian(value.data())))
        }
        (Type::FIXED_LEN_BYTE_ARRAY, DECIMAL) => {
            numbers::<FixedLenByteArrayType>(chunks, |value| scaled(big_endian(value.data())))
        }
        (Type::INT32, UINT_32) => {
            integers::<Int32Type>(chunks, |&value| value.cast_unsigned().into())
        }
        (Type::INT32, _) => integers::<Int32Type>(chunks, |&value| value.into()),
        (Type::INT64, UINT_64) => unsigned(chunks),
        (Type::INT64, _) => integers::<Int64Type>(chunks, |&value| value),
        (Type::BYTE_ARRAY, _) => texts(chunks),
        (Type::FIXED_LEN_BYTE_ARRAY, _) if is_uuid => Ok(Column::texts(
            chunks.cells::<FixedLenByteArrayType, _>(|value| Some(uuid(value?.data())))?,
        )),
        _ => Ok(unread(chunks, "(binary data)")),
    }
}

/// A column that counts in units of this many `seconds`.
pub(super) fn minutes(chunks: &Chunks, seconds: f64) -> Result<Column, Fault> {
    let per_minute = (60.0 / seconds).round();
    let convert = |count: Option<&i64>| count.map_or(f64::NAN, |&count| count as f64 / per_minute);
    chunks.cells::<Int64Type, _>(convert).map(Column::minutes)
}

fn unread(chunks: &Chunks, stand_in: &str) -> Column {
    Column::categories([stand_in], repeat_n(Some(0), chunks.rows))
}

fn numbers<Physical: DataType>(
    chunks: &Chunks,
    convert: impl Fn(&Physical::T) -> f64,
) -> Result<Column, Fault> {
    chunks.cells::<Physical, _>(|value| value.map_or(f64::NAN, &convert)).map(Column::numbers)
}

fn integers<Physical: DataType>(
    chunks: &Chunks,
    convert: impl Fn(&Physical::T) -> i64,
) -> Result<Column, Fault> {
    let values = chunks.cells::<Physical, _>(|value| value.map_or(NO_INTEGER, &convert))?;
    Ok(Column::of(Values::Integers(values)))
}

/// Hashes and cell ids may be too large for a signed number.
fn unsigned(chunks: &Chunks) -> Result<Column, Fault> {
    let values = chunks.cells::<Int64Type, _>(|value| value.copied())?;
    Ok(match values.iter().flatten().any(|&value| value < 0) {
        true => {
            Column::texts(values.iter().map(|value| Some((*value)?.cast_unsigned().to_string())))
        }
        false => Column::integers(values),
    })
}

/// A whole number in two's complement.
fn big_endian(bytes: &[u8]) -> f64 {
    let sign = if bytes.first().is_some_and(|&first| first >= 0x80) { -1.0 } else { 0.0 };
    bytes.iter().fold(sign, |value, &byte| 256.0 * value + f64::from(byte))
}

fn uuid(bytes: &[u8]) -> String {
    let dash = |at| if matches!(at, 4 | 6 | 8 | 10) { "-" } else { "" };
    bytes.iter().enumerate().map(|(at, byte)| format!("{}{byte:02x}", dash(at))).collect()
}

fn texts(chunks: &Chunks) -> Result<Column, Fault> {
    let (mut strings, mut is_inflated) = (Strings::default(), false);
    let mut add = |bytes: &[u8]| {
        is_inflated |= chunks.spend(bytes.len()).is_err();
        if is_inflated { NO_TEXT } else { strings.push(&String::from_utf8_lossy(bytes)) }
    };
    let codes = chunks.collect(|mut pages, codes| match pages.take_dictionary()? {
        Some(dictionary) => {
            let known: Vec<u32> = dictionary.iter().map(|bytes| add(bytes)).collect();
            let code = |position: &i32| known.get(*position as usize).copied();
            pages.decode::<Int32Type, _>(codes, |position| {
                position.and_then(code).unwrap_or(NO_TEXT)
            })
        }
        None => pages.decode::<ByteArrayType, _>(codes, |text| {
            text.map_or(NO_TEXT, |text| add(text.as_bytes()))
        }),
    })?;
    if is_inflated { Err(Fault::Inflated) } else { Ok(Column::of(Values::Texts(strings, codes))) }
}

pub(super) fn shapes(chunks: &Chunks) -> Result<Column, Fault> {
    let shapes: Vec<Option<ByteArray>> =
        chunks.cells::<ByteArrayType, _>(|shape| shape.cloned())?;
    // One shape in a dictionary may stand for any number of cells.
    chunks.spend(shapes.iter().flatten().map(ByteArray::len).sum())?;
    Ok(Column::wkb(shapes))
}

pub(super) fn points(x: &Chunks, y: &Chunks) -> Result<Column, Fault> {
    let [xs, ys] = [x, y].map(|axis| axis.cells::<DoubleType, _>(|value| value.copied()));
    Ok(Column::points(xs?.into_iter().zip(ys?).map(|(x, y)| Some(Point::new(x?, y?)))))
}
