//! Writes `.osm.pbf` files, which `osmpbf` only reads. Field numbers are those of the format's
//! `fileformat.proto` and `osmformat.proto`.

use std::io::{self, Write};

use fl_core::Point;

use crate::coordinate::Coordinate;

/// As many as other writers put in a block.
const ELEMENTS_PER_BLOCK: usize = 8000;

/// Writes a road file of your own making, for tests and generated networks. It is not compressed.
#[derive(Debug)]
pub struct ExtractWriter<W: Write> {
    out: W,
    strings: Vec<String>,
    /// Each node's id and place.
    nodes: Vec<(i64, Coordinate)>,
    /// The nodes' keys and values, with a 0 after each node's.
    node_tags: Vec<u64>,
    ways: Vec<Message>,
    relations: Vec<Message>,
}

impl<W: Write> ExtractWriter<W> {
    /// Starts a file. `bounds` are the south-western and north-eastern corners of what it covers.
    ///
    /// # Errors
    /// Here and in the other methods, those of `out`.
    pub fn new(out: W, bounds: Option<[Point; 2]>) -> io::Result<Self> {
        let mut header = Message::default();
        if let Some([low, high]) = bounds {
            let mut edges = Message::default();
            for (field, degrees) in (1..).zip([low.x, high.x, high.y, low.y]) {
                edges.number(field, zigzag((degrees * 1e9).round() as i64));
            }
            header.bytes(1, &edges.0);
        }
        header.bytes(4, b"OsmSchema-V0.6").bytes(4, b"DenseNodes");
        let strings = vec![String::new()];
        let mut writer = Self {
            out,
            strings,
            nodes: vec![],
            node_tags: vec![],
            ways: vec![],
            relations: vec![],
        };
        writer.write_blob("OSMHeader", &header)?;
        Ok(writer)
    }

    /// Adds a node.
    pub fn node(&mut self, id: i64, at: Point, tags: &[(&str, &str)]) -> io::Result<()> {
        if self.ways.len() + self.relations.len() > 0 || self.nodes.len() == ELEMENTS_PER_BLOCK {
            self.write_block()?;
        }
        self.nodes.push((id, Coordinate::of(at)));
        for (key, value) in tags {
            let tag = [self.string(key), self.string(value)];
            self.node_tags.extend(tag);
        }
        self.node_tags.push(0);
        Ok(())
    }

    /// Adds a way through the nodes with these ids.
    pub fn way(&mut self, id: i64, nodes: &[i64], tags: &[(&str, &str)]) -> io::Result<()> {
        if self.nodes.len() + self.relations.len() > 0 || self.ways.len() == ELEMENTS_PER_BLOCK {
            self.write_block()?;
        }
        let mut way = self.element(id, tags);
        way.packed(8, differences(nodes.iter().copied()));
        self.ways.push(way);
        Ok(())
    }

    /// Adds a turn restriction. It passes the ways `via`, or the node `via[0]` if `is_via_node`.
    pub fn restriction(
        &mut self,
        [from, via, to]: [&[i64]; 3],
        is_via_node: bool,
        tags: &[(&str, &str)],
    ) -> io::Result<()> {
        if !self.nodes.is_empty()
            || !self.ways.is_empty()
            || self.relations.len() == ELEMENTS_PER_BLOCK
        {
            self.write_block()?;
        }
        let roles = [("from", from), ("via", via), ("to", to)];
        let members =
            roles.into_iter().flat_map(|(role, ids)| ids.iter().map(move |&id| (role, id)));
        let mut relation = self.element(self.relations.len() as i64 + 1, tags);
        relation.packed(8, members.clone().map(|member| self.string(member.0)));
        relation.packed(9, differences(members.clone().map(|member| member.1)));
        relation.packed(10, members.map(|member| u64::from(!is_via_node || member.0 != "via")));
        self.relations.push(relation);
        Ok(())
    }

    /// Writes what is left, and hands the output back.
    pub fn finish(mut self) -> io::Result<W> {
        self.write_block()?;
        self.out.flush()?;
        Ok(self.out)
    }

    fn element(&mut self, id: i64, tags: &[(&str, &str)]) -> Message {
        let mut element = Message::default();
        element.number(1, id.cast_unsigned());
        element.packed(2, tags.iter().map(|tag| self.string(tag.0)));
        element.packed(3, tags.iter().map(|tag| self.string(tag.1)));
        element
    }

    fn string(&mut self, text: &str) -> u64 {
        // The first string is never used, since 0 ends a node's tags.
        let known = self.strings.iter().skip(1).position(|other| other == text);
        1 + known.unwrap_or_else(|| {
            self.strings.push(text.into());
            self.strings.len() - 2
        }) as u64
    }

    fn write_block(&mut self) -> io::Result<()> {
        let (mut table, mut group, mut block) = <(Message, Message, Message)>::default();
        for text in &self.strings {
            table.bytes(1, text.as_bytes());
        }
        if !self.nodes.is_empty() {
            let mut dense = Message::default();
            dense.packed(1, differences(self.nodes.iter().map(|node| node.0)));
            dense.packed(8, differences(self.nodes.iter().map(|node| node.1.lat.into())));
            dense.packed(9, differences(self.nodes.drain(..).map(|node| node.1.lon.into())));
            dense.packed(10, self.node_tags.drain(..));
            group.bytes(2, &dense.0);
        }
        for way in self.ways.drain(..) {
            group.bytes(3, &way.0);
        }
        for relation in self.relations.drain(..) {
            group.bytes(4, &relation.0);
        }
        self.strings.truncate(1);
        self.write_blob("OSMData", block.bytes(1, &table.0).bytes(2, &group.0))
    }

    fn write_blob(&mut self, kind: &str, content: &Message) -> io::Result<()> {
        let (mut blob, mut header) = (Message::default(), Message::default());
        blob.bytes(1, &content.0);
        header.bytes(1, kind.as_bytes()).number(3, blob.0.len() as u64);
        self.out.write_all(&(header.0.len() as u32).to_be_bytes())?;
        self.out.write_all(&header.0)?;
        self.out.write_all(&blob.0)
    }
}

fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63).cast_unsigned()
}

fn differences(values: impl Iterator<Item = i64>) -> impl Iterator<Item = u64> {
    values.scan(0, |last, value| Some(zigzag(value.wrapping_sub(std::mem::replace(last, value)))))
}

/// A message in Protocol Buffers' wire format.
#[derive(Debug, Default)]
struct Message(Vec<u8>);

impl Message {
    fn varint(&mut self, mut value: u64) -> &mut Self {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
        self
    }

    fn number(&mut self, field: u64, value: u64) -> &mut Self {
        self.varint(field << 3).varint(value)
    }

    fn bytes(&mut self, field: u64, bytes: &[u8]) -> &mut Self {
        self.varint(field << 3 | 2).varint(bytes.len() as u64).0.extend(bytes);
        self
    }

    fn packed(&mut self, field: u64, values: impl Iterator<Item = u64>) -> &mut Self {
        let mut run = Self::default();
        for value in values {
            run.varint(value);
        }
        self.bytes(field, &run.0)
    }
}
