//! Arrow's reader, held to the limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arrow_array::ArrayRef;
use arrow_schema::{ArrowError, DataType, Field, Fields, Schema};
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::column::page::PageReader;
use parquet::errors::ParquetError;
use parquet::file::metadata::FileMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

/// Values are decoded this many at a time.
const BATCH: usize = 8192;

pub(super) enum Fault {
    Damaged(String),
    Inflated,
}

impl From<ParquetError> for Fault {
    fn from(error: ParquetError) -> Self {
        Self::Damaged(error.to_string().replace("Parquet error: ", ""))
    }
}

impl From<ArrowError> for Fault {
    fn from(error: ArrowError) -> Self {
        Self::Damaged(
            error
                .to_string()
                .replace("Parquet argument error: ", "")
                .replace("Parquet error: ", ""),
        )
    }
}

pub(super) struct File {
    bytes: Bytes,
    layout: ArrowReaderMetadata,
    /// The bytes that its strings and shapes may still unpack to.
    left: AtomicU64,
}

/// Strings and bytes are asked for as dictionaries, which spares a copy for each cell, and all else
/// without one.
fn wanted(kind: &DataType) -> DataType {
    use DataType::{Binary, BinaryView, Dictionary, Int32, LargeBinary, LargeUtf8, Utf8, Utf8View};
    match kind {
        Utf8 | LargeUtf8 | Utf8View => Dictionary(Box::new(Int32), Box::new(Utf8)),
        Binary | LargeBinary | BinaryView => Dictionary(Box::new(Int32), Box::new(Binary)),
        Dictionary(_, values) => wanted(values),
        other => other.clone(),
    }
}

impl File {
    pub(super) fn open(bytes: Vec<u8>, allowance: u64) -> Result<Self, Fault> {
        let bytes = Bytes::from(bytes);
        let stored = ArrowReaderMetadata::load(&bytes, ArrowReaderOptions::new())?;
        let asked =
            |field: &Arc<Field>| Field::clone(field).with_data_type(wanted(field.data_type()));
        let schema = Schema::new(Vec::from_iter(stored.schema().fields().iter().map(asked)));
        let options = ArrowReaderOptions::new().with_schema(Arc::new(schema));
        let layout = ArrowReaderMetadata::try_new(Arc::clone(stored.metadata()), options)?;
        let file = Self { bytes, layout, left: AtomicU64::new(allowance) };
        file.refuse_false_sizes(allowance)?;
        Ok(file)
    }

    /// The reader makes room for as many values as a dictionary claims to have.
    fn refuse_false_sizes(&self, mut allowance: u64) -> Result<(), Fault> {
        let bytes = Arc::new(self.bytes.clone());
        for chunk in self.layout.metadata().row_groups().iter().flat_map(|group| group.columns()) {
            let size = chunk.uncompressed_size().unsigned_abs();
            allowance = allowance.checked_sub(size).ok_or(Fault::Inflated)?;
            let mut pages = SerializedPageReader::new(Arc::clone(&bytes), chunk, 0, None)?;
            if pages.peek_next_page()?.is_some_and(|page| page.is_dict)
                && let Some(page) = pages.get_next_page()?
                && page.num_values() as usize > page.buffer().len()
            {
                return Err(Fault::Damaged("a dictionary is cut off".into()));
            }
        }
        Ok(())
    }

    pub(super) fn metadata(&self) -> &FileMetaData {
        self.layout.metadata().file_metadata()
    }

    pub(super) fn fields(&self) -> &Fields {
        self.layout.schema().fields()
    }

    pub(super) fn rows(&self) -> usize {
        usize::try_from(self.metadata().num_rows()).unwrap_or(usize::MAX)
    }

    pub(super) fn spend(&self, bytes: usize) -> Result<(), Fault> {
        let rest = |left: u64| left.checked_sub(bytes as u64);
        let spent = self.left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, rest);
        spent.map(drop).map_err(|_| Fault::Inflated)
    }

    /// Every cell of the column `at`, as `read` appends those of each batch.
    pub(super) fn cells<T>(
        &self,
        at: usize,
        mut read: impl FnMut(&ArrayRef, &mut Vec<T>) -> Result<(), Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut cells = Vec::with_capacity(self.rows());
        // A batch that spanned two row groups would lose their dictionaries.
        for group in 0..self.layout.metadata().num_row_groups() {
            let batches = ParquetRecordBatchReaderBuilder::new_with_metadata(
                self.bytes.clone(),
                self.layout.clone(),
            )
            .with_projection(ProjectionMask::roots(self.layout.parquet_schema(), [at]))
            .with_row_groups(vec![group])
            .with_batch_size(BATCH);
            for batch in batches.build()? {
                read(batch?.column(0), &mut cells)?;
                if cells.len() > self.rows() {
                    return Err(Fault::Damaged("a column is longer than the table".into()));
                }
            }
        }
        match cells.len() == self.rows() {
            true => Ok(cells),
            false => Err(Fault::Damaged("a column is shorter than the table".into())),
        }
    }
}
