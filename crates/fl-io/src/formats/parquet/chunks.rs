//! One column's pages, through all the row groups.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use parquet::basic::Encoding;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::{DataType, Int32Type};
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::{self, ColumnDescPtr, ColumnDescriptor};

/// Values are decoded this many at a time, so that they stay in the cache.
const BATCH: usize = 4096;

pub(super) enum Fault {
    Damaged(String),
    Inflated,
}

impl From<ParquetError> for Fault {
    fn from(error: ParquetError) -> Self {
        Self::Damaged(error.to_string().trim_start_matches("Parquet error: ").into())
    }
}

fn damaged(cause: &str) -> Fault {
    Fault::Damaged(cause.into())
}

pub(super) struct Chunks<'a> {
    pub(super) file: &'a SerializedFileReader<Bytes>,
    pub(super) leaf: usize,
    pub(super) rows: usize,
    /// The bytes that the file's columns may still unpack to.
    pub(super) left: &'a AtomicU64,
}

impl Chunks<'_> {
    pub(super) fn descriptor(&self) -> ColumnDescPtr {
        self.file.metadata().file_metadata().schema_descr().column(self.leaf)
    }

    pub(super) fn spend(&self, bytes: usize) -> Result<(), Fault> {
        let rest = |left: u64| left.checked_sub(bytes as u64);
        self.left
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, rest)
            .map(drop)
            .map_err(|_| Fault::Inflated)
    }

    /// Every cell, as `read` appends those of one row group's pages.
    pub(super) fn collect<T>(
        &self,
        mut read: impl FnMut(Pages, &mut Vec<T>) -> Result<(), Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut cells = Vec::with_capacity(self.rows);
        for group in 0..self.file.num_row_groups() {
            let chunk = self.file.metadata().row_group(group).column(self.leaf);
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            if start < 0 || chunk.compressed_size() < 0 {
                return Err(damaged("a column has no place in the file"));
            }
            let mut pages = VecDeque::new();
            for page in self.file.get_row_group(group)?.get_column_page_reader(self.leaf)? {
                let page = page?;
                self.spend(page.buffer().len())?;
                pages.push_back(page);
            }
            let claimed: usize = pages
                .iter()
                .filter(|page| page.is_data_page())
                .map(|page| page.num_values() as usize)
                .sum();
            let is_overfull = |page: &Page| {
                page.is_dictionary_page() && page.num_values() as usize > page.buffer().len()
            };
            if cells.len() + claimed > self.rows || pages.iter().any(is_overfull) {
                return Err(damaged("a column is longer than the table"));
            }
            read(Pages { descriptor: self.descriptor(), pages }, &mut cells)?;
        }
        if cells.len() == self.rows {
            Ok(cells)
        } else {
            Err(damaged("a column is shorter than the table"))
        }
    }

    /// Every cell, as `convert` makes it of a value or of none.
    pub(super) fn cells<Physical: DataType, T>(
        &self,
        convert: impl Fn(Option<&Physical::T>) -> T,
    ) -> Result<Vec<T>, Fault> {
        self.collect(|pages, cells| pages.decode::<Physical, T>(cells, &convert))
    }
}

/// The unpacked pages of one column in one row group.
pub(super) struct Pages {
    descriptor: ColumnDescPtr,
    pages: VecDeque<Page>,
}

impl Pages {
    pub(super) fn decode<Physical: DataType, T>(
        self,
        cells: &mut Vec<T>,
        mut convert: impl FnMut(Option<&Physical::T>) -> T,
    ) -> Result<(), Fault> {
        let filled = self.descriptor.max_def_level();
        let mut reader =
            ColumnReaderImpl::<Physical>::new(Arc::clone(&self.descriptor), Box::new(self));
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        loop {
            levels.clear();
            values.clear();
            let (count, ..) = reader.read_records(BATCH, Some(&mut levels), None, &mut values)?;
            let mut values = values.iter();
            match count {
                0 => return Ok(()),
                _ if count == values.len() => {
                    cells.extend(values.map(|value| convert(Some(value))))
                }
                _ => cells.extend(
                    levels
                        .iter()
                        .map(|&level| convert((level == filled).then(|| values.next()).flatten())),
                ),
            }
        }
    }

    /// If every cell is a position in a dictionary of strings, those strings. The pages then decode
    /// as `Int32Type`, to the positions themselves, which spares a string for each cell.
    pub(super) fn take_dictionary(&mut self) -> Result<Option<Vec<Bytes>>, Fault> {
        let is_coded = |page: &Page| {
            page.is_data_page()
                && matches!(page.encoding(), Encoding::RLE_DICTIONARY | Encoding::PLAIN_DICTIONARY)
        };
        let is_all_coded = self.pages.iter().skip(1).all(is_coded);
        let (true, Some(Page::DictionaryPage { buf, num_values, .. })) =
            (is_all_coded, self.pages.front_mut())
        else {
            return Ok(None);
        };
        let mut rest = &buf[..];
        let mut string = || {
            let length = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
            Some(buf.slice_ref(rest.split_off(..length as usize)?))
        };
        let strings = (0..*num_values).map(|_| string()).collect::<Option<Vec<Bytes>>>();
        let strings = strings.ok_or_else(|| damaged("a dictionary is cut off"))?;
        *buf = (0..*num_values).flat_map(u32::to_le_bytes).collect();
        let kind = types::Type::primitive_type_builder("position", Int32Type::get_physical_type())
            .build()?;
        let (filled, path) = (self.descriptor.max_def_level(), self.descriptor.path().clone());
        self.descriptor = Arc::new(ColumnDescriptor::new(Arc::new(kind), filled, 0, path));
        Ok(Some(strings))
    }
}

impl Iterator for Pages {
    type Item = Result<Page, ParquetError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.pages.pop_front().map(Ok)
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        self.next().transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        Ok(self.pages.front().map(|page| PageMetadata {
            num_rows: None,
            num_levels: Some(page.num_values() as usize),
            is_dict: page.is_dictionary_page(),
        }))
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.pages.pop_front();
        Ok(())
    }
}
