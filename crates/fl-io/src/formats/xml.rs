//! XML as a stream of elements and text.

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::quoted;
use crate::file::line_at;
use crate::{Error, limits};

pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// The value of an attribute, whatever its namespace.
    pub(super) fn get(&self, wanted: &str) -> Option<String> {
        let mut all = self.0.attributes();
        let found = all
            .with_checks(false)
            .map_while(Result::ok)
            .find(|attribute| attribute.key.local_name().as_ref() == wanted)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }
}

pub(super) enum Node<'a> {
    Open(&'a str, Tag<'a>),
    /// With the text since the last tag.
    Close(&'a str, &'a str),
}

/// Visits each element's two ends, by its name without any namespace.
pub(super) fn walk(
    name: &str,
    xml: &str,
    mut visit: impl FnMut(Node) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut reader, mut text, mut depth) = (Reader::from_str(xml), String::new(), 0usize);
    reader.config_mut().expand_empty_elements = true;
    loop {
        let at = reader.buffer_position() as usize;
        let fault =
            |cause: &str| Error::at(format_args!("{name}, line {}", line_at(xml, at)), cause);
        let damaged = |cause: String| fault(&format!("the XML is damaged ({})", quoted(&cause)));
        match reader.read_event().map_err(|error| damaged(error.to_string()))? {
            Event::Start(_) if depth == limits::NESTING => {
                return Err(fault(&format!("the nesting is past the limit of {depth} levels")));
            }
            Event::Start(tag) => {
                visit(Node::Open(tag.local_name().as_ref(), Tag(&tag)))?;
                text.clear();
                depth += 1;
            }
            Event::End(tag) => {
                visit(Node::Close(tag.local_name().as_ref(), &text))?;
                text.clear();
                depth = depth.saturating_sub(1);
            }
            Event::Text(piece) => text.push_str(&piece),
            Event::CData(piece) => text.push_str(&piece),
            Event::GeneralRef(entity) => {
                let entity = format!("&{};", &*entity);
                text.push_str(&unescape(&entity).unwrap_or(entity.as_str().into()));
            }
            Event::Eof if depth > 0 => return Err(fault("the file is cut off")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
