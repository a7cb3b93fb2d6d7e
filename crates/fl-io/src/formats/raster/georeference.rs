//! Where a GeoTIFF's cells are. The keys' numbers are those of the OGC's GeoTIFF standard.

use std::io::{Read, Seek};

use fl_core::Point;
use tiff::TiffResult;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::Span;
use crate::geometry::Crs;

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const PROJECTED_SYSTEM: u16 = 3072;
const GEOGRAPHIC_MODEL: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32767;

pub(super) struct Georeference {
    /// The centre of the first cell, and the steps to the next column and the next row.
    first: Point,
    pub(super) step: [f64; 2],
    pub(super) crs: Option<Crs>,
}

impl Georeference {
    /// The inner error says why a sound file is refused.
    pub(super) fn read(
        decoder: &mut Decoder<impl Read + Seek>,
    ) -> TiffResult<Result<Self, String>> {
        let mut numbers =
            |tag| decoder.find_tag(tag)?.map_or(Ok(Vec::new()), |value| value.into_f64_vec());
        let (matrix, ties, scale) = (
            numbers(Tag::ModelTransformationTag)?,
            numbers(Tag::ModelTiepointTag)?,
            numbers(Tag::ModelPixelScaleTag)?,
        );
        let (corner, step) = match (&matrix[..], &ties[..], &scale[..]) {
            (&[east, 0.0, _, x, 0.0, north, _, y, ..], ..) => (Point::new(x, y), [east, north]),
            ([], &[column, row, _, x, y, _], &[east, south, ..]) => {
                (Point::new(x - column * east, y + row * south), [east, -south])
            }
            ([], [], _) => {
                return Ok(Err(
                    "it is a plain image, which does not say where its cells are".into()
                ));
            }
            _ => {
                return Ok(Err(
                    "its grid is rotated or warped; `gdalwarp -r sum` writes one that is not"
                        .into(),
                ));
            }
        };
        if !(step.iter().all(|step| step.is_normal()) && (corner.x + corner.y).is_finite()) {
            return Ok(Err("its cells have no size or no place".into()));
        }
        let keys =
            decoder.find_tag_unsigned_vec::<u16>(Tag::GeoKeyDirectoryTag)?.unwrap_or_default();
        let key = |id: u16| {
            keys.as_chunks::<4>().0.iter().skip(1).find(|key| key[..2] == [id, 0]).map(|key| key[3])
        };
        let half = if key(RASTER_TYPE) == Some(PIXEL_IS_POINT) { 0.0 } else { 0.5 };
        let first = Point::new(corner.x + half * step[0], corner.y + half * step[1]);
        let citation = text(decoder, Tag::GeoAsciiParamsTag)?;
        let spelt_out = citation.split('|').find_map(|part| part.strip_prefix("ESRI PE String = "));
        let is_geographic = key(MODEL_TYPE) == Some(GEOGRAPHIC_MODEL);
        let crs = match (
            key(if is_geographic { GEOGRAPHIC_SYSTEM } else { PROJECTED_SYSTEM }),
            spelt_out,
        ) {
            (Some(code @ 1..USER_DEFINED), _) => Some(Crs::from_code(code.into())),
            (_, Some(wkt)) => Some(Crs::new(wkt)),
            // One that is given key by key goes by its name, and is refused by it.
            _ => key(MODEL_TYPE).map(|_| Crs::new(citation.split('|').next().unwrap_or_default())),
        };
        Ok(Ok(Self { first, step, crs }))
    }

    pub(super) fn centre(&self, column: f64, row: f64) -> Point {
        Point::new(self.first.x + column * self.step[0], self.first.y + row * self.step[1])
    }

    fn is_in_degrees(&self) -> bool {
        self.crs.as_ref().is_some_and(Crs::is_geographic)
    }

    /// A cell's width and height in a row: in the system's unit, or in degrees of latitude.
    pub(super) fn cell_size(&self, row: f64) -> [f64; 2] {
        let narrowing =
            if self.is_in_degrees() { self.centre(0.0, row).y.to_radians().cos() } else { 1.0 };
        [self.step[0] * narrowing, self.step[1]].map(f64::abs)
    }

    /// A span in the unit of [`cell_size`](Self::cell_size). `None` unless the file names its system.
    pub(super) fn length(&self, span: Span) -> Option<f64> {
        match self.crs.as_ref()?.metres_per_unit() {
            _ if self.is_in_degrees() => Some(span.in_degrees()),
            metres => span.on_plane(Some(metres?)),
        }
    }
}

/// The text of a tag, or nothing.
pub(super) fn text(decoder: &mut Decoder<impl Read + Seek>, tag: Tag) -> TiffResult<String> {
    Ok(decoder.find_tag(tag)?.and_then(|value| value.into_string().ok()).unwrap_or_default())
}
