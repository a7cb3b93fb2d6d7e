use std::io::{Cursor, Write};
use std::path::PathBuf;

use fl_core::{Client, Problem};
use fl_io::{Error, Format, Input, Options, Tables, read_benchmark, read_tables};
use tempfile::TempDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// A scratch folder, and the tables put in it so far.
pub(crate) struct Files {
    pub(crate) folder: TempDir,
    pub(crate) tables: Tables,
}

impl Files {
    pub(crate) fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), tables: Tables::default() }
    }

    pub(crate) fn put(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub(crate) fn with(self, change: impl FnOnce(Tables) -> Tables) -> Self {
        Self { tables: change(self.tables), ..self }
    }

    pub(crate) fn sites(self, contents: impl AsRef<[u8]>) -> Self {
        let path = self.put("sites", contents);
        self.with(|tables| tables.with_sites(path))
    }

    pub(crate) fn clients(self, contents: impl AsRef<[u8]>) -> Self {
        let path = self.put("clients", contents);
        self.with(|tables| tables.with_clients(path))
    }

    pub(crate) fn costs(self, contents: impl AsRef<[u8]>) -> Self {
        let path = self.put("costs", contents);
        self.with(|tables| tables.with_costs(path))
    }

    pub(crate) fn down(self) -> Self {
        self.with(|tables| tables.with_sites_down(true))
    }

    /// Reads with a count of sites, which keeps the warning about its absence out of the way.
    pub(crate) fn read(&self) -> Result<Input, Error> {
        read_tables(&self.tables, &Options::default().with_max_open(99))
    }

    #[track_caller]
    pub(crate) fn problem(&self) -> Problem {
        self.read().unwrap().into_problem()
    }

    #[track_caller]
    pub(crate) fn refuses(&self, fragments: &[&str]) {
        assert_refused(self.read(), fragments);
    }

    #[track_caller]
    pub(crate) fn warns(&self, fragments: &[&str]) {
        assert_mentions(&warnings(&self.read().unwrap()), fragments);
    }
}

pub(crate) fn clients(contents: impl AsRef<[u8]>) -> Files {
    Files::new().clients(contents)
}

pub(crate) fn benchmark(
    text: impl AsRef<[u8]>,
    format: Option<Format>,
    options: &Options,
) -> Result<Input, Error> {
    let files = Files::new();
    read_benchmark(files.put("instance", text), format, options)
}

pub(crate) fn warnings(input: &Input) -> String {
    input.notes().iter().filter(|note| note.is_warning()).map(|note| format!("{note}\n")).collect()
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, fragments: &[&str]) {
    for fragment in fragments {
        assert!(text.contains(fragment), "no {fragment:?} in {text:?}");
    }
}

#[track_caller]
pub(crate) fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, fragments: &[&str]) {
    let error = result.unwrap_err();
    assert!(error.is_bad_input());
    assert_mentions(&error.to_string(), fragments);
}

pub(crate) fn demands(problem: &Problem) -> Vec<f64> {
    problem.clients().iter().map(Client::demand).collect()
}

pub(crate) fn client_ids(problem: &Problem) -> Vec<String> {
    (0..problem.client_count()).map(|client| problem.client_id(client).into()).collect()
}

/// Every cost, site by site.
pub(crate) fn costs(problem: &Problem) -> Vec<f64> {
    problem.cost_matrix().into_iter().collect()
}

/// A workbook of named sheets, each given as the XML of its rows.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let each = |line: &dyn Fn(usize, &str) -> String| -> String {
        sheets.iter().enumerate().map(|(at, (name, _))| line(at + 1, name)).collect()
    };
    let relationship = |id: &str, kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#)
    };
    let names = each(&|at, name| format!(r#"<sheet name="{name}" sheetId="{at}" r:id="s{at}"/>"#));
    let links = each(&|at, _| {
        relationship(&format!("s{at}"), "worksheet", &format!("worksheets/{at}.xml"))
    });
    let root = relationship("book", "officeDocument", "xl/workbook.xml");
    let mut parts = vec![
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".into(), format!("<workbook><sheets>{names}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
    ];
    for (at, (_, rows)) in (1..).zip(sheets) {
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        parts.push((format!("xl/worksheets/{at}.xml"), sheet));
    }
    zipped(&Vec::from_iter(parts.iter().map(|(name, xml)| (&**name, xml.as_bytes()))))
}

pub(crate) fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in parts {
        archive.start_file(name, SimpleFileOptions::default().compression_level(Some(3))).unwrap();
        archive.write_all(contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The XML of rows whose cells are split by bars. `'` forces text, and `=` begins a formula.
pub(crate) fn sheet(lines: &str) -> String {
    let cell = |text: &str| match (text.parse::<f64>(), text.strip_prefix('=')) {
        _ if text.is_empty() => "<c/>".to_owned(),
        (Ok(_), _) => format!("<c><v>{text}</v></c>"),
        (_, Some(formula)) => format!("<c><f>{formula}</f><v></v></c>"),
        _ => format!(r#"<c t="inlineStr"><is><t>{}</t></is></c>"#, text.trim_start_matches('\'')),
    };
    lines
        .lines()
        .map(|line| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>()))
        .collect()
}

impl Files {
    /// Gives one more table, whose rows spaces separate. A `~` is a space.
    pub(crate) fn table(self, name: &str, rows: &str) -> Self {
        let path = self.put(name, rows.replace(' ', "\n").replace('~', " ") + "\n");
        self.with(|tables| match name {
            "sites" => tables.with_sites(path),
            "existing" => tables.with_existing(path),
            "clients" => tables.with_clients(path),
            "suppliers" => tables.with_suppliers(path),
            "costs" => tables.with_costs(path),
            "demand" => tables.with_demand(path),
            "periods" => tables.with_periods(path),
            "futures" => tables.with_futures(path),
            "products" => tables.with_products(path),
            "site-products" => tables.with_site_products(path),
            "supplier-products" => tables.with_supplier_products(path),
            "lanes" => tables.with_lanes(path),
            _ => panic!("{name}"),
        })
    }
}
